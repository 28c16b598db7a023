"""Concrete cores."""

__all__: list[str] = []
