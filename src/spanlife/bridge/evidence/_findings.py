"""What the report says of a case's measurements, and of what each did to the life."""

import math

import pandas as pd

from spanlife.bridge.climate._thermal_ranges import THERMAL_WORDS
from spanlife.report._listing import Listing, listing
from spanlife.report._page import Findings
from spanlife.report._words import Tables, number, years


def add_monitoring(findings: Findings, tables: Tables) -> None:
    if "ladder" not in tables:
        return
    findings.leading.append(_ladder(tables["ladder"]))
    results = [tables[name] for name in ("monitoring", "calibrated") if len(tables.get(name, ()))]
    if results:
        findings.leading.append(_updates(pd.concat(results)))
    if len(tables.get("load_test_models", ())):
        findings.details.append(_models(tables["load_test_models"]))
    if "sensor_errors" in tables:
        findings.details.append(_sensors(tables["sensor_errors"]))


def _ladder(ladder: pd.DataFrame) -> Listing:
    return Listing(
        "The ladder of refinements",
        "From the opening, and at mean values. A code check on the first rung is the tendons' damage sum with design "
        "values, before any measurement or measure. Each rung includes those above it, so its gain depends on their "
        "order; the last rungs change the method. * Extrapolated beyond the horizon. From ladder.parquet.",
        ["Joint", "With", "Damage at the horizon", "Life, years", "Factor on the life"],
        [
            [r.joint, r.step, number(r.damage), years(r.life_years) + " *" * r.extrapolated, number(r.factor)]
            for r in ladder.itertuples()
        ],
    )


def _updates(results: pd.DataFrame) -> Listing:
    def with_interval(value: float, low: float, high: float) -> str:
        return number(value, 4) + ("" if math.isnan(low) else f" ({number(low, 4)} to {number(high, 4)})")

    as_read = results["block"] != "sensors"
    return listing(
        "What the measurements say",
        "These update the inputs listed below. Readings are weighed with the case where it has a scatter. In "
        "brackets: the 95 % interval of the value. The scatter is a standard deviation. From "
        "monitoring.parquet and calibrated.parquet.",
        {
            "Quantity": results["quantity"].replace(THERMAL_WORDS),
            "Before": [number(value, 4) for value in results["before"]],
            "Readings alone": [number(value, 4) for value in results["alone"].fillna(results["value"].where(as_read))],
            "Now": map(with_interval, results["value"], results["low"], results["high"]),
            "Scatter before": [number(std, 2) for std in results["std_before"]],
            "Scatter now": [number(std, 2) for std in results["std"]],
            "Readings": [f"{r.readings}{', synthetic' * r.synthetic}" for r in results.itertuples()],
        },
    )


def _models(models: pd.DataFrame) -> Listing:
    return Listing(
        "Models of the load test, best first",
        "Measured over predicted deflection: bias (5-6) and scatter (5-9). From load_test_models.parquet.",
        ["Model", "Bias", "Scatter", "RMSE, mm", ""],
        [
            [r.model, number(r.bias, 4), number(r.scatter, 2), number(r.rmse_mm, 2), "used" * r.used]
            for r in models.itertuples()
        ],
    )


def _sensors(errors: pd.DataFrame) -> Listing:
    return Listing(
        "The temperature field against the sensors",
        "Root mean square errors, K. The naive guess is the air temperature, smoothed to fit each sensor best. From "
        "sensor_errors.parquet.",
        ["Sensor", "Days of", "Hours", "Computed", "Its bias", "Uncalibrated", "Naive guess"],
        [
            [r.sensor, r.period, r.hours]
            + [number(error_k, 2) for error_k in (r.rmse_k, r.bias_k, r.rmse_uncalibrated_k, r.rmse_naive_k)]
            for r in errors.itertuples()
        ],
    )
