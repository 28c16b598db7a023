"""The keys that all case files share, and how a case is read and checked. Only this package knows YAML."""

__all__: list[str] = []
