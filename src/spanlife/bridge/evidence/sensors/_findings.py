"""What the report says of temperature sensors."""

import pandas as pd

from spanlife._base._numbers import number
from spanlife.report._listing import Listing
from spanlife.report._page import Findings
from spanlife.report._words import Tables


def add_errors(findings: Findings, tables: Tables) -> None:
    if "sensor_errors" in tables:
        findings.details.append(_sensors(tables["sensor_errors"]))


def _sensors(errors: pd.DataFrame) -> Listing:
    return Listing(
        "The temperature field against the sensors",
        "The table gives root mean square errors, in K. The naive guess is the air temperature, smoothed "
        "to fit each sensor best. From sensor_errors.parquet.",
        ["Sensor", "Days of", "Hours", "Computed", "Its bias", "Uncalibrated", "Naive guess"],
        [
            [r.sensor, r.period, r.hours]
            + [number(error_k, 2) for error_k in (r.rmse_k, r.bias_k, r.rmse_uncalibrated_k, r.rmse_naive_k)]
            for r in errors.itertuples()
        ],
    )
