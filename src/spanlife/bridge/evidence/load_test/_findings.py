"""What the report says of a load test."""

import pandas as pd

from spanlife._base._numbers import number
from spanlife.report._listing import Listing
from spanlife.report._page import Findings
from spanlife.report._words import Tables


def add_models(findings: Findings, tables: Tables) -> None:
    if len(tables.get("load_test_models", ())):
        findings.details.append(_models(tables["load_test_models"]))


def _models(models: pd.DataFrame) -> Listing:
    return Listing(
        "Models of the load test, best first",
        "Bias and scatter are those of the measured over the predicted deflection, by Sanio (5-6) and (5-9). From "
        "load_test_models.parquet.",
        ["Model", "Bias", "Scatter", "RMSE, mm", ""],
        [
            [r.model, number(r.bias, 4), number(r.scatter, 2), number(r.rmse_mm, 2), "used" if r.used else ""]
            for r in models.itertuples()
        ],
    )
