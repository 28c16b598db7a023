"""S-N curves, damage and the life model."""

__all__: list[str] = []
