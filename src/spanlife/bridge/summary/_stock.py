"""The joints of many bridges, ranked by risk."""

import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

import pandas as pd

from spanlife._base._fingerprint import content_hash
from spanlife._base._numbers import ENDLESS_YEARS
from spanlife.formats._parquet import provenance, write_if_changed, write_result
from spanlife.report._page import render
from spanlife.report._words import year_of
from spanlife.runner._stock import Outcome

_NUMBERS = [
    "failure_probability_at_assessment",
    "remaining_years_5",
    "remaining_years",
    "damage_at_assessment",
    "target_year",
]
_VERDICTS = ["code", "code_in_words", "reliability_in_words", "best_estimate_in_words"]
_COLUMNS = ["case", "title", "status", "joint", "method", *_NUMBERS, "warnings", "fault", *_VERDICTS, "life_5_ends"]
_SHOWN = ["joint", "code_in_words", "reliability_in_words", "best_estimate_in_words", "life_5_ends"]


def _row(result: Mapping[str, Any], summary: Mapping[str, Any]) -> dict[str, Any]:
    """Turn a result of a summary, in which an unlimited life is null, into a row of the ranking."""
    verdicts = next(joint for joint in summary["joints"] if joint["joint"] == result["joint"])
    row = {**result, **{key: verdicts[key] for key in _VERDICTS}}
    for other in (joint for joint in summary.get("other_way", ()) if joint["joint"] == result["joint"]):
        for key in ("code_in_words", "reliability_in_words", "best_estimate_in_words"):
            if other[key] != row[key]:
                row[key] += f" Second answer, since readings contradict the case: {other[key]}"
    row["remaining_years"] = math.inf if result["remaining_years"] is None else result["remaining_years"]
    if "life_years_5" in result:
        life = math.inf if result["life_years_5"] is None else result["life_years_5"]
        row["remaining_years_5"] = life - (result["assessed"] - result["opened"])
        row["life_5_ends"] = year_of(life, result["opened"], result["horizon_years"])
    return row


def ranking(cases: Iterable[tuple[str, str, Mapping[str, Any] | None]]) -> pd.DataFrame:
    """Rank the joints, each by its worst method. Failed cases come first, since nothing is known of their risk."""
    rows: list[dict[str, Any]] = []
    for name, fault, summary in cases:
        fault = fault or ("" if summary else "The run stopped before its answer.")
        case_cells: dict[str, Any] = {"case": name, "status": "failed" if fault else "done", "fault": fault}
        case_cells |= {"title": summary["title"], "warnings": len(summary["warnings"])} if summary else {}
        if summary and summary["study"] == "fatigue":
            rows += [case_cells | _row(result, summary) for result in summary["results"]]
        else:
            rows.append(case_cells)
    table = pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_NUMBERS, float) | {"warnings": "Int64"})
    for name, worst in (("failure_probability_at_assessment", "max"), ("target_year", "min")):
        table[name] = table.groupby(["case", "joint"], dropna=False)[name].transform(worst)
    life_years = table["remaining_years_5"].fillna(table["remaining_years"]).clip(upper=ENDLESS_YEARS)
    is_done = table["status"] == "done"
    keys = pd.DataFrame({"done": is_done, "life": life_years, "damage": -table["damage_at_assessment"]})
    table = table.loc[keys.sort_values(list(keys), kind="stable").index].drop_duplicates(["case", "joint"])
    table.insert(0, "rank", table["joint"].notna().cumsum().where(table["joint"].notna()).astype("Int64"))
    return table.reset_index(drop=True)


def stock_page(table: pd.DataFrame, results: Path) -> str:
    done = [
        {
            "link": f"{quote(r.case)}/report.html" if (results / r.case / "report.html").is_file() else "",
            "rank": "" if pd.isna(r.rank) else r.rank,
            "title": r.title,
            "cells": [*("–" if pd.isna(cell) else cell for cell in (getattr(r, key) for key in _SHOWN)), r.warnings],
        }
        for r in table[table["status"] == "done"].itertuples()
    ]
    failed = table[table["status"] == "failed"].to_dict("records")
    template = Path(__file__).with_suffix(".html")
    return render(template, title="Joints by risk", rows=done, failed=failed, cases=table["case"].nunique())


def write_stock(results: Path, cases: list[Outcome]) -> None:
    table = ranking(cases)
    # A failed case is listed too, so that the ranking is outdated once that case has a new summary.
    summaries = [f"{case.name}/summary.json" for case in cases]
    hashes = {summary: content_hash(results / summary) for summary in summaries}
    write_if_changed(results / "stock.html", stock_page(table, results))
    write_result(results / "stock.parquet", table, provenance(None, hashes))
