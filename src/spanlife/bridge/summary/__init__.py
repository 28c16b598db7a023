"""The first page of the report, and the ranking of many bridges."""

__all__: list[str] = []
