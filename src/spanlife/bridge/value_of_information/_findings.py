"""Which measurement is worth paying for: the first page's sentences, and the tables behind them."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from spanlife._base._numbers import number, years
from spanlife.bridge.reliability._variable_words import in_words
from spanlife.report._listing import Listing, listing
from spanlife.report._words import Tables, interval, year_of, years_interval

_SLIGHT_CHANCE = 0.01  # of another decision: less is taken for none
_CONFIRMS = "The years gained assume that the reading confirms the mean; a real one may also shorten the life."


def _of(table: pd.DataFrame, model: pd.Series) -> pd.DataFrame:
    return table[(table["joint"] == model["joint"]) & (table["method"] == model["method"])]


def _per_cent(chance: float) -> str:
    return f"{100 * chance:.0f} %" if chance >= _SLIGHT_CHANCE else "under 1 %"


def _could_change(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["chance_of_other_decision"] >= _SLIGHT_CHANCE]


def most_open(tables: Tables, method: str) -> pd.Series | None:
    """Choose the decision that measuring may do most for: by the net saving, and else by the chance of a change."""
    if "decision" not in tables or (decisions := tables["decision"][tables["decision"]["method"] == method]).empty:
        return None
    best = tables["campaigns"].query("method == @method").groupby("joint")["net_saving"].max()
    keys = decisions.assign(net_saving=decisions["joint"].map(best).astype(float).clip(lower=0.0))
    return keys.sort_values(["net_saving", "chance_of_other_decision", "probability"], ascending=False).iloc[0]


def rows_to_measure(tables: Tables, model: pd.Series) -> pd.DataFrame:
    """Rank what can be measured for one joint and method, the most worthwhile first."""
    rows = _of(tables["sensitivity"], model)
    return rows[rows["measurable"].astype(bool)].sort_values(["gain_years", "measurement_value"], ascending=False)


def advice(tables: Tables, life: pd.Series) -> Iterator[str]:
    """Say what to measure. `life` is a row of that table, by the leading method."""
    if (decision := most_open(tables, life["method"])) is None:
        return
    joint, campaigns = decision["joint"], _of(tables["campaigns"], decision)
    if decision["has_costs"]:
        yield from _by_the_costs(tables["decision"].query("method == @life.method"))
    if not decision["measurable"]:
        return
    if not decision["chance_of_other_decision"] >= _SLIGHT_CHANCE and not (campaigns["net_saving"] > 0.0).any():
        yield "No reading could change the decision, so no measurement is worth paying for."
    elif decision["has_costs"] and len(campaigns):
        best = campaigns[campaigns["is_best_set"]].iloc[0]
        if best["campaign"]:
            yield (
                f"Before deciding on joint {joint}, pay for: {best['campaign']}. That costs {best['cost']:,.10g}, and "
                f"saves {number(best['expected_saving'], 2)} on average. {_outcomes(best, life)}"
            )
        else:
            yield "No campaign saves what it costs, so none is worth paying for."
    elif len(campaigns):
        if len(useful := _could_change(campaigns[~(campaigns["cost"] > campaigns["budget"])])):
            best = useful.nlargest(1, "chance_of_other_decision").iloc[0]
            yield f"For joint {joint}, measure first: {best['campaign']}. {_outcomes(best, life)}"
        else:
            yield "No campaign within the budget could change the decision, so none is worth paying for."
    elif len(useful := _could_change(rows_to_measure(tables, decision))):
        best = useful.nlargest(1, "chance_of_other_decision").iloc[0]
        yield (
            f"Measure the {in_words(best['variable'])} first: the chance that this changes the decision on joint "
            f"{joint} is {_per_cent(best['chance_of_other_decision'])}. The news may be bad as well as good."
        )
    else:
        yield "No one measurement could change the decision; only several together are worth considering."


def _by_the_costs(decisions: pd.DataFrame) -> Iterator[str]:
    worst = decisions.sort_values("probability", ascending=False, na_position="first").iloc[0]
    choice = (
        "strengthening now costs less than the risk" if worst["act"] else "the risk costs less than strengthening now"
    )
    text = (
        f"By the case's costs, {choice}: the chance that joint {worst['joint']} fails by {worst['until']} is "
        f"{number(worst['probability'], 2)}, and strengthening pays from {number(worst['threshold'], 2)}."
    )
    if len(decisions) > 1:
        summed = min(decisions["probability"].sum(), 1.0)
        text += f" This weighs that joint alone. The chance that any joint fails may be up to {number(summed, 2)}."
    yield text


def _outcomes(campaign: pd.Series, life: pd.Series) -> str:
    bad, good = (
        year_of(campaign[f"life_5_if_{news}_years"], life["opened"], life["horizon_years"]) for news in ("bad", "good")
    )
    text = f"The chance that it changes the decision is {_per_cent(campaign['chance_of_other_decision'])}."
    return text + f" The 5 % life may then end as early as {bad}, or as late as {good}." * (bad != good)


def measuring_listings(tables: Tables, method: str) -> Iterator[Listing]:
    if (decision := most_open(tables, method)) is None:
        return
    about, worth = f"For joint {decision['joint']}, {method} method.", rows_to_measure(tables, decision).head(5)
    if decision["has_costs"]:
        about += f" The decision is whether to strengthen now, against a failure by {decision['until']}."
    else:
        about += " The decision is whether the reliability meets its target, now and up to the horizon."
    if len(worth):
        columns = {
            "Variable": worth["variable"].map(in_words),
            "Years gained on the 5 % life": _gains(worth, tables, decision),
        }
        columns["Value of measuring"] = _with_intervals(worth, "measurement_value", interval)
        columns["Chance of another decision"] = _with_intervals(worth, "chance_of_other_decision", interval)
        caption = f"{about} With 95 % intervals. {_CONFIRMS} From sensitivity.parquet."
        yield listing("Measure this first", caption, columns)
    if len(campaigns := _of(tables["campaigns"], decision)):
        yield _campaign_listing(campaigns, about, tables, decision)


def _with_intervals(rows: pd.DataFrame, name: str, words: Callable[..., str]) -> list[str]:
    return [words(*row) for row in rows[[name, f"{name}_low", f"{name}_high"]].to_numpy(float)]


def _gains(rows: pd.DataFrame, tables: Tables, decision: pd.Series) -> list[str]:
    """Years that lie wholly beyond the horizon are extrapolated, and gain nothing that the case asks about."""
    if decision["life_5_years"] > tables["life"]["horizon_years"].iloc[0]:
        return ["beyond the horizon"] * len(rows)
    return _with_intervals(rows, "gain_years", years_interval)


def _campaign_listing(campaigns: pd.DataFrame, about: str, tables: Tables, decision: pd.Series) -> Listing:
    order = ["is_best_set", "net_saving", "chance_of_other_decision", "gain_years_per_cost"]
    rows = campaigns.sort_values(order, ascending=[True, False, False, False])
    within = "" if np.isnan(budget := rows["budget"].iloc[0]) else f" within {budget:,.10g}"
    columns = {
        "Campaign": [
            f"Best{within}: {r.campaign or 'none'}" if r.is_best_set else r.campaign for r in rows.itertuples()
        ],
        "Cost": map("{:,.10g}".format, rows["cost"]),
        "Years gained on the 5 % life": _gains(rows, tables, decision),
        "5 % life, years: bad to good news": map(
            "{} to {}".format, *(rows[f"life_5_if_{n}_years"].map(years) for n in ("bad", "good"))
        ),
        "Chance of another decision": _with_intervals(rows, "chance_of_other_decision", interval),
    }
    if decision["has_costs"]:
        columns["Expected saving"] = _with_intervals(
            rows,
            "expected_saving",
            lambda *ends: "{} ({} to {})".format(*(number(end * (end >= 1e-3)) for end in ends)),
        )
    caption = (
        f"{about} The 5 % life is now {years(decision['life_5_years'])} years from the opening; one finding in "
        f"twenty is worse than the bad news, and one better than the good. {_CONFIRMS} The best set has the "
        f"greatest {'saving less cost' if decision['has_costs'] else 'gain'}. From campaigns.parquet."
    )
    return listing("Measurement campaigns", caption, columns)
