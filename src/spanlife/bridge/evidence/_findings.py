"""What the report says of a case's measurements, and of what each did to the life."""

import math
from pkgutil import resolve_name

import pandas as pd

from spanlife._base._numbers import number, years
from spanlife.bridge.evidence._kinds import FINDINGS_OF_KINDS
from spanlife.report._listing import Listing, listing
from spanlife.report._page import Findings
from spanlife.report._words import Tables
from spanlife.thermal._defaults import THERMAL_WORDS


def add_monitoring(findings: Findings, tables: Tables) -> None:
    if "ladder" not in tables:
        return
    findings.leading.append(_ladder(tables["ladder"]))
    results = [tables[name] for name in ("monitoring", "calibrated") if len(tables.get(name, ()))]
    if results:
        findings.leading.append(_updates(pd.concat(results)))
    for add_own in FINDINGS_OF_KINDS:
        resolve_name(add_own)(findings, tables)


def _ladder(ladder: pd.DataFrame) -> Listing:
    return Listing(
        "The ladder of refinements",
        "The life is counted from the opening, and computed at mean values. If the first step is a code check, it is "
        "the tendons' damage sum with design values, before any measurement or measure. Each step includes those "
        "above it, so its gain depends on their order. The last steps change the method. * Extrapolated beyond the "
        "horizon. From ladder.parquet.",
        ["Joint", "With", "Damage at the horizon", "Life, years", "Factor on the life"],
        [
            [
                r.joint,
                r.step,
                number(r.damage),
                years(r.life_years) + (" *" if r.extrapolated else ""),
                number(r.factor),
            ]
            for r in ladder.itertuples()
        ],
    )


def _updates(results: pd.DataFrame) -> Listing:
    def with_interval(value: float, low: float, high: float) -> str:
        return number(value, 4) + ("" if math.isnan(low) else f" ({number(low, 4)} to {number(high, 4)})")

    as_read = results["block"] != "sensors"
    return listing(
        "What the measurements say",
        "The measurements update the inputs listed below. Where the case has a scatter, its value and the readings are "
        "combined by a Bayesian update. The brackets give the 95 % interval of the value. The scatter is a standard "
        "deviation. From monitoring.parquet and calibrated.parquet.",
        {
            "Quantity": results["quantity"].replace(THERMAL_WORDS),
            "Before": [number(value, 4) for value in results["before"]],
            "Readings alone": [number(value, 4) for value in results["alone"].fillna(results["value"].where(as_read))],
            "Now": map(with_interval, results["value"], results["low"], results["high"]),
            "Scatter before": [number(std, 2) for std in results["std_before"]],
            "Scatter now": [number(std, 2) for std in results["std"]],
            "Readings": [f"{r.readings}, synthetic" if r.synthetic else str(r.readings) for r in results.itertuples()],
        },
    )
