"""Girder, section, concrete ageing and prestress loss."""

__all__: list[str] = []
