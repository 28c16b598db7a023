"""Simulated traffic: its moment history and its cycles, for millions of lorries."""

__all__: list[str] = []
