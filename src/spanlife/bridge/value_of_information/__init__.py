"""Which variables matter, and which measurement is worth its cost."""

__all__: list[str] = []
