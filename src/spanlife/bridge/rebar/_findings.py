"""What the report says of the rebar that the tendons' life relies on."""

import math
from typing import Any

import pandas as pd

from spanlife._base._numbers import number
from spanlife.report._listing import Listing, listing
from spanlife.report._words import Tables, year_of


def _joints_with_rebar(tables: Tables) -> pd.DataFrame:
    """Return a row of `first_look` for each joint with rebar. Results of earlier releases have none."""
    if "first_look" not in tables or "rebar_damage" not in tables["first_look"]:
        return pd.DataFrame(columns=["joint", "relies_on_rebar"])
    return tables["first_look"].dropna(subset="rebar_layer").drop_duplicates("joint")


def rebar_verdict(tables: Tables, life: pd.Series) -> dict[str, Any]:
    """Give the life without the rebar, and the rebar's own, if this row of `life` relies on it.

    Years are calendar years, or infinite beyond the horizon.
    """
    rows = _joints_with_rebar(tables)
    rows = rows[(rows["joint"] == life["joint"]) & rows["relies_on_rebar"].astype(bool)]
    if rows.empty:
        return {}
    row, opened, horizon_years = rows.iloc[0], life["opened"], life["horizon_years"]

    def end_of(life_years: float) -> float:
        return math.floor(opened + life_years) if life_years <= horizon_years else math.inf

    def in_words(life_years: float, damage: float) -> str:
        reach = "until " if life_years <= horizon_years else ""
        end = year_of(life_years, opened, horizon_years)
        return f"{reach}{end}, with a damage of {number(damage, 2)} in {opened + horizon_years}"

    method = "" if row["rebar_method"] == life["method"] else f" ({row['rebar_method']} method)"
    words = (
        f"This relies on the rebar{method}. Without it the tendons last "
        f"{in_words(row['life_without_rebar_years'], row['damage_without_rebar'])}. "
        f"The rebar itself lasts {in_words(row['rebar_life_years'], row['rebar_damage'])}."
    )
    return {
        "life_ends_without_rebar": end_of(row["life_without_rebar_years"]),
        "damage_without_rebar": row["damage_without_rebar"],
        "rebar_life_ends": end_of(row["rebar_life_years"]),
        "rebar_damage": row["rebar_damage"],
        "rebar_in_words": words,
    }


def outlasting_their_rebar(joints: pd.DataFrame) -> pd.DataFrame:
    """Choose the verdicts whose tendons rely on rebar that fails before them, the earliest failure first."""
    if "rebar_life_ends" not in joints:
        return joints.iloc[:0]
    return joints[joints["rebar_life_ends"] < joints["life_ends"]].sort_values("rebar_life_ends", kind="stable")


def rebar_listings(tables: Tables) -> list[Listing]:
    rows = _joints_with_rebar(tables)
    if rows.empty:
        return []
    opened, horizon_years = tables["life"][["opened", "horizon_years"]].iloc[0]
    columns = {
        "Joint": rows["joint"],
        "Method": rows["rebar_method"],
        "Tendons without the rebar: damage": map(number, rows["damage_without_rebar"]),
        "Their life ends": [year_of(years, opened, horizon_years) for years in rows["life_without_rebar_years"]],
        "Rebar layer": rows["rebar_layer"].astype(int),
        "Its damage": map(number, rows["rebar_damage"]),
        "Its life ends": [year_of(years, opened, horizon_years) for years in rows["rebar_life_years"]],
    }
    caption = (
        "Damage at the horizon. All other results take the rebar as intact. Its stress ranges include the bond factor "
        "η, and its mean S-N curve is assumed. From first_look.parquet."
    )
    return [listing("The rebar at mean values, and the tendons without it", caption, columns)]
