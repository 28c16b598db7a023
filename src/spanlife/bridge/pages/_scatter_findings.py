"""What the report says of a fatigue case's scatter, reliability and measurements."""

import math

import pandas as pd

from spanlife.bridge.case._variable_words import in_words
from spanlife.bridge.pages._decision import rows_to_measure, shortest_five_per_cent
from spanlife.bridge.pages._verdicts import probability
from spanlife.report._listing import Listing
from spanlife.report._page import Findings
from spanlife.report._words import Tables, interval, number, years_interval

KEY = ["joint", "method"]
_CONFIRMS = (
    "This assumes that the measurement confirms the mean and only narrows the scatter. A real one may also shift the "
    "mean, and then the life may fall as well as rise."
)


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
        findings.leading += _measuring_listings(tables, shortest_five_per_cent(tables, method))
    return results


def _quantile_listing(results: pd.DataFrame, quantiles: pd.DataFrame) -> Listing:
    by_key, rows = quantiles.set_index([*KEY, "quantile"]), []
    for _, row in results.iterrows():
        joint, method, age = row["joint"], row["method"], row["assessed"] - row["opened"]
        remaining = [years_interval(*(by_key.loc[joint, method, q] - age)) for q in (0.05, 0.5, 0.95)]
        rows.append([joint, method, *remaining, probability(row)])
    caption = (
        "In brackets: the 95 % interval of the sampling error; after ±: its standard error. Beyond the horizon, "
        "lives are extrapolated. From life_quantiles.parquet and reliability.parquet."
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
    caption = "In brackets: the 95 % interval of the sampling error. From targets.parquet."
    return Listing("Reliability against the targets", caption, columns, rows)


def _measuring_listings(tables: Tables, model: pd.Series) -> list[Listing]:
    about, listings = f"joint {model['joint']}, {model['method']} method", []
    sensitivity, campaigns = (
        t[(t["joint"] == model["joint"]) & (t["method"] == model["method"])]
        for t in (tables["sensitivity"], tables["campaigns"])
    )
    ranked, worth = sensitivity.dropna(subset="total").nlargest(5, "total"), rows_to_measure(tables, model).head(5)
    if ranked.empty:
        return []
    columns = ["Variable", "Alone", "With its interactions"]
    rows = [
        [
            in_words(r.variable),
            interval(r.first_order, r.first_order_low, r.first_order_high),
            interval(r.total, r.total_low, r.total_high),
        ]
        for r in ranked.itertuples()
    ]
    caption = f"Shares of the variance of ln(damage) for {about}, with 95 % intervals. From sensitivity.parquet."
    listings.append(Listing("Where the scatter comes from", caption, columns, rows))
    if len(worth):
        rows = [
            [
                in_words(r.variable),
                years_interval(r.gain_years, r.gain_years_low, r.gain_years_high),
                interval(r.measurement_value, r.measurement_value_low, r.measurement_value_high),
                interval(r.total, r.total_low, r.total_high),
            ]
            for r in worth.itertuples()
        ]
        columns = ["Variable", "Years gained on the 5 % life", "Value of measuring", "Total Sobol index"]
        caption = f"For {about}, with 95 % intervals. {_CONFIRMS} From sensitivity.parquet."
        listings.append(Listing("Measure this first", caption, columns, rows))
    if len(campaigns):
        rows = [
            [
                f"Best within {r.budget:,.10g}: {r.campaign or 'none'}" if r.is_best_set else r.campaign,
                f"{r.cost:,.10g}",
                years_interval(r.gain_years, r.gain_years_low, r.gain_years_high),
                number(r.gain_years_per_cost, 2),
            ]
            for r in campaigns.sort_values(["is_best_set", "gain_years_per_cost"], ascending=[True, False]).itertuples()
        ]
        columns = ["Campaign", "Cost", "Years gained on the 5 % life", "Years per unit of cost"]
        caption = f"For {about}. {_CONFIRMS} From campaigns.parquet."
        listings.append(Listing("Measurement campaigns", caption, columns, rows))
    return listings
