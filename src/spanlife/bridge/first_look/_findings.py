"""The first look at each joint, in words and a table: for `spanlife check`, and again in the report."""

import math

import pandas as pd

from spanlife._base._numbers import number
from spanlife.report._listing import Listing
from spanlife.report._page import Findings
from spanlife.report._words import Tables

_ROWS = {
    "prestress_kn": ("Prestress force, kN", ",.0f"),
    "top_stress_mpa": ("Stress at the top, MPa", ".2f"),
    "bottom_stress_mpa": ("Stress at the bottom, MPa", ".2f"),
    "decompression_hogging_knm": ("Decompression moment of the top, kNm", ",.0f"),
    "base_moment_knm": ("Base moment, kNm", ",.0f"),
    "decompression_sagging_knm": ("Decompression moment of the bottom, kNm", ",.0f"),
    "moment_per_kelvin_knm": ("Moment of a gradient of 1 K, kNm", ",.0f"),
    "opening_edge": ("The edge that opens first", ""),
    "lorry_moment_knm": ("Moment of the heaviest lorry, kNm", ",.0f"),
    "opening_gradient_k": ("Gradient at which it opens, K", ".1f"),
    "opening_gradient_with_lorry_k": ("The same under that lorry, K", ".1f"),
}


def preview_findings(tables: Tables) -> Findings:
    return Findings([], {}, leading=first_look_listings(tables["first_look"]))


def first_look_listings(look: pd.DataFrame) -> list[Listing]:
    return [
        Listing(
            f"Joint {joint} under its base moment",
            f"{open_life_sentence(states)} Stresses are of the gross, uncracked section; compression is negative.",
            ["", *(f"{state.time.capitalize()}, {state.year}" for state in states.itertuples())],
            [
                [label, *("–" if pd.isna(value) else format(value, form) for value in states[column])]
                for column, (label, form) in _ROWS.items()
            ],
        )
        for joint, states in look.groupby("joint", sort=False)
    ]


def open_life_sentence(states: pd.DataFrame) -> str:
    opening, horizon = states.iloc[0], states.iloc[-1]
    life_years = opening["open_life_years"]
    if math.isnan(life_years):
        return "Fully open, its steel could not carry the lorries."
    end = opening["year"] + life_years
    if end > horizon["year"]:
        damage = number(opening["open_damage"], 2)
        return f"Even fully open it would last beyond {horizon['year']}, with a damage of {damage}."
    return f"If it were fully open, its life would be {number(life_years, 2)} years, and end in {math.floor(end)}."
