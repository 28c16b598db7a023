"""What the report says and shows of a first-passage study."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spanlife._base._numbers import number
from spanlife.report._listing import Listing, listing
from spanlife.report._page import Findings
from spanlife.report._style import COLOURS, Drawing, drawing, legend_beside, new_figure, plain
from spanlife.report._words import Tables

FIGURES: list[Drawing] = []
_LEVELS = (1e-1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6)


def first_passage_findings(tables: Tables) -> Findings:
    table = tables["first_passage"].reset_index(drop=True)
    scope = "The errors are those of sampling, not of the model. Equation numbers are Bayer's (1999)."
    findings = Findings([], {"results": []}, scope=scope)
    for name, curves in table.groupby("response", sort=False):
        trusted = curves[curves["trusted"]]
        if trusted.empty:
            findings.answer.append(f"The response '{name}' hardly reaches the lowest barrier. Lower highest_barrier_m.")
            continue
        ranked = trusted.assign(
            biased=trusted["method"] == "random-phases", scatter=trusted["standard_error"] / trusted["probability"]
        )
        surest = ranked.sort_values(["biased", "scatter"]).drop_duplicates("barrier_m")
        best = trusted.loc[surest.sort_values("barrier_m").index]
        last = best.iloc[-1]
        findings.answer.append(
            f"Within {last['duration_s']:.3g} s the response '{name}' reaches {last['barrier_m']:g} m with a "
            f"probability of {number(last['probability'], 2)} ± {number(last['standard_error'], 1)} (by "
            f"{last['method']})."
        )
        if last["barrier_m"] < curves["barrier_m"].max():
            findings.answer[-1] += " Higher barriers were reached too seldom to trust."
        findings.summary["results"].append(last.to_dict())
        nearest = [best["barrier_m"].iloc[np.abs(np.log(best["probability"] / level)).argmin()] for level in _LEVELS]
        rows = [
            [
                f"{r.barrier_m:g}",
                r.method + ("" if r.trusted else " *"),
                number(r.probability),
                number(r.standard_error, 2),
                f"{r.model_calls:,}",
                number(r.gain, 2),
            ]
            for r in curves[curves["barrier_m"].isin(nearest)].sort_values("barrier_m", kind="stable").itertuples()
        ]
        caption = (
            "* It rests on fewer than 25 samples: do not use it. The gain is the number of records that plain Monte "
            "Carlo needs for the same error, divided by this method's. From first_passage.parquet."
        )
        columns = ["Barrier, m", "Method", "Probability", "Standard error", "Records", "Gain"]
        findings.leading.append(Listing(f"Response '{name}'", caption, columns, rows))
    if "modes" in tables and len(tables["modes"]):
        findings.details.append(_mode_listing(tables["modes"]))
    return findings


def _mode_listing(modes: pd.DataFrame) -> Listing:
    caption = (
        "Without the elements; compare them with your program's. The mass is the effective one along the shaking. "
        "Static shapes stand for all higher modes, and their frequencies are not the structure's. From modes.parquet."
    )
    columns = {
        "Mode": ["static" if row.static else str(row.mode) for row in modes.itertuples()],
        "Frequency, rad/s": [f"{rad_s:.4g}" for rad_s in modes["frequency_rad_s"]],
        "Frequency, Hz": [f"{rad_s / (2.0 * np.pi):.4g}" for rad_s in modes["frequency_rad_s"]],
        "Damping, %": [f"{100 * row.damping_ratio:.1f}" if row.frequency_rad_s else "–" for row in modes.itertuples()],
        "Mass, %": ["–" if np.isnan(share) else f"{100 * share:.1f}" for share in modes["mass_share"]],
    }
    return listing("Modes of the structure", caption, columns)


@drawing(FIGURES, "Probability of first passage", "first_passage", "marginal_tails")
def first_passage(table: pd.DataFrame, tails: pd.DataFrame) -> Figure:
    """Left: as far as each method can be trusted, with its 95 % interval, and Rice's estimate, which is too high
    where crossings come in clusters, and can be too low where a device slides. Right: each method's gain over plain
    Monte Carlo at equal accuracy."""
    responses = table.groupby("response", sort=False)
    figure, panels = new_figure(len(responses), 2, height_in=2.7 * len(responses), sharex="row", squeeze=False)
    for (left, right), (name, curves) in zip(panels, responses, strict=True):
        for method, curve in curves[curves["trusted"]].groupby("method", sort=False):
            barrier_m, p = curve["barrier_m"], curve["probability"]
            (line,) = left.plot(barrier_m, p)
            spread = np.exp(1.96 * curve["standard_error"] / p)
            left.fill_between(barrier_m, p / spread, p * spread, color=line.get_color(), alpha=0.2, lw=0)
            right.plot(barrier_m, curve["gain"], label=method)
        rice = tails[tails["response"] == name]
        least = np.nan_to_num(curves["probability"][curves["trusted"]].min(), nan=1e-3)
        rice_probability = rice["rice_probability"].clip(least / 100)
        left.plot(rice["barrier_m"], rice_probability, "-", color="black", lw=0.5, label="Rice")
        left.set(yscale="log", xlabel="Barrier (m)", ylabel="Probability (–)", title=plain(name), ylim=(least / 3, 2))
        right.axhline(1.0, color="black", lw=0.5)
        gains = np.r_[curves["gain"].dropna(), 1.0]  # Monte Carlo's alone would be magnified into its rounding
        right.set(yscale="log", xlabel="Barrier (m)", ylabel="Gain (–)", ylim=(gains.min() / 4, gains.max() * 4))
        left.legend()
        if curves["trusted"].any():
            legend_beside(right)
    return figure


@drawing(FIGURES, "Spectrum and tail of the response", "response_spectra", "marginal_tails", in_appendix=True)
def response_statistics(spectra: pd.DataFrame, tails: pd.DataFrame) -> Figure:
    """By plain Monte Carlo. Left: the one-sided spectrum. Right: the share of the time above each level, beside
    the exact one where there is one."""
    responses = spectra.groupby("response", sort=False)
    figure, panels = new_figure(len(responses), 2, height_in=2.4 * len(responses), squeeze=False)
    for (left, right), (name, spectrum) in zip(panels, responses, strict=True):
        tail = tails[(tails["response"] == name) & (tails["share_above"] > 2 * tails["standard_error"])]
        left.plot(spectrum["frequency_rad_s"], spectrum["density_m2_s"], marker=".")
        left.set(xlabel="Frequency (rad/s)", ylabel="Density (m² s)", title=plain(name))
        right.plot(tail["barrier_m"], tail["share_above"], label="simulated")
        if tail["exact_share_above"].notna().any():
            right.plot(tail["barrier_m"], tail["exact_share_above"], color=COLOURS[1], ls="--", label="exact")
        right.set(yscale="log" if len(tail) else "linear", xlabel="Level (m)", ylabel="Share of the time above (–)")
        right.legend()
    return figure


@drawing(FIGURES, "Spectrum of the ground's acceleration", "ground_spectrum")
def ground_spectrum(spectrum: pd.DataFrame) -> Figure:
    """One-sided, at the lines of the simulation. That of a record has a band of one standard error."""
    figure, panel = new_figure(height_in=2.4)
    frequency_rad_s, density, error = (
        spectrum[name] for name in ("frequency_rad_s", "density_m2_s3", "standard_error")
    )
    panel.plot(frequency_rad_s, density, marker="." if len(spectrum) <= 100 else "")
    panel.fill_between(frequency_rad_s, density - error, density + error, alpha=0.2, lw=0)
    panel.set(xlabel="Frequency (rad/s)", ylabel="Density (m²/s³)", xlim=(0, None))
    panel.set_ylim(0, 1.1 * (density + error).max())
    return figure
