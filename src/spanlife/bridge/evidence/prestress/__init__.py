"""Readings of creep, shrinkage and the remaining prestress."""

__all__: list[str] = []
