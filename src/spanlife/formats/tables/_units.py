"""Units as files spell them."""

import re
import unicodedata

_G = 9.80665
_EIGHTHS = ("1/8", "okta", "oktas", "achtel")
_FAHRENHEIT = ("°f", "f", "degf", "fahrenheit")
_KELVIN = ("k", "kelvin")
_WITH_FACTOR = re.compile(r"[\[(]?\s*(?:1/(?P<parts>10+)|(?P<factor>\d+(?:[.,]\d+)?(?:e-?\d)?))\s*(?P<unit>[^\d.,].*)")

# For each unit that spanlife works in: the factor from every other spelling.
_FACTORS: dict[str, dict[str, float]] = {
    "m": {"m": 1.0, "cm": 1e-2, "dm": 0.1, "mm": 1e-3, "knm/kn": 1.0, "mnm/mn": 1.0},
    "mm": {"mm": 1.0, "cm": 10.0, "m": 1e3, "um": 1e-3},
    "kN": {"kn": 1.0, "n": 1e-3, "mn": 1e3, "t": _G, "kg": _G / 1000},
    "MPa": {"mpa": 1.0, "n/mm2": 1.0, "mn/m2": 1.0, "gpa": 1e3, "kn/mm2": 1e3, "kn/cm2": 10.0, "kp/cm2": _G / 100},
    "um/m": {"um/m": 1.0, "ue": 1.0, "uε": 1.0, "ustrain": 1.0, "microstrain": 1.0, "1e-6": 1.0, "mm/m": 1e3, "‰": 1e3}
    | {"m/m": 1e6, "strain": 1e6, "%": 1e4},
    "km/h": {"km/h": 1.0, "kmh": 1.0, "m/s": 3.6, "mph": 1.609344},
    "s": {"s": 1.0, "sec": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0},
    "days": {"days": 1.0, "d": 1.0, "tage": 1.0, "h": 1 / 24, "years": 365.25, "a": 365.25},
    "°C": dict.fromkeys(("°c", "c", "degc", "gradc", "celsius", "oc", "\ufffdc", *_KELVIN), 1.0)
    | dict.fromkeys(_FAHRENHEIT, 5 / 9),
    "m/s": dict.fromkeys(("m/s", "ms-1", "meters/second"), 1.0)
    | dict.fromkeys(("km/h", "kmh", "kilometers/hour"), 1 / 3.6)
    | dict.fromkeys(("kt", "kn", "knots"), 1852 / 3600)
    | dict.fromkeys(("mph", "mp/h", "miles/hour"), 0.44704),
    # NASA POWER leaves the square metre out of MJ/hr.
    "W/m2": {"w/m2": 1.0, "wm-2": 1.0, "kw/m2": 1e3, "mj/hr": 1e6 / 3600, "mj/m2/hr": 1e6 / 3600}
    | {"mj/m2/day": 1e6 / 86_400, "kwh/m2/day": 1e3 / 24, "kw-hr/m2/day": 1e3 / 24},
    "J/m2": {"j/m2": 1.0, "jm-2": 1.0, "kj/m2": 1e3, "mj/m2": 1e6, "j/cm2": 1e4, "wh/m2": 3600.0, "kwh/m2": 3.6e6},
    "share": {"share": 1.0, "1": 1.0, "0-1": 1.0, "%": 0.01, **dict.fromkeys(_EIGHTHS, 0.125), "tenths": 0.1},
}
_OFFSETS = dict.fromkeys(_KELVIN, -273.15) | dict.fromkeys(_FAHRENHEIT, -160 / 9)


def _tidy(unit: str) -> str:
    return re.sub(r"[\s\[\]()*^·]", "", unicodedata.normalize("NFKC", unit).casefold()).replace("μ", "u")


def conversion(stated: str, wanted: str) -> tuple[float, float] | None:
    """The factor and the offset that turn the stated unit into the wanted one, or None if it is no such unit.

    A unit may follow a factor, as in `0.1 °C` and `1/10 m/s`.
    """
    unit, scale = _tidy(stated), 1.0
    if unit not in _FACTORS[wanted] and (scaled := _WITH_FACTOR.fullmatch(stated.strip().lower())):
        unit = _tidy(scaled["unit"])
        scale = 1 / int(scaled["parts"]) if scaled["parts"] else float(scaled["factor"].replace(",", "."))
        if wanted in ("m", "mm", "s", "days") and scale not in (0.1, 0.01, 0.001):
            return None  # "deflection (10 m)" more likely says where, and "time (10 min)" how often
    if unit not in _FACTORS[wanted] or not scale:
        return None
    return scale * _FACTORS[wanted][unit], _OFFSETS.get(unit, 0.0) * (wanted == "°C")


def spellings(wanted: str) -> str:
    return ", ".join(unit for unit in _FACTORS[wanted] if "\ufffd" not in unit)
