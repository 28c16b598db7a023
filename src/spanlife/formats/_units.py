"""Units as files spell them."""

import re
import unicodedata

# For each unit that spanlife works in: the factor from every other spelling.
_FACTORS: dict[str, dict[str, float]] = {"m": {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "knm/kn": 1.0, "mnm/mn": 1.0}}


def tidy(unit: str) -> str:
    return re.sub(r"[\s\[\]()*^·]", "", unicodedata.normalize("NFKC", unit).casefold()).replace("μ", "u")


def factor(stated: str, wanted: str) -> float | None:
    """What turns a value in the stated unit into the wanted one, or None if it is no such unit."""
    return _FACTORS[wanted].get(tidy(stated))


def spellings(wanted: str) -> str:
    return ", ".join(_FACTORS[wanted])
