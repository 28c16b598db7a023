"""Step `sheet`: the spectrum damage of each joint's governing layer, in rows that a checker can retrace."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats, Integers
from spanlife._base._message import Severity
from spanlife._fast.life._condensed import Loads, Period, condense
from spanlife._fast.life._forces import section_forces
from spanlife._fast.life._model import LifeModel
from spanlife._fast.life._stress import stresses
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.damage._life_models import BridgeInputs, model_from, rows_of
from spanlife.bridge.sheet._messages import Say
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._sn_curve import SNCurve, cycle_damage, has_endurance_limit, local_slope, slopes
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, step

_MOST_ROWS, _ROWS_OF_A_JOINT = 400, 100  # joints share the first, but each may have the second
_MOST_CLASSES = 12
_CLASS_WIDTHS_K = (0.5, 1.0, 2.0, 3.0, 5.0, 10.0, 20.0, np.inf)
_PERIOD_YEARS = (5, 10, 20, 25, 50, 100, 200, 500, 10_000)
_ALLOWED_GAP = 0.02


@step(
    "sheet",
    stage="damage",
    reads=["influence", "lorry_moments", "losses", "cycles", "life", "damage", "updates"],
    writes=["sheet", "sheet_planes", "sheet_forces"],
    resources=lambda work: Resources(0.1 * work.case.life_models, 200),
)
def sheet_tables(inputs: BridgeInputs, tables: Tables, context: Context) -> Tables:
    bridge = inputs.bridge
    sheets, planes, forces = [], [], []
    for _, life in tables["life"].query("method == 'spectrum'").iterrows():
        name = life["joint"]
        model = model_from(bridge, rows_of(tables["cycles"], name).query("method == 'spectrum'"), tables)
        sheet = pd.concat(_periods(bridge, model, life, tables), ignore_index=True)
        sheet = sheet.loc[sheet["damage"].nlargest(_MOST_ROWS).index.sort_values()]
        _note_gap(name, sheet["damage"].sum(), life["damage"], context.notes)
        sheets.append(sheet.assign(row=np.arange(len(sheet)) + 1))
        row = sheets[-1].loc[sheet["damage"].idxmax()]
        years = row["solved_at_year"] - bridge.opened
        for plane in _strain_planes(model.at(years).joint, years, row):
            planes.append(plane)
            each = section_forces(model.at(years).joint, years, plane["top_strain"], plane["bottom_strain"])
            forces += [{"joint": name, "end": plane["end"], **force._asdict()} for force in each]
    return {"sheet": pd.concat(sheets), "sheet_planes": pd.DataFrame(planes), "sheet_forces": pd.DataFrame(forces)}


def _periods(bridge: Bridge, model: LifeModel, life: pd.Series, tables: Tables) -> Iterator[pd.DataFrame]:
    """Yield the rows of each period. Periods are as short, and classes as narrow, as the number of rows allows."""
    name, layer, curve = life["joint"], life["layer"] - 1, model.joint.layer_curves[life["layer"] - 1]
    lorries = [_distinct_lorries(rows) for _, rows in rows_of(tables["lorry_moments"], name).groupby("phase")]
    cuts = {0, bridge.assessed - bridge.opened, *(int(phase.joint.from_years) for phase in model.phases)}
    room = max(_MOST_ROWS // len(bridge.joints), _ROWS_OF_A_JOINT) // max(map(len, lorries))
    classes = int(np.clip(room // (len(cuts) + 1), 1, _MOST_CLASSES))
    loads = [_loads(phase, kinds, classes) for phase, kinds in zip(model.phases, lorries, strict=True)]
    room //= max(each.group.max() + 1 for each in loads)
    for length in _PERIOD_YEARS:
        starts = sorted(
            year for year in {*cuts, *range(0, bridge.horizon_years, length)} if year < bridge.horizon_years
        )
        if len(starts) <= room:
            break
    so_far = rows_of(tables["damage"], name).query("method == 'spectrum' and layer == @layer + 1")

    def limit_mpa(years: Floats) -> Floats:
        """The endurance limit. By the consistent rule it falls as the damage grows, Sanio (2-18)."""
        damage = np.interp(years, so_far["service_years"], so_far["damage"]) * (curve.miner == "consistent")
        intact = np.maximum(1.0 - damage / life["miner_limit"], 0.0)
        return has_endurance_limit(curve) * curve.knee_range_mpa * intact ** (1.0 / (curve.k1 - 1.0))

    for start, end in pairwise([*starts, bridge.horizon_years]):
        phase = bridge.phase_in(bridge.opened + start)
        joint = model.phases[phase].joint
        period = condense(joint, layer, loads[phase], start, end, limit_mpa)
        when = {"joint": name, "layer": layer + 1, "row": 0, "from_year": bridge.opened + start}
        when |= {"to_year": bridge.opened + end, "solved_at_year": bridge.opened + period.service_years}
        yield pd.DataFrame(when | _columns(joint, layer, loads[phase], lorries[phase], period))


def _distinct_lorries(moments: pd.DataFrame) -> pd.DataFrame:
    """List each lorry once for all lanes in which it causes the same moments. `places` are its rows in `moments`."""
    moments = moments.reset_index(drop=True).assign(place=np.arange(len(moments)))
    same = moments.groupby([moments["lorry"], moments["least_knm"].round(3), moments["greatest_knm"].round(3)])
    kinds = same.agg(lanes=("lane", lambda lanes: ", ".join(map(str, lanes))), places=("place", list))
    return kinds.reset_index()


def _loads(model: LifeModel, lorries: pd.DataFrame, most_classes: int) -> Loads:
    crossings = sum(map(len, lorries["places"]))  # of all lanes and lorries, under each gradient
    gradient_k = model.joint.acting_gradient_k(model.cycles.gradient_k[::crossings, 0])
    order = np.argsort(gradient_k)
    shares = model.cycles.per_year[:, 1].reshape(-1, len(gradient_k), crossings)[:, order]
    shares = np.stack([shares[..., places].sum(axis=-1) for places in lorries["places"]], axis=-1)
    moments_knm = lorries[["least_knm", "greatest_knm"]].to_numpy()
    return Loads(gradient_k[order], _classes(gradient_k[order], most_classes), moments_knm, shares)


def _classes(gradient_k: Floats, most: int) -> Integers:
    groupings = [np.arange(len(gradient_k))]
    groupings += [np.unique(np.floor(gradient_k / width_k), return_inverse=True)[1] for width_k in _CLASS_WIDTHS_K]
    return next(group for group in groupings if group.max() < most)


def _columns(joint: Joint, layer: int, loads: Loads, lorries: pd.DataFrame, period: Period) -> dict[str, object]:
    group, lorry = np.indices(period.cycles.shape).reshape(2, -1)
    thermal_knm = joint.per_kelvin_knm(period.service_years) * period.gradient_k[group]
    added_knm = thermal_knm[:, None] + loads.lorries_knm[lorry]
    state = stresses(joint, np.array([period.service_years]), added_knm.ravel())
    curve = joint.layer_curves[layer]
    moment_knm, stress_mpa = state.moment_knm.reshape(-1, 2), np.sort(state.tendon_mpa[0, :, layer].reshape(-1, 2))
    range_mpa = np.ptp(stress_mpa, axis=1)
    bounds_k = pd.Series(loads.gradient_k).groupby(loads.group)
    return {
        "gradient_from_k": bounds_k.min().to_numpy()[group],
        "gradient_to_k": bounds_k.max().to_numpy()[group],
        "gradient_k": period.gradient_k[group],
        "lorry": lorries["lorry"].to_numpy()[lorry],
        "lanes": lorries["lanes"].to_numpy()[lorry],
        "base_moment_knm": moment_knm[:, 0] - added_knm[:, 0],
        "thermal_moment_knm": thermal_knm,
        "moment_low_knm": moment_knm[:, 0],
        "moment_high_knm": moment_knm[:, 1],
        "stress_low_mpa": stress_mpa[:, 0],
        "stress_high_mpa": stress_mpa[:, 1],
        "cycles": period.cycles.ravel(),
        "harmless_cycles": period.harmless_cycles.ravel(),
        **_curve_columns(curve, range_mpa),
        "damage": period.cycles.ravel() * cycle_damage(curve, range_mpa, ignores_limit=True),
    }


def _curve_columns(curve: SNCurve, range_mpa: Floats) -> dict[str, object]:
    """Give the curve by its knee and slopes. Of a tabulated curve, each row gets the line on which its range lies."""
    k1, k2 = slopes(curve)
    if not curve.kinks:
        return {"knee_range_mpa": curve.knee_range_mpa, "knee_cycles": curve.knee_cycles, "k1": k1, "k2": k2}
    on_line_mpa = np.maximum(range_mpa, 1e-3)
    slope = local_slope(curve, on_line_mpa)
    knee_cycles = (on_line_mpa / curve.knee_range_mpa) ** slope / cycle_damage(curve, on_line_mpa)
    return {"knee_range_mpa": curve.knee_range_mpa, "knee_cycles": knee_cycles, "k1": slope, "k2": slope}


def _strain_planes(joint: Joint, years: float, row: pd.Series) -> Iterator[dict]:
    """Yield both ends of a row's cycle: what the moment is made of, and the strain plane that carries it."""
    whole_knm = row[["moment_low_knm", "moment_high_knm"]].to_numpy(float)
    state = stresses(joint, np.array([years]), whole_knm - row["base_moment_knm"])
    loss = float(joint.loss(np.array([years]))[0])
    lasting_knm = {
        "permanent_knm": joint.permanent_moment_knm,
        "secondary_knm": joint.secondary_moment_knm * (1 - loss),
    }
    for n, end in enumerate(("low", "high")):
        yield {"joint": row["joint"], "row": row["row"], "end": end, "loss": loss, **lasting_knm} | {
            "measures_knm": round(row["base_moment_knm"] - sum(lasting_knm.values()), 6) + 0.0,
            "thermal_knm": row["thermal_moment_knm"],
            "lorry_knm": whole_knm[n] - row["base_moment_knm"] - row["thermal_moment_knm"],
            "moment_knm": whole_knm[n],
            "top_strain": state.top_strain[0, n],
            "bottom_strain": state.bottom_strain[0, n],
            "height_m": joint.section.height_m,
        }


def _note_gap(name: str, of_sheet: float, of_model: float, notes: Notes) -> None:
    gap = abs(of_sheet - of_model) / (max(of_sheet, of_model) or 1.0)
    notes.add(Say.gap(per_cent=100 * gap), name, Severity.CHECK if gap <= _ALLOWED_GAP else Severity.REMARK)
