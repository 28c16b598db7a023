"""The typed case file; the only package that knows YAML."""

__all__: list[str] = []
