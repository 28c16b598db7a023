"""Numbers as a report says them."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from spanlife._base._numbers import ENDLESS_YEARS, years

Tables = Mapping[str, pd.DataFrame]


def at_horizon(tables: Tables, *names: str) -> Tables:
    """Return the named tables, cut down to the last phase where they hold several."""
    whole = {name: tables[name] for name in names}
    return {name: t[t["phase"] == t["phase"].max()] if "phase" in t else t for name, t in whole.items()}


def worst_first(life: pd.DataFrame) -> pd.DataFrame:
    """Sort rows by life, shortest first, and lives too long to mean anything by the damage done."""
    keys = pd.DataFrame({"life": life["life_years"].clip(upper=ENDLESS_YEARS), "damage": -life["damage"]})
    return life.loc[keys.sort_values(["life", "damage"], kind="stable").index]


def year_of(life_years: float, opened: int, horizon_years: int) -> str:
    """Give the calendar year in which a life ends. Past the horizon it is extrapolated, and no year is named."""
    return str(math.floor(opened + life_years)) if life_years <= horizon_years else f"beyond {opened + horizon_years}"


def years_interval(value: float, low: float, high: float) -> str:
    return years(value) if low > ENDLESS_YEARS else f"{years(value)} ({years(low)} to {years(high)})"


def listed(words: Sequence[str]) -> str:
    return " and ".join([", ".join(words[:-1]), words[-1]]) if len(words) > 1 else "".join(words)


def duration(seconds: float) -> str:
    for unit_s, unit in ((86400, "days"), (3600, "h"), (60, "min")):
        if seconds >= 2 * unit_s:
            return f"{seconds / unit_s:.0f} {unit}"
    return f"{seconds:.0f} s"


def interval(value: float, low: float, high: float) -> str:
    """Format a share with its interval, to three decimals."""
    return "–" if math.isnan(value) else f"{value:.3f} ({low:.3f} to {high:.3f})"
