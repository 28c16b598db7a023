"""Which variables matter, and the value of information of each measurement."""

__all__: list[str] = []
