"""First passage of a barrier under random vibration, after Bayer (1999), whose equation numbers are cited."""

__all__: list[str] = []
