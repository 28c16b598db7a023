"""What the report says of a fatigue case."""

import pandas as pd

from spanlife._base._numbers import number, years
from spanlife.bridge.climate._findings import temperature_listings
from spanlife.bridge.code_check._findings import code_listings
from spanlife.bridge.evidence._findings import add_monitoring
from spanlife.bridge.first_look._findings import first_look_listings
from spanlife.bridge.rebar._findings import rebar_listings
from spanlife.bridge.reliability._findings import KEY, add_scatter
from spanlife.bridge.sheet._findings import sheet_listings
from spanlife.bridge.summary._first_page import first_page
from spanlife.report._listing import Listing, listing
from spanlife.report._page import Findings
from spanlife.report._words import Tables, at_horizon, duration, worst_first


def fatigue_findings(tables: Tables) -> Findings:
    findings, governing = first_page(tables)
    life = worst_first(tables["life"])
    findings.leading += [_life_listing(life), *rebar_listings(tables)]
    findings.details += _details(at_horizon(tables, "damage", "ranges", "lorry_moments", "joints"))
    if "first_look" in tables:
        findings.details[:0] = first_look_listings(tables["first_look"])
    if "verification" in tables:
        findings.code_check = code_listings(tables, governing["assessed"])
    if "sheet" in tables:
        findings.sheet = sheet_listings(tables, governing["joint"])
    if "events" in tables:
        findings.details.append(_events_listing(tables["events"]))
    if "bridge_combination" in tables:
        findings.details.append(_combination_listing(tables["bridge_combination"]))
    results = add_scatter(findings, life, tables, governing["method"]) if "life_quantiles" in tables else life
    add_monitoring(findings, tables)
    findings.leading += temperature_listings(tables, governing["joint"])
    worst = {"governing_joint": life.iloc[0]["joint"], "governing_method": life.iloc[0]["method"]}
    findings.summary |= worst | {"results": results.to_dict("records")}
    return findings


def _events_listing(events: pd.DataFrame) -> Listing:
    events = events.groupby("joint", sort=False).head(10)
    return listing(
        "The events that cause the most damage",
        "In one simulated year at the horizon, at the peak of each cycle. A cycle that lasts hours or months pairs "
        "that peak with a valley at a lower gradient. From events.parquet.",
        {
            "Joint": events["joint"],
            "Local time": [f"{time:%d %b %H:%M:%S}" for time in events["local_time"]],
            "Gradient, K": map("{:.1f}".format, events["gradient_k"]),
            "Lorries on the bridge": events["lorries_on_bridge"],
            "Their moment, kNm": map("{:.0f}".format, events["traffic_moment_knm"]),
            "Range, MPa": map(number, events["range_mpa"]),
            "Cycle lasts": map(duration, events["duration_s"]),
            "Share of the year's damage": [f"{100 * share:.1f} %" for share in events["share_of_damage"]],
        },
    )


def _life_listing(life: pd.DataFrame) -> Listing:
    columns = {
        "Joint": life["joint"],
        "Method": life["method"],
        "Layer": life["layer"],
        f"Damage in {life.iloc[0]['assessed']}": map(number, life["damage_at_assessment"]),
        "Damage at the horizon": map(number, life["damage"]),
        "Life, years": [years(r.life_years) + (" *" if r.extrapolated else "") for r in life.itertuples()],
        "Remaining, years": [years(r.remaining_years) + (" *" if r.extrapolated else "") for r in life.itertuples()],
    }
    caption = "* Extrapolated beyond the horizon, at the last rate of damage. From life.parquet."
    return listing("Life at mean values", caption, columns)


def _details(tables: Tables) -> list[Listing]:
    damage, ranges = tables["damage"], tables["ranges"]
    final = damage[damage["service_years"] == damage["service_years"].max()]
    ranges = ranges[ranges["service_years"] == ranges["service_years"].max()]
    worst = ranges.loc[ranges.groupby(["joint", "lane", "lorry"])["damage_per_year"].idxmax()]
    lorries = tables["lorry_moments"].merge(worst, on=["joint", "lane", "lorry"])
    section_headers = ["Area, m²", "Centroid depth, m", "I, m⁴", "EI, MNm²"]
    lorry_headers = ["Joint", "Lane", "Lorry", "Least, kNm", "Greatest, kNm"]
    return [
        Listing(
            "Section and restraint",
            "Gross concrete; EI at 28 days; the restraint at the horizon. From joints.parquet.",
            ["Joint", *section_headers, "Moment of 1 K, kNm", "Loss at the horizon"],
            [[r[0], *(number(value, 4) for value in r[1:7])] for r in tables["joints"].itertuples(index=False)],
        ),
        Listing(
            "Lorries",
            "Moments include the transverse factor. The last four columns are each lorry's most damaging gradient "
            "class at the horizon, in the governing layer: damage = cycles / N(range). From lorry_moments.parquet "
            "and ranges.parquet.",
            [*lorry_headers, "Gradient, K", "Range, MPa", "Cycles a year", "Damage a year"],
            [
                [r.joint, r.lane, r.name, f"{r.least_knm:.1f}", f"{r.greatest_knm:.1f}", f"{r.gradient_k:.2f}"]
                + [number(value, 4) for value in (r.range_mpa, r.cycles_per_year, r.damage_per_year)]
                for r in lorries.itertuples()
            ],
        ),
        Listing(
            "Damage of each layer at the horizon",
            "From damage.parquet.",
            ["Joint", "Method", "Layers 1, 2, …"],
            [[*key, ";  ".join(map(number, rows["damage"]))] for key, rows in final.groupby(KEY, sort=False)],
        ),
    ]


def _combination_listing(table: pd.DataFrame) -> Listing:
    return listing(
        "Combining the thermal and the traffic moment",
        "The combined moment is the greater design value plus ψ times the smaller. The number after ± is the standard "
        "error from the records' length. It does not cover the form of the tails. From bridge_combination.parquet.",
        {
            "Joint": table["joint"],
            "Moment": table["sense"],
            "β": map("{:g}".format, table["beta"]),
            "Thermal, kNm": map(number, table["thermal_knm"]),
            "Traffic, kNm": map(number, table["traffic_knm"]),
            "Together, kNm": map(number, table["combined_knm"]),
            "ψ": [f"{r.psi:.2f} ± {r.standard_error:.2f}" for r in table.itertuples()],
        },
    )
