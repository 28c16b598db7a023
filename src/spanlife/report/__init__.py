"""Figures and the HTML page, drawn from result tables alone."""

__all__: list[str] = []
