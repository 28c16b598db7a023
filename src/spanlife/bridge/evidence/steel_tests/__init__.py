"""Tensile tests of the tendons."""

__all__: list[str] = []
