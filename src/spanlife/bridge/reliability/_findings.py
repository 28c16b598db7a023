"""What the report says of a fatigue case's scatter, reliability and measurements."""

import math

import pandas as pd

from spanlife._base._numbers import number
from spanlife.bridge.reliability._variable_words import in_words
from spanlife.bridge.summary._first_page import shortest_five_per_cent
from spanlife.bridge.summary._verdicts import probability
from spanlife.bridge.value_of_information._findings import measuring_listings
from spanlife.report._listing import Listing, listing
from spanlife.report._page import Findings
from spanlife.report._words import Tables, interval, years_interval

KEY = ["joint", "method"]


def add_scatter(findings: Findings, life: pd.DataFrame, tables: Tables, method: str) -> pd.DataFrame:
    """Add the scatter's listings, and return `life` with the columns that the summary gains."""
    quantiles = tables["life_quantiles"].pivot(index=KEY, columns="quantile", values="life_years")[[0.05, 0.5, 0.95]]
    quantiles.columns = ["life_years_5", "life_years_50", "life_years_95"]
    reliability, targets = tables["reliability"], tables["targets"]
    last = reliability.groupby(KEY).tail(1)
    last = last[[*KEY, "failure_probability", "standard_error", "reliability_index", "estimator"]]
    target_year = targets.query("kind == 'cumulative'")[[*KEY, "year"]].rename(columns={"year": "target_year"})
    results = life.merge(quantiles.reset_index(), on=KEY).merge(last, on=KEY).merge(target_year, on=KEY)
    ahead = reliability[reliability["service_years"] >= (life["assessed"] - life["opened"]).iloc[0]]
    failed_by_now = ahead.groupby(KEY)["failure_probability"].first().rename("failure_probability_at_assessment")
    results = results.merge(failed_by_now, on=KEY)
    findings.leading.append(_quantile_listing(results, tables["life_quantiles"]))
    findings.leading.append(_target_listing(targets, reliability, life.iloc[0]))
    if "sensitivity" in tables:
        findings.leading += _sources_of_scatter(tables, shortest_five_per_cent(tables, method))
        findings.leading += measuring_listings(tables, method)
    return results


def _quantile_listing(results: pd.DataFrame, quantiles: pd.DataFrame) -> Listing:
    by_key = quantiles.set_index([*KEY, "quantile"])
    rows = []
    for _, row in results.iterrows():
        joint = row["joint"]
        method = row["method"]
        age = row["assessed"] - row["opened"]
        remaining = [years_interval(*(by_key.loc[joint, method, q] - age)) for q in (0.05, 0.5, 0.95)]
        rows.append([joint, method, *remaining, probability(row)])
    caption = (
        "The brackets give the 95 % interval of the sampling error. The number after ± is a standard error. Beyond the "
        "horizon, lives are extrapolated. From life_quantiles.parquet and reliability.parquet."
    )
    columns = ["Joint", "Method", "5 %", "Median", "95 %", "Failed by the horizon"]
    return Listing("Remaining life with the scatter of the inputs, years", caption, columns, rows)


def _target_listing(targets: pd.DataFrame, reliability: pd.DataFrame, life: pd.Series) -> Listing:
    def crossing(row: pd.Series) -> str:
        if math.isnan(row["year"]):
            return "not by the horizon"
        latest = "later" if math.isnan(row["year_high"]) else int(row["year_high"])
        return f"{row['year']:.0f} ({row['year_low']:.0f} to {latest})"

    now = reliability[reliability["service_years"] == max(life["assessed"] - life["opened"], 1)].set_index(KEY)
    rows = []
    for key, kinds in targets.groupby(KEY, sort=False):
        index = ("over " if now.loc[key, "estimator"] == "upper-bound" else "") + number(
            now.loc[key, "reliability_index"]
        )
        rows.append([*key, index, *(crossing(row) for _, row in kinds.iterrows())])
    total, _, yearly = targets["target_index"].iloc[:3]
    columns = ["Joint", "Method", f"Index in {life['assessed']}", f"Below {total:g} in"]
    columns += [f"The same, if it has survived to {life['assessed']}", f"Yearly index below {yearly:g} in"]
    caption = "The brackets give the 95 % interval of the sampling error. From targets.parquet."
    return Listing("Reliability against the targets", caption, columns, rows)


def _sources_of_scatter(tables: Tables, model: pd.Series) -> list[Listing]:
    rows = tables["sensitivity"].query("joint == @model.joint and method == @model.method")
    ranked = rows.dropna(subset="total").nlargest(5, "total")
    if ranked.empty:
        return []
    columns = {
        "Variable": ranked["variable"].map(in_words),
        "Alone": map(interval, ranked["first_order"], ranked["first_order_low"], ranked["first_order_high"]),
        "With its interactions": map(interval, ranked["total"], ranked["total_low"], ranked["total_high"]),
    }
    caption = (
        f"Shares of the variance of ln(damage) for joint {model['joint']}, {model['method']} method, with 95 % "
        "intervals. From sensitivity.parquet."
    )
    return [listing("Where the scatter comes from", caption, columns)]
