"""Measures and changes that hold from a given year on."""

__all__: list[str] = []
