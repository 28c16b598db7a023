"""Random variables and sampling. Knows nothing of bridges."""

__all__: list[str] = []
