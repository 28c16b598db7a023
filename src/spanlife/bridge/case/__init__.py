"""The keys of a bridge's case."""

__all__: list[str] = []
