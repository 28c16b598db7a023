"""Weather files of stations, services and masts."""

__all__: list[str] = []
