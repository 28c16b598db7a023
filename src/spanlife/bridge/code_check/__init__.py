"""The fatigue checks of EN 1992-2."""

__all__: list[str] = []
