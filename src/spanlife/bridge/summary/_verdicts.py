"""The three answers for each joint: by the code, by its reliability, and at mean values."""

import math

import numpy as np
import pandas as pd
from scipy import special

from spanlife._base._numbers import number
from spanlife.bridge.rebar._findings import rebar_verdict
from spanlife.report._words import Tables, worst_first

PASSES, PASSES_BY_SUM, FAILS, NOT_CHECKED = "passes", "passes by the damage sum", "fails", "not checked"
_FEWEST_SURVIVORS = 1e-3  # below this share, too few samples are left to say what follows


def leading_method(life: pd.DataFrame) -> str:
    """Choose the least favourable of the methods that cover every joint."""
    covers_all = life.groupby("method")["joint"].transform("size") == life["joint"].nunique()
    return worst_first(life[covers_all])["method"].iloc[0]


def verdicts(tables: Tables, method: str) -> pd.DataFrame:
    """Give a row for each joint that has this method, in the case's order: the numbers, and the same in words."""
    rows = []
    for _, life in tables["life"].query("method == @method").iterrows():
        row = {"joint": life["joint"], "method": method, "assessed": life["assessed"]}
        row |= {"horizon_year": life["opened"] + life["horizon_years"]}
        row |= _code(tables, life) | _reliability(tables, life) | _best_estimate(life) | rebar_verdict(tables, life)
        if "rebar_in_words" in row:
            row["best_estimate_in_words"] += f" {row.pop('rebar_in_words')}"
        rows.append(row)
    return pd.DataFrame(rows)


def utilisation(value: float) -> str:
    """Format a utilisation so that one above 1 never reads as 1."""
    return f"{math.ceil(1000 * value) / 1000:.3f}" if 1.0 < value < 1.005 else number(value)


def probability(row: pd.Series) -> str:
    if row["estimator"] == "upper-bound":
        return f"below {number(row['failure_probability'], 1)}"
    return f"{number(row['failure_probability'], 2)} ± {number(row['standard_error'], 1)}"


def _code(tables: Tables, life: pd.Series) -> dict:
    if "verification" not in tables:
        return {"code": NOT_CHECKED, "code_in_words": "Not checked."}
    checks = tables["verification"][tables["verification"]["joint"] == life["joint"]]
    worst = (
        checks.sort_values("utilisation", ascending=False, kind="stable", na_position="first")
        .drop_duplicates("check")
        .set_index("check")
    )
    by_range, by_sum = worst.loc["equivalent-range"], worst.loc["damage-sum"]
    verdict = FAILS
    if by_sum["utilisation"] <= 1.0:
        verdict = PASSES if by_range["utilisation"] <= 1.0 else PASSES_BY_SUM
    sum_words, range_words = (
        f"{utilisation(row['utilisation'])} ({row['steel']} layer {row['layer']})" for row in (by_sum, by_range)
    )
    year = checks["year"].min()
    reached = "" if math.isnan(year) else f", which reaches 1 in {year:.0f}"
    return {
        "code": verdict,
        "equivalent_range": by_range["utilisation"],
        "damage_sum": by_sum["utilisation"],
        "code_in_words": f"{verdict.capitalize()}. Utilisation {range_words} in the check of the "
        f"damage-equivalent stress range. Damage sum {sum_words}{reached}.",
    }


def _reliability(tables: Tables, life: pd.Series) -> dict:
    """`reliable_until` is the year in which the target is missed, given survival to the assessment, or infinite."""
    if "targets" not in tables:
        return {"reliable_until": np.nan, "may_have_failed": False, "reliability_in_words": "Not computed."}
    years, targets = (
        table[(table["joint"] == life["joint"]) & (table["method"] == life["method"])]
        for table in (tables["reliability"], tables["targets"])
    )
    target = targets.query("kind == 'surviving'").iloc[0]
    assessed = life["assessed"]
    now = years[years["service_years"] == assessed - life["opened"]]
    failed = now["failure_probability"].sum()  # none at the opening
    may_have_failed = bool(failed > special.ndtr(-target["target_index"]))
    until = target["year"]
    horizon = life["opened"] + life["horizon_years"]
    if failed > 1.0 - _FEWEST_SURVIVORS:
        until, words = assessed, "No."
    elif assessed == horizon:
        until, words = np.nan, "Not known: the horizon is the year of the assessment."
    elif math.isnan(until):
        until, words = np.inf, f"Yes, beyond {horizon}, if it has survived to {assessed}."
    elif until <= assessed:
        words = f"No, even if it has survived to {assessed}."
    else:
        latest = f"beyond {horizon}" if math.isnan(target["year_high"]) else f"{target['year_high']:.0f}"
        error = "" if target["year_low"] == target["year_high"] else f" ({target['year_low']:.0f} to {latest})"
        words = f"Until {until:.0f}{error}, if it has survived to {assessed}."
    if may_have_failed:
        words += f" The probability that it has already failed is {probability(now.iloc[0])}."
    found = {"reliable_until": until, "failure_probability_at_assessment": failed, "may_have_failed": may_have_failed}
    return found | {"target_index": target["target_index"], "reliability_in_words": words}


def _best_estimate(life: pd.Series) -> dict:
    """`life_ends` is a calendar year, or infinite if it lies beyond the horizon."""
    horizon = life["opened"] + life["horizon_years"]
    ends = np.inf if life["extrapolated"] else math.floor(life["opened"] + life["life_years"])
    head = (
        f"Beyond {horizon}" if life["extrapolated"] else f"{'Ended' if ends < life['assessed'] else 'Ends'} in {ends}"
    )
    error = life.get("damage_standard_error", 0.0)
    plus_minus = f" ± {number(error, 1)}" if error > 0 else ""
    return {
        "life_ends": ends,
        "damage_at_assessment": life["damage_at_assessment"],
        "damage": life["damage"],
        "best_estimate_in_words": f"{head}. Damage {number(life['damage_at_assessment'], 2)} in {life['assessed']}, "
        f"and {number(life['damage'], 2)}{plus_minus} in {horizon} (tendon "
        f"layer {life['layer']}). It fails at a damage of {life['miner_limit']:g}.",
    }
