"""Logger files of strain gauges and temperature sensors."""

__all__: list[str] = []
