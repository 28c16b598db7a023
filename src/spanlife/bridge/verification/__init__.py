"""The checks of the codes, and the plausibility of the input."""

__all__: list[str] = []
