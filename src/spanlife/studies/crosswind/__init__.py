"""Trains and lorries in a crosswind, after Wetzel's dissertation, whose equation numbers are cited.

A wind angle of zero is square to the track; a positive one adds headwind.
"""

__all__: list[str] = []
