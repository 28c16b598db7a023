"""What the report says of the site's gradients, and of what is not known about them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from spanlife._base._numbers import number
from spanlife.report._listing import Listing, listing
from spanlife.report._words import Tables
from spanlife.thermal._defaults import THERMAL_WORDS

_WORDS = THERMAL_WORDS | {"weather_record": "The years of weather: factor", "all": "All together: factor"}


def temperature_listings(tables: Tables, joint: str) -> Iterator[Listing]:
    if "site_gradients" in tables:
        yield _site_gradients(tables["site_gradients"])
        yield _ranges(tables["thermal_ranges"][tables["thermal_ranges"]["joint"] == joint], joint)


def _site_gradients(table: pd.DataFrame) -> Listing:
    return listing(
        "The site's gradients beside those of EN 1991-1-5",
        f"Whole years of weather: {table['years'].iloc[0]}. The site's frequent value is exceeded in 1 % of the "
        "hours. After ±: the standard error from the record's length, which leaves out the field's own error. From "
        "site_gradients.parquet.",
        {
            "Gradient": [f"{row.value.capitalize()}, top {row.top}" for row in table.itertuples()],
            "At the site, K": map(_with_error, table["gradient_k"], table["standard_error_k"]),
            "By the code, K": map(number, table["code_k"]),
        },
    )


def _with_error(value: float, error: float) -> str:
    return f"{number(value)} ± {error:.1f}" if error >= 0.0 else number(value)


def _ranges(table: pd.DataFrame, joint: str) -> Listing:
    width = np.abs(table["damage_at_high"] - table["damage_at_low"]).where(table["key"] != "all", -1.0)
    table = table.loc[width.sort_values(ascending=False, kind="stable").index]
    return listing(
        "The damage at the ends of each thermal range",
        f"Joint {joint} at the horizon, by the spectrum method; as assumed it is {number(table['damage'].iloc[0])}. "
        "Each range is a 90 % interval, and one key moves at a time. The factors are those on the warm gradients. "
        "From thermal_ranges.parquet.",
        {
            "Assumption": table["key"].map(_WORDS),
            "Assumed": map(number, table["assumed"]),
            "Low": map(number, table["low"]),
            "High": map(number, table["high"]),
            "Damage if low": [number(damage, 2) for damage in table["damage_at_low"]],
            "Damage if high": [number(damage, 2) for damage in table["damage_at_high"]],
        },
    )
