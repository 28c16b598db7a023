"""The temperature field of a section under real weather."""

__all__: list[str] = []
