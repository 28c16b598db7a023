"""Units as files spell them."""

import re
import unicodedata

_G = 9.80665
_EIGHTHS = ("1/8", "okta", "oktas", "achtel")

# For each unit that spanlife works in: the factor from every other spelling.
_FACTORS: dict[str, dict[str, float]] = {
    "m": {"m": 1.0, "cm": 1e-2, "dm": 0.1, "mm": 1e-3, "knm/kn": 1.0, "mnm/mn": 1.0},
    "mm": {"mm": 1.0, "cm": 10.0, "m": 1e3, "um": 1e-3},
    "kN": {"kn": 1.0, "n": 1e-3, "mn": 1e3, "t": _G, "kg": _G / 1000},
    "MPa": {"mpa": 1.0, "n/mm2": 1.0, "mn/m2": 1.0, "gpa": 1e3, "kn/mm2": 1e3, "kn/cm2": 10.0, "kp/cm2": _G / 100},
    "um/m": {"um/m": 1.0, "ue": 1.0, "uε": 1.0, "ustrain": 1.0, "microstrain": 1.0, "1e-6": 1.0, "mm/m": 1e3, "‰": 1e3}
    | {"m/m": 1e6, "strain": 1e6, "%": 1e4},
    "s": {"s": 1.0, "sec": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0},
    "days": {"days": 1.0, "d": 1.0, "tage": 1.0, "h": 1 / 24, "years": 365.25, "a": 365.25},
    "°C": dict.fromkeys(("°c", "c", "degc", "gradc", "celsius", "oc", "\ufffdc", "k", "°f", "f", "degf"), 1.0)
    | dict.fromkeys(("°f", "f", "degf"), 5 / 9),
    "m/s": {"m/s": 1.0, "ms-1": 1.0, "km/h": 1 / 3.6, "kt": 1852 / 3600, "knots": 1852 / 3600, "mph": 0.44704},
    "W/m2": {"w/m2": 1.0, "wm-2": 1.0, "kw/m2": 1e3},
    "J/m2": {"j/m2": 1.0, "kj/m2": 1e3, "mj/m2": 1e6, "j/cm2": 1e4, "wh/m2": 3600.0, "kwh/m2": 3.6e6},
    "share": {"share": 1.0, "1": 1.0, "%": 0.01, **dict.fromkeys(_EIGHTHS, 0.125), "tenths": 0.1},
}
_OFFSETS = {"k": -273.15, **dict.fromkeys(("°f", "f", "degf"), -160 / 9)}


def _tidy(unit: str) -> str:
    return re.sub(r"[\s\[\]()*^·]", "", unicodedata.normalize("NFKC", unit).casefold()).replace("μ", "u")


def conversion(stated: str, wanted: str) -> tuple[float, float] | None:
    """The factor and the offset that turn the stated unit into the wanted one, or None if it is no such unit."""
    factor = _FACTORS[wanted].get(_tidy(stated))
    return None if factor is None else (factor, _OFFSETS.get(_tidy(stated), 0.0) * (wanted == "°C"))


def spellings(wanted: str) -> str:
    return ", ".join(unit for unit in _FACTORS[wanted] if "\ufffd" not in unit)
