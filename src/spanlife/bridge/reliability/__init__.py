"""The random variables, the scatter of the life, and the probability of failure."""

__all__: list[str] = []
