"""What the report says of a fatigue case's scatter, reliability and measurements."""

import math

import pandas as pd

from spanlife.report._page import Findings, Listing
from spanlife.report._words import ENDLESS_YEARS, Tables, interval, number, years, years_interval

KEY = ["joint", "method"]
_CONFIRMS = (
    "This assumes that the measurement confirms the mean and only narrows the scatter. A real one may also shift the "
    "mean, and then the life may fall as well as rise."
)


def add_scatter(findings: Findings, life: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """Add the scatter's sentences and listings, and return `life` with the columns that the summary gains."""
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
    ranked = results.sort_values(["life_years_5", "failure_probability"], ascending=[True, False], kind="stable")
    worst = results.loc[ranked.index[0]]
    findings.answer += [_range_sentence(worst, worst.name == results.index[0]), _target_sentence(targets, life.iloc[0])]
    findings.leading.append(_quantile_listing(results, tables["life_quantiles"]))
    findings.leading.append(_target_listing(targets, reliability, life.iloc[0]))
    sensitivity, campaigns = (
        t[(t["joint"] == worst["joint"]) & (t["method"] == worst["method"])]
        for t in (tables["sensitivity"], tables["campaigns"])
    )
    _add_measuring(findings, sensitivity, campaigns, f"joint {worst['joint']}, {worst['method']} method")
    return results


def _probability(row: pd.Series) -> str:
    if row["estimator"] == "upper-bound":
        return f"below {number(row['failure_probability'], 1)}"
    return f"{number(row['failure_probability'], 2)} ± {number(row['standard_error'], 1)}"


def _range_sentence(row: pd.Series, governs_at_mean: bool) -> str:
    age = row["assessed"] - row["opened"]
    who = "it" if governs_at_mean else f"joint {row['joint']} ({row['method']} method) governs, and"
    low, high = row["life_years_5"] - age, row["life_years_95"] - age
    past = " A negative number is a life that has already ended." if low < 0 else ""
    beyond = f" Lives of more than {row['horizon_years'] - age} years are extrapolated."
    beyond = beyond if row["life_years_95"] > row["horizon_years"] else ""
    spread = f"between {years(low)} and {years(high)} years (5 % and 95 % quantiles)"
    spread = f"of {years(low)} years, even at the 5 % quantile" if low > ENDLESS_YEARS else spread
    return (
        f"With the scatter of the inputs, {who} has a remaining life {spread}.{past}{beyond} The probability that it "
        f"has failed by {row['opened'] + row['horizon_years']} is {_probability(row)}."
    )


def _target_sentence(targets: pd.DataFrame, life: pd.Series) -> str:
    first = targets.query("kind == 'cumulative'").sort_values("year", kind="stable").iloc[0]
    if math.isnan(first["year"]):
        return f"The reliability index stays above the target of {first['target_index']:g} up to the horizon."
    verb = "fell" if first["year"] < life["assessed"] else "falls"
    return (
        f"The reliability index of joint {first['joint']} ({first['method']} method) {verb} below the target of "
        f"{first['target_index']:g} in {first['year']:.0f}{', before the assessment' if verb == 'fell' else ''}."
    )


def _quantile_listing(results: pd.DataFrame, quantiles: pd.DataFrame) -> Listing:
    by_key, rows = quantiles.set_index([*KEY, "quantile"]), []
    for _, row in results.iterrows():
        joint, method, age = row["joint"], row["method"], row["assessed"] - row["opened"]
        remaining = [years_interval(*(by_key.loc[joint, method, q] - age)) for q in (0.05, 0.5, 0.95)]
        rows.append([joint, method, *remaining, _probability(row)])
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
    columns += [f"The same, if whole in {life['assessed']}", f"Yearly index below {yearly:g} in"]
    caption = "In brackets: the 95 % interval of the sampling error. From targets.parquet."
    return Listing("Reliability against the targets", caption, columns, rows)


def _add_measuring(findings: Findings, sensitivity: pd.DataFrame, campaigns: pd.DataFrame, about: str) -> None:
    ranked = sensitivity.dropna(subset="total").nlargest(3, "total")
    if ranked.empty:
        return
    causes = ", ".join(f"{r.variable} ({100 * r.total:.0f} %)" for r in ranked.itertuples())
    sentence = f"Most of the scatter comes from {causes}."
    measurable = sensitivity[sensitivity["measurable"].astype(bool)]
    worth = measurable.sort_values(["gain_years", "measurement_value"], ascending=False).head(5)
    if len(worth) and worth["gain_years_low"].iloc[0] > 0:
        sentence += (
            f" Measure {worth['variable'].iloc[0]} first: if that confirms its mean, the 5 % life gains "
            f"{years(worth['gain_years'].iloc[0])} years."
        )
    findings.answer.append(sentence)
    if len(worth):
        rows = [
            [
                r.variable,
                years_interval(r.gain_years, r.gain_years_low, r.gain_years_high),
                interval(r.measurement_value, r.measurement_value_low, r.measurement_value_high),
                interval(r.total, r.total_low, r.total_high),
            ]
            for r in worth.itertuples()
        ]
        columns = ["Variable", "Years gained on the 5 % life", "Value of measuring", "Total Sobol index"]
        caption = f"For {about}, with 95 % intervals. {_CONFIRMS} From sensitivity.parquet."
        findings.leading.append(Listing("Measure this first", caption, columns, rows))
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
        findings.leading.append(Listing("Measurement campaigns", caption, columns, rows))
