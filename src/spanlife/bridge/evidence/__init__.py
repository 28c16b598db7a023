"""The steps that bring measurements into a case, and the ladder of refinements."""

__all__: list[str] = []
