"""The calculation sheet, by which a checking engineer can retrace the damage."""

__all__: list[str] = []
