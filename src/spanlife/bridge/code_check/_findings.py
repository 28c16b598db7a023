"""What the report shows of the code check: each layer's two utilisations, and every value that went into them."""

import math

import pandas as pd

from spanlife._base._numbers import number
from spanlife.bridge.summary._verdicts import utilisation
from spanlife.report._listing import Listing, listing
from spanlife.report._words import Tables

_QUANTITIES = {
    "code": "Code",
    "prestress_factor": "Factor on the prestress at the joint",
    "secondary_factors": "Factors on the secondary moment; the worst counts",
    "tendon_curve": "S-N curve of the tendons",
    "rebar_curve": "S-N curve of the rebar",
    "steel_factor": "Partial factor on the fatigue strength",
    "load_factor": "Partial factor on the ranges",
    "bond_ratio": "Bond ratio ξ",
    "girder_type": "Type of girder",
    "gradient_heat_k": "Gradient with the top warmer, K",
    "gradient_cool_k": "Gradient with the top cooler, K",
    "surfacing_factor": "Factor of the surfacing on the warm gradient",
    "cool_surfacing_factor": "Factor of the surfacing on the cool gradient",
    "frequent_factor": "Frequent share of the gradients",
    "gradients": "Gradients in the damage sum",
    "at_support": "At an inner support",
    "axle_factor": "Factor on the axles of FLM3",
    "lambda_1": "λ1",
    "traffic_factor": "Factor Q for the kind of traffic",
    "surface_factor": "Factor for the road's roughness",
    "lorries_per_year": "Mean lorries a year, on all lanes",
}
_NAMES = {"en1992-2": "EN 1992-2", "din-en1992-2": "DIN EN 1992-2 (the German values)"}
_STATUSES = (
    "The standards were not at hand when spanlife was written, so confirm each value against your edition. Source: "
    "read in the dissertation. Secondary: in public summaries and other programs. Recalled: from memory. Unverified: "
    "one program's fit of a figure. Given: in the case. Derived: from the case. The block 'verification' overrides "
    "each. From code_values.parquet."
)


def code_listings(tables: Tables, assessed: int) -> list[Listing]:
    ranges, sums = (rows for _, rows in tables["verification"].groupby("check", sort=False))
    by_range = {
        "Gradient, K": map("{:.2f}".format, ranges["gradient_k"]),
        **_worst_of(ranges),
        "η": map("{:.3f}".format, ranges["bond_factor"]),
        "Range, MPa": [number(value, 4) for value in ranges["range_mpa"]],
        "λ": map("{:.3f}".format, ranges["lambda"]),
        "Resistance, MPa": map("{:.1f}".format, ranges["resistance_mpa"]),
        "Utilisation": map(utilisation, ranges["utilisation"]),
    }
    by_sum = {
        "Gradient, K": ["the site's" if math.isnan(value) else f"{value:.2f}" for value in sums["gradient_k"]],
        **_worst_of(sums),
        f"Sum in {assessed}": map(utilisation, sums["utilisation_at_assessment"]),
        "Sum at the horizon": map(utilisation, sums["utilisation"]),
        "Reaches 1 in": ["–" if math.isnan(year) else f"{year:.0f}" for year in sums["year"]],
    }
    return [
        listing(
            "The damage-equivalent range",
            "One FLM3 lorry at the horizon, in the worst lane and under the worst frequent gradient: Sanio (2-24). The "
            "range includes the bond factor η. The resistance is the knee range divided by both partial factors. The "
            "utilisation is λ · range / resistance. FLM3 and λ stand for unrestricted traffic, so a weight limit "
            "changes nothing here. From verification.parquet.",
            _layers(ranges) | by_range,
        ),
        listing(
            "The damage sum with design values",
            "Every cycle of the case's lorries, on the design curve. This is the more exact check, so it decides: a "
            "joint passes if no layer's sum is above 1 at the horizon. From verification.parquet.",
            _layers(sums) | by_sum,
        ),
        _values(tables["code_values"]),
    ]


def _worst_of(rows: pd.DataFrame) -> dict:
    """Show which lane and which factor on the secondary moment govern, where that is not always 1."""
    headers = {"lane": "Lane", "secondary_factor": "Factor on the secondary moment"}
    return {
        header: map("{:g}".format, rows[column])
        for column, header in headers.items()
        if column in rows and (rows[column].dropna() != 1).any()
    }


def _layers(rows: pd.DataFrame) -> dict:
    return {"Joint": rows["joint"], "Layer": [f"{row.steel} {row.layer}" for row in rows.itertuples()]}


def _values(values: pd.DataFrame) -> Listing:
    values = values.sort_values("key", kind="stable", key=lambda keys: keys.map(list(_QUANTITIES).index))
    columns = {
        "Quantity": values["key"].map(_QUANTITIES),
        "For": [", ".join(filter(None, [r.joint and f"joint {r.joint}", r.applies_to])) for r in values.itertuples()],
        "Value": values["value"].replace(_NAMES),
        "Confirmed by": values["status"],
    }
    return listing("The code's values in use", _STATUSES, columns)
