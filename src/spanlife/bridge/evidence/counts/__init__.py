"""Traffic counts."""

__all__: list[str] = []
