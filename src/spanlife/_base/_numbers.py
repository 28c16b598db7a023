"""Numbers as a report says them."""

import math

ENDLESS_YEARS = 1e5


def number(value: float, digits: int = 3) -> str:
    """Format a value to a few significant digits, with an exponent only where it is needed."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if value and not 1e-3 <= abs(value) < 1e7:
        mantissa, exponent = f"{value:.{min(digits, 2) - 1}e}".split("e")
        return f"{mantissa}e{int(exponent)}"
    rounded = float(f"{value:.{digits}g}")
    return f"{rounded:,.0f}" if abs(rounded) >= 10 ** (digits - 1) else f"{rounded:#.{digits}g}" if value else "0"


def years(value: float) -> str:
    if ENDLESS_YEARS < value < math.inf:
        return "over 100,000"
    if not math.isfinite(value) or abs(value) >= 100:
        return number(value)
    return f"{value:.0f}" if abs(value) >= 10 else f"{value:.1f}"
