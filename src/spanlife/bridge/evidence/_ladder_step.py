"""The ladder of refinements (Sanio, section 7.5): the life at mean values as one refinement after another is added.

What a rung gains depends on the rungs before it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, Self

import numpy as np
import pandas as pd

from spanlife._fast.life._model import LifeModel, Resolution
from spanlife.bridge._bridge import Bridge
from spanlife.bridge._inputs import GRADIENTS, updated
from spanlife.bridge.climate._field_model import FieldInputs
from spanlife.bridge.climate._keys import Gradients
from spanlife.bridge.climate._temperature_step import temperature_tables, weather_years
from spanlife.bridge.code_check._code_values import frequent_gradients_k
from spanlife.bridge.code_check._design_values import CaseValues, DesignValues
from spanlife.bridge.code_check._keys import Verification
from spanlife.bridge.code_check._step import design_model
from spanlife.bridge.damage._spectrum_method import spectrum_model
from spanlife.bridge.evidence._keys import Ladder
from spanlife.bridge.evidence._kinds import KINDS
from spanlife.bridge.evidence._messages import Say
from spanlife.bridge.structure._losses import loss_table
from spanlife.bridge.traffic._step import bridge_traffic
from spanlife.case._base import CasePart
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, Workload, step

Change = Callable[[str, LifeModel], LifeModel]  # of a joint's model
_CODE_LORRIES = {"long-distance": 2e6, "medium-distance": 0.5e6, "local": 0.125e6}  # EN 1991-2, Table 4.5: a slow lane


class LadderInputs(CasePart):
    """The case as it is given: the ladder adds the measurements itself."""

    bridge: Bridge
    gradients: Gradients | None
    ladder: Ladder
    verification: Verification | None
    field: FieldInputs | None

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        return super().of(case, ladder=case.monitoring.ladder, field=case.temperature.weather and FieldInputs.of(case))


def _resources(work: Workload) -> Resources:
    return Resources(0.2 * weather_years(work) + work.case.life_models, 20 * weather_years(work))


@step(
    "ladder",
    stage="monitoring",
    when=lambda case: case.monitoring,
    reads=["life", *GRADIENTS, "updates", "calibration", "weather"],
    writes=["ladder"],
    resources=_resources,
    figures=["spanlife.bridge.evidence._figures:FIGURES", *(kind.code(kind.figures) for kind in KINDS if kind.figures)],
)
def ladder_tables(inputs: LadderInputs, tables: Tables, context: Context) -> Tables:
    rungs = list(_rungs(inputs, tables, replace(context, notes=Notes()), context.notes))
    other_methods = tables["life"].query("method != 'spectrum'").groupby("method", sort=False)
    rungs += [(f"{method} method", method, rows) for method, rows in other_methods]
    frames = [
        rows[["joint", "damage", "life_years"]].assign(rung=number, step=step, method=method)
        for number, (step, method, rows) in enumerate(rungs)
    ]
    joints = list(inputs.bridge.joints)
    table = pd.concat(frames).sort_values("joint", kind="stable", key=lambda names: names.map(joints.index))
    before = table.groupby("joint")["life_years"].shift()
    table["factor"] = (table["life_years"] / before).where(np.isfinite(before) & (before > 0))
    return {"ladder": table.assign(extrapolated=table["life_years"] > inputs.bridge.horizon_years)}


def _rungs(
    inputs: LadderInputs, tables: Tables, quiet: Context, notes: Notes
) -> Iterator[tuple[str, str, pd.DataFrame]]:
    gradients = inputs.gradients
    final = {name: tables[name] for name in GRADIENTS if name in tables}
    calibrated = len(tables.get("calibration", ())) > 0
    climate = dict(temperature_tables(inputs.field, tables, quiet)) if calibrated else final

    standing = len(inputs.bridge.phases) if inputs.ladder.phases == "throughout" else 0

    def rung(step: str, bridge: Bridge, phases: int = standing) -> tuple[str, str, pd.DataFrame]:
        bridge = bridge.model_copy(update={"phases": bridge.phases[:phases]})
        return step, "spectrum", _lives(bridge, gradients, climate, quiet)

    bridge = inputs.bridge
    as_built = bridge.model_copy(update={"phases": bridge.phases[:standing]})
    given = inputs.verification
    if given:
        yield "the code check", "spectrum", _code_lives(as_built, given, gradients, climate, quiet)
        if given.gradients == "code":
            frequent_k = CaseValues(bridge, given, quiet.notes).gradients_k
            yield "mean values", "spectrum", _worst_constant(as_built, frequent_k, quiet)
        yield rung("the site's gradients" if given.gradients == "code" else "mean values", bridge)
    else:
        code_bridge, constants = _code_assumptions(as_built, inputs.ladder, notes)
        yield "code assumptions", "spectrum", _worst_constant(code_bridge, constants, quiet)
        yield rung("the site's gradients", code_bridge)
        yield rung("the case's lorries", bridge)
    labels = {kind.key: kind.label for kind in KINDS}
    for block, changes in tables["updates"].groupby("block", sort=False) if "updates" in tables else ():
        bridge = updated(bridge, changes)
        yield rung(labels[block], bridge)
    climate = final
    if calibrated:
        yield rung(labels["sensors"], bridge)
    for number, phase in enumerate(bridge.phases[standing:], standing + 1):
        yield rung(f"{phase.name or f'phase {number}'}, from {phase.from_year}", bridge, number)


def _code_assumptions(bridge: Bridge, ladder: Ladder, notes: Notes) -> tuple[Bridge, Sequence[float]]:
    """Give the first rung of a case with no code check: the code's lorries and gradients, at mean values."""
    slow_lane = _CODE_LORRIES.get(str(bridge.traffic.mix).removeprefix("guideline-"), 2e6)
    lorries = ladder.lorries_per_year or slow_lane * bridge.traffic.slow_lanes()
    traffic = bridge.traffic.model_copy(update={"model": "flm3", "mix": None, "lorries_per_year": lorries})
    constants = frequent_gradients_k(bridge.section) if ladder.gradient_k is None else [ladder.gradient_k]
    if len(constants) == 1:
        notes.add(Say.ladder_start(lorries=lorries, gradient_k=constants[0]))
    else:
        notes.add(Say.ladder_start_with_two(lorries=lorries, first_k=constants[0], second_k=constants[1]))
    return bridge.model_copy(update={"traffic": traffic}), constants


def _code_lives(
    bridge: Bridge, given: Verification, gradients: Gradients | None, climate: Tables, quiet: Context
) -> pd.DataFrame:
    """Compute the code's damage sum of each joint's tendons, and the life in which it reaches 1."""

    def designed(name: str, model: LifeModel) -> LifeModel:
        values = DesignValues(bridge, name, model.joint, given, quiet.notes)
        return design_model(model, values, on_site=given.gradients == "site")

    if given.gradients == "site":
        return _lives(bridge, gradients, climate, quiet, designed)
    return _worst_constant(bridge, CaseValues(bridge, given, quiet.notes).gradients_k, quiet, designed)


def _worst_constant(
    bridge: Bridge, gradients_k: Sequence[float], quiet: Context, change: Change | None = None
) -> pd.DataFrame:
    tried = pd.concat([_lives(bridge, [(gradient_k, 1.0)], {}, quiet, change) for gradient_k in gradients_k])
    return tried.groupby("joint", as_index=False, sort=False).agg({"damage": "max", "life_years": "min"})


def _lives(
    bridge: Bridge, gradients: Gradients | None, climate: Tables, quiet: Context, change: Change | None = None
) -> pd.DataFrame:
    """Compute the life of each joint's tendons by the spectrum method. It ends where there is no equilibrium."""
    tables = bridge_traffic(bridge, quiet)
    rows = []
    for name, joint in bridge.joints.items():
        joint_tables = {**tables, **climate, "losses": loss_table(bridge, name, quiet.notes)}
        model = spectrum_model(bridge, name, gradients, joint_tables, quiet.notes).model
        resolution = Resolution(steps_per_year=2, layers=tuple(range(len(joint.tendons))))
        model = replace(change(name, model) if change else model, resolution=resolution)
        lives = model.run(np.array([float(bridge.horizon_years)]))
        rows.append((name, lives.damage[-1, 0], lives.life_years[0]))
    return pd.DataFrame(rows, columns=["joint", "damage", "life_years"])
