"""The value of information: the first page's sentences, and the tables behind them."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from spanlife._base._numbers import number, years
from spanlife.bridge.reliability._variable_words import in_words
from spanlife.report._listing import Listing, listing
from spanlife.report._words import Tables, interval, year_of, years_interval

_SLIGHT_CHANCE = 0.01  # of another decision: a smaller probability counts as zero
_CONFIRMS = "The years gained assume that the reading confirms the mean. A real reading may also shorten the life."


def _of(table: pd.DataFrame, model: pd.Series) -> pd.DataFrame:
    return table[(table["joint"] == model["joint"]) & (table["method"] == model["method"])]


def _per_cent(chance: float) -> str:
    return f"{100 * chance:.0f} %" if chance >= _SLIGHT_CHANCE else "under 1 %"


def _could_change(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["chance_of_other_decision"] >= _SLIGHT_CHANCE]


def most_open(tables: Tables, method: str) -> pd.Series | None:
    """Choose the decision that gains most from measuring: by the net saving, then by the probability of a change."""
    if "decision" not in tables:
        return None
    decisions = tables["decision"][tables["decision"]["method"] == method]
    if decisions.empty:
        return None
    best = tables["campaigns"].query("method == @method").groupby("joint")["net_saving"].max()
    keys = decisions.assign(net_saving=decisions["joint"].map(best).astype(float).clip(lower=0.0))
    return keys.sort_values(["net_saving", "chance_of_other_decision", "probability"], ascending=False).iloc[0]


def rows_to_measure(tables: Tables, model: pd.Series) -> pd.DataFrame:
    """Rank what can be measured for one joint and method, the greatest gain first."""
    rows = _of(tables["sensitivity"], model)
    return rows[rows["measurable"].astype(bool)].sort_values(["gain_years", "measurement_value"], ascending=False)


def advice(tables: Tables, life: pd.Series) -> Iterator[str]:
    """Say what to measure. `life` is a row of that table, by the leading method."""
    decision = most_open(tables, life["method"])
    if decision is None:
        return
    joint = decision["joint"]
    campaigns = _of(tables["campaigns"], decision)
    if decision["has_costs"]:
        yield _by_the_costs(tables["decision"].query("method == @life.method"))
    if not decision["measurable"]:
        return
    if not decision["chance_of_other_decision"] >= _SLIGHT_CHANCE and not (campaigns["net_saving"] > 0.0).any():
        yield "No reading could change the decision, so a measurement has no value of information."
    elif decision["has_costs"] and len(campaigns):
        best = campaigns[campaigns["is_best_set"]].iloc[0]
        if best["campaign"]:
            yield (
                f"Before deciding on joint {joint}, measure: {best['campaign']}. That costs {best['cost']:,.10g}, and "
                f"saves {number(best['expected_saving'], 2)} on average. {_outcomes(best, life)}"
            )
        else:
            yield "No campaign is economical: each costs more than it is expected to save."
    elif len(campaigns):
        useful = _could_change(campaigns[~(campaigns["cost"] > campaigns["budget"])])
        if len(useful):
            best = useful.nlargest(1, "chance_of_other_decision").iloc[0]
            yield f"For joint {joint}, measure first: {best['campaign']}. {_outcomes(best, life)}"
        else:
            yield "No campaign within the budget could change the decision, so none has a value of information."
    else:
        yield _variable_to_measure(_could_change(rows_to_measure(tables, decision)), joint)


def _variable_to_measure(useful: pd.DataFrame, joint: str) -> str:
    if useful.empty:
        return "No single measurement could change the decision. Only several together could."
    best = useful.nlargest(1, "chance_of_other_decision").iloc[0]
    return (
        f"Measure the {in_words(best['variable'])} first. The probability that this changes the decision on joint "
        f"{joint} is {_per_cent(best['chance_of_other_decision'])}. The result may be favourable or unfavourable."
    )


def _by_the_costs(decisions: pd.DataFrame) -> str:
    worst = decisions.sort_values("probability", ascending=False, na_position="first").iloc[0]
    choice = (
        "strengthening now costs less than the risk" if worst["act"] else "the risk costs less than strengthening now"
    )
    text = (
        f"By the case's costs, {choice}. The probability that joint {worst['joint']} fails by {worst['until']} is "
        f"{number(100 * worst['probability'], 2)} %. Strengthening is economical if the probability of failure "
        f"exceeds {number(100 * worst['threshold'], 2)} %."
    )
    if len(decisions) > 1:
        percent = number(100 * min(decisions["probability"].sum(), 1.0), 2)
        text += f" This is for that joint alone. The probability that any joint fails may be up to {percent} %."
    return text


def _outcomes(campaign: pd.Series, life: pd.Series) -> str:
    bad, good = (
        year_of(campaign[f"life_5_if_{news}_years"], life["opened"], life["horizon_years"]) for news in ("bad", "good")
    )
    text = f"The probability that it changes the decision is {_per_cent(campaign['chance_of_other_decision'])}."
    return text if bad == good else f"{text} The 5 % life may then end as early as {bad}, or as late as {good}."


def measuring_listings(tables: Tables, method: str) -> Iterator[Listing]:
    decision = most_open(tables, method)
    if decision is None:
        return
    about = f"For joint {decision['joint']}, {method} method."
    best = rows_to_measure(tables, decision).head(5)
    if decision["has_costs"]:
        about += f" The decision is whether to strengthen now, against a failure by {decision['until']}."
    else:
        about += " The decision is whether the reliability meets its target, now and up to the horizon."
    if len(best):
        columns = {
            "Variable": best["variable"].map(in_words),
            "Years gained on the 5 % life": _gains(best, tables, decision),
        }
        columns["Value of measuring"] = _with_intervals(best, "measurement_value", interval)
        columns["Probability of another decision"] = _with_intervals(best, "chance_of_other_decision", interval)
        caption = f"{about} With 95 % intervals. {_CONFIRMS} From sensitivity.parquet."
        yield listing("Measure this first", caption, columns)
    campaigns = _of(tables["campaigns"], decision)
    if len(campaigns):
        yield _campaign_listing(campaigns, about, tables, decision)


def _with_intervals(rows: pd.DataFrame, name: str, words: Callable[..., str]) -> list[str]:
    return [words(*row) for row in rows[[name, f"{name}_low", f"{name}_high"]].to_numpy(float)]


def _gains(rows: pd.DataFrame, tables: Tables, decision: pd.Series) -> list[str]:
    """Word the years gained. Beyond the horizon they are extrapolated, and the case does not ask about them."""
    if decision["life_5_years"] > tables["life"]["horizon_years"].iloc[0]:
        return ["beyond the horizon"] * len(rows)
    return _with_intervals(rows, "gain_years", years_interval)


def _campaign_listing(campaigns: pd.DataFrame, about: str, tables: Tables, decision: pd.Series) -> Listing:
    order = ["is_best_set", "net_saving", "chance_of_other_decision", "gain_years_per_cost"]
    rows = campaigns.sort_values(order, ascending=[True, False, False, False])
    budget = rows["budget"].iloc[0]
    within = "" if np.isnan(budget) else f" within {budget:,.10g}"
    columns = {
        "Campaign": [
            f"Best{within}: {r.campaign or 'none'}" if r.is_best_set else r.campaign for r in rows.itertuples()
        ],
        "Cost": map("{:,.10g}".format, rows["cost"]),
        "Years gained on the 5 % life": _gains(rows, tables, decision),
        "Range of the 5 % life after measuring, years": map(
            "{} to {}".format, *(rows[f"life_5_if_{n}_years"].map(years) for n in ("bad", "good"))
        ),
        "Probability of another decision": _with_intervals(rows, "chance_of_other_decision", interval),
    }
    if decision["has_costs"]:
        columns["Expected saving"] = _with_intervals(
            rows,
            "expected_saving",
            lambda *ends: "{} ({} to {})".format(*(number(end * (end >= 1e-3)) for end in ends)),
        )
    caption = (
        f"{about} The 5 % life is now {years(decision['life_5_years'])} years from the opening. Its range "
        f"after measuring covers the 5th to the 95th percentile of the possible results. {_CONFIRMS} The best set has "
        f"the greatest {'saving minus cost' if decision['has_costs'] else 'gain'}. From campaigns.parquet."
    )
    return listing("Measurement campaigns", caption, columns)
