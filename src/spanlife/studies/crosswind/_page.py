"""What the report says and shows of a crosswind study."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spanlife._base._numbers import number
from spanlife.report._listing import Listing
from spanlife.report._page import Findings
from spanlife.report._style import COLOURS, DASHES, Drawing, drawing, legend_beside, new_figure, plain
from spanlife.report._words import Tables

FIGURES: list[Drawing] = []
_SCOPE = (
    "Every probability is computed from this case's vehicle; none is a published or a back-fitted value. The errors "
    "are those of sampling, or of FORM's approximation, not of the model. Equation numbers are Wetzel's."
)


def _label(table: pd.DataFrame) -> str:
    return ("Substitute vehicle; no" if table["substitute"].any() else "No") + " conformity to EN 14067-6 is claimed"


def _probability(row: pd.Series) -> str:
    mark = " *" if row.get("warnings") else ""
    return _with_error(row["failure_probability"], row["standard_error"]) + mark


def _with_error(value: float, error: float) -> str:
    return f"{number(value, 2)} ± {number(error, 1)}"


def _ten_minutes(table: pd.DataFrame) -> Listing:
    cells = [
        [
            *(f"{value:g}" for value in (r.vehicle_speed_km_h, r.wind_angle_deg, r.wind_speed_m_s)),
            _with_error(r.from_gusts, r.from_gusts_error),
            _with_error(r.in_turbulence, r.in_turbulence_error) if r.in_turbulence else "no record failed",
        ]
        for r in table.itertuples()
    ]
    caption = "Both come from this case's vehicle, and leave out a tunnel's exit. From ten_minutes.parquet."
    columns = ["km/h", "Angle, °", "Wind, m/s", "From single gusts", "In full turbulence"]
    return Listing("The risk of ten minutes, by two methods", caption, columns, cells)


def crosswind_findings(tables: Tables) -> Findings:
    first, risk = tables["crosswind"], tables["risk"]
    findings = Findings([], {"results": first.to_dict("records")}, scope=_SCOPE)
    at_first_speed = first[first["vehicle_speed_km_h"] == first["vehicle_speed_km_h"].iloc[0]]
    if len(curve := at_first_speed.dropna(subset="failure_probability")):
        is_fitted = ~curve["method"].isin(["monte-carlo", "subset", "line"])
        ranked = curve.assign(doubted=curve["warnings"] != "", fitted=is_fitted)
        best = ranked.sort_values(["wind_speed_m_s", "doubted", "fitted", "standard_error"])
        ends = [row for _, row in best.groupby("wind_speed_m_s").head(1).iloc[[0, -1]].drop_duplicates().iterrows()]
        event = "ten minutes of turbulence fail" if ends[0]["scenario"] == "full-turbulence" else "one gust fails"
        values = ", and ".join(
            f"{_probability(row)} in a mean wind of {row['wind_speed_m_s']:g} m/s (by {row['method']})" for row in ends
        )
        speed = ends[0]["vehicle_speed_km_h"]
        findings.answer.append(f"At {speed:g} km/h, the probability that {event} the vehicle is {values}.")
    findings.answer.append(f"{_label(first)}.")
    for (scenario, angle), rows in tables["crosswind_curves"].groupby(["scenario", "wind_angle_deg"], sort=False):
        worded = rows.assign(text=rows.apply(_probability, axis=1))
        wide = worded.set_index(["vehicle_speed_km_h", "wind_speed_m_s", "method"])["text"].unstack()
        cells = [[f"{speed:g}", f"{wind:g}", *texts] for (speed, wind), texts in wide.iterrows()]
        title = f"Failure probability: {scenario}, wind at {angle:g}°"
        caption = "* See the warnings. From crosswind_curves.parquet."
        listing = Listing(title, caption, ["km/h", "Wind, m/s", *wide.columns], cells)
        (findings.details if findings.leading else findings.leading).append(listing)
    if len(tables["ten_minutes"]):
        findings.leading.append(_ten_minutes(tables["ten_minutes"]))
    if len(risk):
        limits = tables["speed_limits"]
        cells = [
            [
                f"{r.wind_speed_m_s:g}",
                "none: the lowest listed speed is too risky"
                if np.isnan(r.speed_limit_km_h)
                else f"{np.floor(r.speed_limit_km_h):.0f}" + (", the highest listed" if r.is_highest_computed else ""),
            ]
            for r in limits.itertuples()
        ]
        caption = (
            f"They keep a risk of {number(limits['target_per_passage'].iloc[0], 2)} for one passage of the route, at "
            "the worst listed angle. The wind is that at the vehicle. Further speeds were computed near each limit. "
            "From speed_limits.parquet."
        )
        findings.leading.append(Listing("Speed limits", caption, ["Mean wind, m/s", "Speed, km/h"], cells))
        cells = [
            [
                f"{r['vehicle_speed_km_h']:g}" + (" on average" if r["is_speed_random"] else ""),
                r["where"],
                r["per"],
                _probability(r),
                f"{100 * r['share_beyond_curve']:.0f} %",
            ]
            for _, r in risk.iterrows()
        ]
        columns = ["km/h", "Where", "For one", "Probability", "From beyond the curves"]
        findings.leading.append(Listing("Risk, with no speed limit", "From risk.parquet.", columns, cells))
    if len(derivatives := tables["index_derivatives"]):
        at = f"At {derivatives['wind_speed_m_s'].iloc[0]:g} m/s on the first curve, without turbulence and roughness."
        cells = [
            [r.kind, r.parameter, number(r.value), number(r.derivative), number(0.1 * r.value * r.derivative, 2)]
            for r in derivatives.itertuples()
        ]
        caption = f"{at} From index_derivatives.parquet."
        columns = ["Kind", "Parameter", "Value", "Derivative", "For 10 % more"]
        findings.details.append(Listing("What moves the reliability index", caption, columns, cells))
        cells = [[r["law"], _probability(r)] for _, r in tables["other_laws"].iterrows()]
        caption = f"{at} By moving least squares, whose own error shows in the first row. From other_laws.parquet."
        if cells:
            findings.details.append(
                Listing("With other distributions", caption, ["Distribution", "Probability"], cells)
            )
    return findings


@drawing(FIGURES, "Characteristic wind curves", "crosswind")
def wind_curves(table: pd.DataFrame) -> Figure:
    """The failure probability, with its 95 % interval."""
    figure, axes = new_figure(height_in=3.2)
    shown = table[table["failure_probability"] > 0]
    for n, (speed, rows) in enumerate(shown.groupby("vehicle_speed_km_h")):
        for marker, (method, curve) in zip("os^v", rows.groupby("method", sort=False), strict=False):
            wind_m_s, p = curve["wind_speed_m_s"], curve["failure_probability"]
            spread = np.exp(1.96 * (curve["standard_error"] / p).clip(upper=2))
            style = {"color": COLOURS[n % 6], "ls": DASHES[n % 6], "marker": marker, "ms": 3, "lw": 0.9}
            axes.errorbar(wind_m_s, p, [p - p / spread, p * spread - p], label=f"{speed:g} km/h, {method}", **style)
    scale = "log" if len(shown) else "linear"
    axes.set(yscale=scale, xlabel="Mean wind (m/s)", ylabel="Failure probability (–)", title=_label(table))
    if len(shown):
        legend_beside(axes)
    return figure


@drawing(FIGURES, "The deterministic wind curve", "critical_winds")
def critical_winds(table: pd.DataFrame) -> Figure:
    """The mean wind at which the design gust just fails the vehicle, with all other variables at their medians."""
    figure, axes = new_figure(height_in=2.4)
    for (scenario, angle), curve in table.sort_values("vehicle_speed_km_h").groupby(["scenario", "wind_angle_deg"]):
        axes.plot(curve["vehicle_speed_km_h"], curve["wind_speed_m_s"], marker=".", label=f"{scenario}, {angle:g}°")
    axes.set(xlabel="Vehicle speed (km/h)", ylabel="Mean wind (m/s)", title=_label(table))
    legend_beside(axes)
    return figure


@drawing(FIGURES, "The most likely failure", "gust_response", "importance_factors")
def design_gust(course: pd.DataFrame, factors: pd.DataFrame) -> Figure:
    """At the design point: the wind over the vehicle's length, how near the vehicle comes to its limit, and the
    squared direction cosines of the eight leading variables."""
    figure, (left, middle, right) = new_figure(columns=3, height_in=2.5)
    for name, curve in course.groupby("criterion", sort=False):
        middle.plot(curve["time_s"], curve["utilisation"], label=name)
    left.plot(curve["time_s"], curve["felt_wind_m_s"])
    left.set(xlabel="Time from the peak (s)", ylabel="Wind (m/s)")
    middle.set(xlabel="Time from the peak (s)", ylabel="Utilisation (–)", ylim=(0, None))
    middle.legend()
    leading = factors.nlargest(8, "importance_factor")[::-1]
    right.barh([plain(name) for name in leading["variable"]], leading["importance_factor"], color=COLOURS[0])
    right.set_xlabel("Importance (–)")
    figure.suptitle(_label(course), size=9)
    return figure


@drawing(FIGURES, "What moves the margin in ordinary gusts", "vehicle_screening", "principal_components")
def screening(table: pd.DataFrame, components: pd.DataFrame) -> Figure:
    """For the eight leading variables: the mean size of Morris's effects, the correlation with the margin, and the
    loading in the first principal component, with 95 % intervals. They are sampled about the medians, and so can miss
    a rare way to fail."""
    figure, panels = new_figure(columns=3, height_in=3.0, sharey=True)
    first = components[components["component"] == 1].set_index(["criterion", "variable"])[["loading", "loading_error"]]
    rows = table[table["criterion"] != "either"].join(first, on=["criterion", "variable"])
    share = rows["mu_star"] / rows.groupby("criterion")["mu_star"].transform("max")
    names = share.groupby(rows["variable"]).max().nlargest(8).index[::-1]
    for n, (criterion, own) in enumerate(rows.groupby("criterion", sort=False)):
        shown, places = own.set_index("variable").loc[names], np.arange(len(names)) - 0.25 * n
        halves = (
            shown["mu_star_high"] - shown["mu_star"],
            1.96 * shown["correlation_error"],
            1.96 * shown["loading_error"],
        )
        for axes, column, half in zip(panels, ("mu_star", "correlation", "loading"), halves, strict=True):
            axes.errorbar(
                shown[column], places, xerr=half, fmt="os"[n], ms=3, lw=0.9, color=COLOURS[n], label=criterion
            )
    for axes, label in zip(panels, ("Morris's μ* (–)", "Correlation (–)", "Loading (–)"), strict=True):
        axes.axvline(0.0, color=COLOURS[5], lw=0.6, ls="-")
        axes.set_xlabel(label)
    panels[0].set_yticks(range(len(names)), [plain(name) for name in names])
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
    speed_km_h, wind_m_s = table[["vehicle_speed_km_h", "wind_speed_m_s"]].iloc[0]
    figure.suptitle(f"At {speed_km_h:g} km/h and {wind_m_s:g} m/s. {_label(table)}", size=9)
    return figure


@drawing(FIGURES, "Turbulence as the vehicle feels it", "wind_spectra")
def wind_spectra(table: pd.DataFrame) -> Figure:
    """Left: the wind's spectrum. Right: the admittance, and the quadratic part of the force's spectrum over its
    linear part."""
    figure, (left, right) = new_figure(columns=2, height_in=2.5)
    for axes, names in (
        (left, {"at_rest_m2_s": "at rest", "moving_m2_s": "moving"}),
        (right, {"admittance": "admittance", "quadratic_over_linear": "quadratic part"}),
    ):
        for name, label in names.items():
            axes.loglog(table["frequency_hz"], table[name], label=label)
        axes.set(xlabel="Frequency (Hz)", ylabel="Density (m²/s² per Hz)" if axes is left else "Ratio (–)")
        axes.legend()
    figure.suptitle(_label(table), size=9)
    return figure
