"""The joints of many bridges, ranked by risk."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from spanlife._fingerprint import file_hash
from spanlife.formats._parquet import provenance, write_if_changed, write_result
from spanlife.report._page import render
from spanlife.report._words import ENDLESS_YEARS, number, years
from spanlife.runner._stock import Outcome

_NUMBERS = [
    "failure_probability_at_assessment",
    "remaining_years_5",
    "remaining_years",
    "damage_at_assessment",
    "target_year",
]
_COLUMNS = ["case", "title", "status", "joint", "method", *_NUMBERS, "warnings", "fault"]


def _row(result: Mapping[str, Any]) -> dict[str, Any]:
    """Turn a result of a summary, in which an unlimited life is null, into a row of the ranking."""
    row = dict(result)
    row["remaining_years"] = math.inf if result["remaining_years"] is None else result["remaining_years"]
    if "life_years_5" in result:
        life = math.inf if result["life_years_5"] is None else result["life_years_5"]
        row["remaining_years_5"] = life - (result["assessed"] - result["opened"])
    return row


def ranking(cases: Iterable[tuple[str, str, Mapping[str, Any] | None]]) -> pd.DataFrame:
    """Rank the joints, each by its worst method. Failed cases come first, since nothing is known of their risk."""
    rows: list[dict[str, Any]] = []
    for name, fault, summary in cases:
        case_cells: dict[str, Any] = {"case": name, "status": "failed" if fault else "done", "fault": fault}
        case_cells |= {"title": summary["title"], "warnings": len(summary["warnings"])} if summary else {}
        is_bridge = summary is not None and summary["study"] == "fatigue"
        rows += [case_cells | _row(result) for result in summary["results"]] if summary and is_bridge else [case_cells]
    table = pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_NUMBERS, float) | {"warnings": "Int64"})
    for name, worst in (("failure_probability_at_assessment", "max"), ("target_year", "min")):
        table[name] = table.groupby(["case", "joint"], dropna=False)[name].transform(worst)
    life_years = table["remaining_years_5"].fillna(table["remaining_years"]).clip(upper=ENDLESS_YEARS)
    is_done = table["status"] == "done"
    keys = pd.DataFrame({"done": is_done, "life": life_years, "damage": -table["damage_at_assessment"]})
    table = table.loc[keys.sort_values(list(keys), kind="stable").index].drop_duplicates(["case", "joint"])
    table.insert(0, "rank", table["joint"].notna().cumsum().where(table["joint"].notna()).astype("Int64"))
    return table.reset_index(drop=True)


def _cells(row: Any) -> list[str]:
    if pd.isna(row.joint):
        return ["–"] * 7
    probability = row.failure_probability_at_assessment
    failed = "below 1e-8" if probability <= 1e-8 else number(probability, 2)
    target_year = "–" if math.isnan(row.target_year) else f"{row.target_year:.0f}"
    remaining = years(row.remaining_years_5), years(row.remaining_years)
    return [row.joint, row.method, *remaining, number(row.damage_at_assessment, 2), failed, target_year]


def stock_page(table: pd.DataFrame) -> str:
    done = [
        {
            "link": f"{quote(r.case)}/report.html",
            "rank": "" if pd.isna(r.rank) else r.rank,
            "title": r.title,
            "cells": [*_cells(r), r.warnings],
        }
        for r in table[table["status"] == "done"].itertuples()
    ]
    failed = table[table["status"] == "failed"].to_dict("records")
    template = Path(__file__).with_suffix(".html")
    return render(template, title="Joints by risk", rows=done, failed=failed, cases=table["case"].nunique())


def write_stock(results: Path, cases: list[Outcome]) -> None:
    table = ranking(cases)
    summaries = [f"{case.name}/summary.json" for case in cases if case.summary]
    hashes = {summary: file_hash(results / summary) for summary in summaries}
    write_result(results / "stock.parquet", table, provenance(None, hashes))
    write_if_changed(results / "stock.html", stock_page(table))
