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
    """In a summary, an unlimited life is null."""
    row = dict(result) | {
        "remaining_years": math.inf if result["remaining_years"] is None else result["remaining_years"]
    }
    if "life_years_5" in result:
        life = math.inf if result["life_years_5"] is None else result["life_years_5"]
        row["remaining_years_5"] = life - (result["assessed"] - result["opened"])
    return row


def ranking(cases: Iterable[tuple[str, str, Mapping[str, Any] | None]]) -> pd.DataFrame:
    """Each joint by its worst method. Failed cases come first, since nothing is known of their risk."""
    rows: list[dict[str, Any]] = []
    for name, fault, summary in cases:
        own: dict[str, Any] = {"case": name, "status": "failed" if fault else "done", "fault": fault}
        own |= {"title": summary["title"], "warnings": len(summary["warnings"])} if summary else {}
        is_bridge = summary is not None and summary["study"] == "fatigue"
        rows += [own | _row(result) for result in summary["results"]] if summary and is_bridge else [own]
    table = pd.DataFrame(rows, columns=_COLUMNS).astype(dict.fromkeys(_NUMBERS, float) | {"warnings": "Int64"})
    for name, worst in (("failure_probability_at_assessment", "max"), ("target_year", "min")):
        table[name] = table.groupby(["case", "joint"], dropna=False)[name].transform(worst)
    keys = pd.DataFrame(
        {
            "done": table["status"] == "done",
            "life": table["remaining_years_5"].fillna(table["remaining_years"]).clip(upper=ENDLESS_YEARS),
            "damage": -table["damage_at_assessment"],
        }
    )
    table = table.loc[keys.sort_values(list(keys), kind="stable").index].drop_duplicates(["case", "joint"])
    table.insert(0, "rank", table["joint"].notna().cumsum().where(table["joint"].notna()).astype("Int64"))
    return table.reset_index(drop=True)


def stock_page(table: pd.DataFrame) -> str:
    done = [
        {
            "link": f"{quote(r.case)}/report.html",
            "rank": "" if pd.isna(r.rank) else r.rank,
            "title": r.title,
            "cells": ["–"] * 7 + [r.warnings]
            if pd.isna(r.joint)
            else [
                r.joint,
                r.method,
                years(r.remaining_years_5),
                years(r.remaining_years),
                number(r.damage_at_assessment, 2),
                "below 1e-8"
                if r.failure_probability_at_assessment <= 1e-8
                else number(r.failure_probability_at_assessment, 2),
                "–" if math.isnan(r.target_year) else f"{r.target_year:.0f}",
                r.warnings,
            ],
        }
        for r in table[table["status"] == "done"].itertuples()
    ]
    failed = table[table["status"] == "failed"].to_dict("records")
    return render(
        Path(__file__).with_suffix(".html"),
        title="Joints by risk",
        rows=done,
        failed=failed,
        cases=table["case"].nunique(),
    )


def write_stock(results: Path, cases: list[Outcome]) -> None:
    table = ranking(cases)
    hashes = {
        f"{case.name}/summary.json": file_hash(results / case.name / "summary.json") for case in cases if case.summary
    }
    write_result(results / "stock.parquet", table, provenance(None, hashes))
    write_if_changed(results / "stock.html", stock_page(table))
