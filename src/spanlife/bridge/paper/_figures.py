"""Counterparts of the dissertation's main figures, by its numbers: SVG and PDF, each with its tables beside it."""

from collections import ChainMap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spanlife.bridge.reliability._variable_words import in_words
from spanlife.report._style import Drawing, legend_beside, new_figure, plain
from spanlife.report._words import Tables

_MOMENT, _YEARS, _DAMAGE = "Added moment (kNm)", "Service years", "Damage at the horizon (–)"
_PANELS = {  # x, y, and their scales
    "modulus": (_YEARS, "Modulus (MPa)", "linear", "linear"),
    "stress": (_MOMENT, "Tendon stress (MPa)", "linear", "linear"),
    "difference": (_MOMENT, "Change of stress (MPa)", "linear", "linear"),
    "range": (_YEARS, "Stress range (MPa)", "linear", "linear"),
    "damage": (_YEARS, "Damage (–)", "linear", "log"),
    "shares": ("Gradient (K)", "Share (%)", "linear", "linear"),
    "life": ("Permanent moment (kNm)", "Life (years)", "linear", "log"),
    "ratio": ("Change of the parameter (%)", "Factor on the life (–)", "linear", "log"),
    "sampled": ("Factor (–)", "Life (years)", "linear", "log"),
    "histogram": (_DAMAGE, "Samples in the class (%)", "log", "linear"),
    "cumulative": (_DAMAGE, "Samples below (%)", "log", "linear"),
}
_SAMPLED_AS = {  # the other variables are factors
    "prestrain": "Strain (–)",
    "tendon_modulus": "Modulus (MPa)",
    "tendon_area": "Area in layer 1 (mm²)",
    "tendon_depth": "Depth of layer 1 (m)",
    "sn_knee_range": "Range at the knee (MPa)",
    "sn_k1": "Exponent (–)",
    "sn_k2": "Exponent (–)",
    "concrete_strength": "Strength (MPa)",
    "hardening_s": "Coefficient s (–)",
    "part_width": "Width (m)",
    "joint_position": "x (m)",
    "permanent_moment": "Moment (kNm)",
    "secondary_moment": "Moment (kNm)",
    "traffic_growth": "Growth a year",
    "miner_limit": "Damage (–)",
    "gradient": "Shift (K)",
}
_STYLES: dict[str, dict[str, str]] = {
    "sampled": {"ls": "", "marker": "."},
    "histogram": {"drawstyle": "steps-mid"},
    "shares": {"drawstyle": "steps-mid", "marker": "."},  # a single gradient makes no line
}
_STUDIES = {
    "4.14": ("hardening", "Hardening of the concrete, and the moment-stress curve at constant losses"),
    "4.19": ("losses", "Losses shift the moment-stress curve and raise each lorry's range"),
    "4.21": ("scenarios", "Damage with growing and with constant losses"),
    "4.31": ("moment", "Which gradients do the damage, and the life over the permanent moment"),
    "4.34": ("one-at-a-time", "One parameter at a time, at the least and at the greatest gradient"),
    "4.35": ("shifts", "What the tendons' initial prestress, modulus and level do to the moment-stress curve"),
    "4.36": ("alone", "The life with one random variable, for the six that matter most"),
    "4.37": ("distribution", "The distribution of the damage"),
    "5.12": ("measured", "The distribution of the damage before and after measuring"),
}
_REPORTED = {
    "4.12": "gradient-series",
    "4.13": "gradient-histogram",
    "6.5": "screening",
    "6.7": "sobol-convergence",
    "6.12": "sobol-indices",
    "6.14": "value-of-measuring",
    "7.12": "strain-record",
    "7.14": "ladder",
}
_SUPPLEMENT = {  # with no number in the dissertation; they need neither weather nor scatter
    "S1": "elevation",
    "S2": "section",
    "S3": "influence-line",
    "S4": "moment-stress",
    "S5": "losses-and-traffic",
    "S6": "damage-by-gradient",
    "S7": "damage-by-layer",
    "S8": "life-by-base-moment",
}


def _draw_study(points: pd.DataFrame) -> Figure:
    groups = points.replace([np.inf, -np.inf], np.nan).groupby("panel", sort=False)
    columns = 3 if len(groups) % 3 == 0 else 2
    rows = -(-len(groups) // columns)
    figure, panels = new_figure(rows, columns, height_in=2.5 * rows, squeeze=False)
    for axes, (name, panel) in zip(panels.flat, groups, strict=False):
        kind, _, title = name.partition(":")
        x, y, xscale, yscale = _PANELS[kind]
        x = _SAMPLED_AS.get(title.partition(".")[0], x) if kind == "sampled" else x
        for series, line in panel.groupby("series", sort=False):
            label = plain(in_words(series) if kind == "ratio" else series)
            axes.plot(line["x"], line["y"], label=label, **_STYLES.get(kind, {}))
        yscale = yscale if (panel["y"] > 0).any() else "linear"
        axes.set(title=plain(in_words(title)), xlabel=x, ylabel=y, xscale=xscale, yscale=yscale)
        if kind in ("ratio", "range") and axes is panels.flat[-1]:
            legend_beside(axes)
        elif panel["series"].nunique() > 1 and kind != "ratio":
            axes.legend()
    for axes in panels.flat[len(groups) :]:
        axes.remove()
    return figure


def paper_figures(drawings: list[Drawing], tables: Tables) -> tuple[dict[str, Drawing], Tables]:
    """Choose the figures that the case has, by the dissertation's numbers, and add the tables of its studies."""
    known = {item.name: item for item in drawings}
    studies = {}
    chosen = {number: known[name] for number, name in _REPORTED.items() if name in known}
    for number, (name, title) in _STUDIES.items() if "parameter_studies" in tables else ():
        table = f"{name}_study" if name in tables else name  # it must not hide a table that another figure draws
        studies[table] = tables["parameter_studies"].query("study == @name")
        chosen[number] = Drawing(name, title, "By the spectrum method, for the governing layer.", (table,), _draw_study)
    chosen = dict(sorted(chosen.items(), key=lambda item: tuple(map(int, item[0].split(".")))))
    chosen |= {number: known[name] for number, name in _SUPPLEMENT.items()}
    return chosen, ChainMap(studies, tables)  # type: ignore[arg-type]
