"""Deflections and strains under a known vehicle."""

__all__: list[str] = []
