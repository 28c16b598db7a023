"""Combination of random loads, after Fiessler (1983), whose equation numbers are cited."""

__all__: list[str] = []
