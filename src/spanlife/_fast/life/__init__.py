"""The life model for many samples at once."""

__all__: list[str] = []
