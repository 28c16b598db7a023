"""Fatigue tests of the tendons with their couplers."""

__all__: list[str] = []
