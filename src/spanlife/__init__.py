"""Fatigue life of tendons in the coupling joints of prestressed concrete bridges."""

from spanlife._errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "__version__"]
