"""Strain records of tendons."""

__all__: list[str] = []
