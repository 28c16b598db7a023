"""The temperature field for many years of weather at once."""

__all__: list[str] = []
