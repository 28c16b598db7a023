"""The calculation sheet of the governing joint: one row worked in full, all rows, and the way on to the history."""

import math
from collections.abc import Iterable

import pandas as pd

from spanlife._base._numbers import number
from spanlife.report._listing import Listing, listing
from spanlife.report._words import Tables

_MOMENTS = {
    "permanent_knm": "Permanent moment",
    "secondary_knm": "Secondary moment, after the loss",
    "measures_knm": "Moment of later measures",
    "thermal_knm": "Thermal moment",
    "lorry_knm": "Lorry",
    "moment_knm": "Sum, the moment on the joint",
}


def sheet_listings(tables: Tables, joint: str) -> list[Listing]:
    sheet, planes, forces, split = (
        tables[name][tables[name]["joint"] == joint]
        for name in ("sheet", "sheet_planes", "sheet_forces", "history_split")
    )
    row = sheet.set_index("row", drop=False).loc[planes["row"].iloc[0]]
    balances = [_balance(plane, forces[forces["end"] == plane["end"]]) for _, plane in planes.iterrows()]
    spectrum = tables["life"].query("joint == @joint and method == 'spectrum'")["damage"].item()
    history = [_to_history(split, sheet)] if len(split) else []
    return [_worked_row(row, planes), *balances, *history, _all_rows(sheet, spectrum)]


def _fixed(values: Iterable[float], form: str) -> list[str]:
    return ["" if math.isnan(value) else format(value, form) for value in values]


def _worked_row(row: pd.Series, planes: pd.DataFrame) -> Listing:
    range_mpa = row["stress_high_mpa"] - row["stress_low_mpa"]
    slope = row["k1"] if range_mpa >= row["knee_range_mpa"] else row["k2"]
    endured = row["knee_cycles"] * (row["knee_range_mpa"] / range_mpa) ** slope if range_mpa else math.inf
    caption = (
        f"The row that does most damage to tendon layer {row['layer']} of joint {row['joint']}: lorry {row['lorry']} "
        f"from {row['from_year']} to {row['to_year']}, under a gradient of {row['gradient_k']:.2f} K. It is solved at "
        f"{row['solved_at_year']:.1f}, when {100 * planes['loss'].iloc[0]:.2f} % of the prestress is lost. The two "
        f"balances below give the layer's stresses, {row['stress_low_mpa']:.2f} and {row['stress_high_mpa']:.2f} MPa, "
        f"and so a range of {range_mpa:.2f} MPa. N = {row['knee_cycles']:,.0f} · ({row['knee_range_mpa']:g} / "
        f"{range_mpa:.2f})^{slope:g} = {endured:.4g}, and the damage is {row['cycles']:,.0f} / N = "
        f"{row['damage']:.4g}. From sheet_planes.parquet."
    )
    rows = [[f"{label}, kNm", *_fixed(planes[key], ",.1f")] for key, label in _MOMENTS.items() if planes[key].any()]
    rows += [[f"Strain at the {edge}, ‰", *_fixed(1e3 * planes[f"{edge}_strain"], ".5f")] for edge in ("top", "bottom")]
    return Listing(f"Row {row['row']}, worked in full", caption, ["", "Least moment", "Greatest moment"], rows)


def _balance(plane: pd.Series, forces: pd.DataFrame) -> Listing:
    moment_knm = forces["force_kn"] * forces["depth_m"]
    columns = {
        "Part": [*forces["part"], "Sum"],
        "Law": [*forces["law"], ""],
        "Area, m²": [*_fixed(forces["area_m2"], ".6f"), ""],
        "Strain, ‰": [*_fixed(1e3 * forces["strain"], ".5f"), ""],
        "Stress, MPa": [*_fixed(forces["stress_mpa"], ".2f"), ""],
        "Force, kN": _fixed([*forces["force_kn"], round(forces["force_kn"].sum(), 1) + 0.0], ",.1f"),
        "Depth, m": [*_fixed(forces["depth_m"], ".4f"), ""],
        "Moment, kNm": _fixed([*moment_knm, moment_knm.sum()], ",.1f"),
    }
    caption = (
        f"The strain is linear over the height of {plane['height_m']:g} m. The forces must add up to zero, and "
        f"their moments about the top to {plane['moment_knm']:,.1f} kNm. Concrete takes no tension, and follows "
        "Sanio (2-25). Its row gives the compressed area, the most compressed fibre and the depth of the resultant. "
        "From sheet_forces.parquet."
    )
    return listing(f"Balance under the {'least' if plane['end'] == 'low' else 'greatest'} moment", caption, columns)


def _to_history(split: pd.DataFrame, sheet: pd.DataFrame) -> Listing:
    layer, of_sheet = split["layer"].iloc[0], sheet["layer"].iloc[0]
    start = "The first row is the sum of the sheet." if layer == of_sheet else f"The sheet is of layer {of_sheet}."
    columns = {
        "With": split["step"],
        "Factor": map(number, split["factor"]),
        "Damage at the horizon": [number(value, 4) for value in split["damage"]],
        "Standard error": [number(value, 2) for value in split["standard_error"]],
    }
    caption = (
        f"For tendon layer {layer}. {start} Each further row adds one effect, and the last is the history method. From "
        "history_split.parquet."
    )
    return listing("From the sheet to the history method", caption, columns)


def _all_rows(sheet: pd.DataFrame, spectrum_damage: float) -> Listing:
    columns = {
        "Row": sheet["row"],
        "Years": [f"{row.from_year}–{row.to_year}" for row in sheet.itertuples()],
        "Gradient, K": _fixed(sheet["gradient_k"], ".2f"),
        "Lorry (lanes)": [f"{row.lorry} ({row.lanes})" for row in sheet.itertuples()],
        "Least, kNm": _fixed(sheet["moment_low_knm"], ",.0f"),
        "Greatest, kNm": _fixed(sheet["moment_high_knm"], ",.0f"),
        "Lower, MPa": _fixed(sheet["stress_low_mpa"], ".2f"),
        "Upper, MPa": _fixed(sheet["stress_high_mpa"], ".2f"),
        "Cycles": _fixed(sheet["cycles"], ",.0f"),
        "Damage": [f"{value:.3e}" for value in sheet["damage"]],
    }
    caption = (
        f"Joint {sheet['joint'].iloc[0]}, tendon layer {sheet['layer'].iloc[0]}. The {len(sheet)} rows add up to "
        f"{sheet['damage'].sum():.4g}; the spectrum method gives {spectrum_damage:.4g}. Each row is solved at one time "
        "and one gradient. These are selected to give the same damage as the row's whole period and gradient class. "
        + ("Cycles below the endurance limit are left out. " if sheet["harmless_cycles"].any() else "")
        + "sheet.parquet has every joint, and 'spanlife export' writes it to xlsx with live formulas."
    )
    return listing("Period by gradient class by lorry", caption, columns)
