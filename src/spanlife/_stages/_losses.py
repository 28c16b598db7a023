"""The losses of a joint's prestress, by the way that the case chooses."""

import numpy as np
import pandas as pd

from spanlife._arrays import Floats
from spanlife._errors import InputError
from spanlife._notes import Notes
from spanlife.case._bridge import Bridge
from spanlife.case._materials import B3_KEYS
from spanlife.structure import _b3, _en1992
from spanlife.structure._concrete import age_days
from spanlife.structure._losses import Losses, Prestress, b3_losses, en1992_losses

_LINEAR_CREEP = 0.45  # of the strength


def loss_table(bridge: Bridge, name: str, notes: Notes) -> pd.DataFrame:
    """Dense enough for straight lines between the rows."""
    horizon, rows = bridge.horizon_years, bridge.prestress_loss.table
    years = np.unique([0.0, *np.geomspace(1e-4, horizon, 600), *np.arange(horizon + 1.0)])
    if rows:
        given_years, given = np.array(rows).T
        years = np.unique([0.0, *given_years[given_years < horizon], horizon])
        parts, total = Losses(*np.full((3, len(years)), np.nan)), np.interp(years, given_years, given)
        if given_years[-1] < horizon:
            notes.assume(
                f"The loss stays at {100 * given[-1]:g} % after the table's last row, {given_years[-1]:g} years."
            )
    else:
        parts = _modelled(bridge, name, age_days(years), notes)
        total = np.sum(parts, axis=0)
    parts, total = Losses(*bridge.prestress_loss.scale * np.array(parts)), bridge.prestress_loss.scale * total
    if total.max() > 0.95:
        raise InputError(
            f"prestress_loss: joint {name} loses {100 * total.max():.0f} % of its prestress. Check the prestrain."
        )
    return pd.DataFrame({"joint": name, "service_years": years, "loss": total, **parts._asdict()})


def _concrete_and_climate(bridge: Bridge) -> tuple[float, dict[str, float]]:
    """The strength is the mean over the section."""
    given, section = bridge.prestress_loss, bridge.build_section()
    areas_m2 = [part.shape_m.area for part in section.parts]
    strength_mpa = np.average(
        [section.concretes[part.concrete].strength_mpa for part in section.parts], weights=areas_m2
    )
    size_m = given.notional_size_m or 2.0 * sum(areas_m2) / section.perimeter_m
    return float(strength_mpa), {"notional_size_m": size_m} | given.model_dump(
        include={"relative_humidity", "drying_from_days"}
    )


def b3_model(bridge: Bridge) -> _b3.B3:
    strength_mpa, climate = _concrete_and_climate(bridge)
    return _b3.B3(strength_mpa, **bridge.prestress_loss.model_dump(include=set(B3_KEYS)), **climate)


def _modelled(bridge: Bridge, name: str, days: Floats, notes: Notes) -> Losses:
    given, steel, joint, section = (
        bridge.prestress_loss,
        bridge.prestressing_steel,
        bridge.joints[name],
        bridge.build_section(),
    )
    strength_mpa, climate = _concrete_and_climate(bridge)
    size_m = climate["notional_size_m"]
    moment_knm = joint.permanent_moment_knm + joint.secondary_moment_knm
    prestress = Prestress.of(section, [layer.build() for layer in joint.tendons], steel.modulus_mpa, moment_knm)

    tensile_mpa = steel.tensile_strength_mpa or steel.proof_strength_mpa / 0.9
    steel_class = given.relaxation_class or _en1992.nearest_relaxation_class(given.relaxation_1000h)
    stress_ratio = min(prestress.steel_stress_mpa / tensile_mpa, 1.0)
    relaxed = _en1992.relaxation(days - given.stressed_at_days, given.relaxation_1000h, steel_class, stress_ratio)
    notes.assume(
        f"Losses use a mean strength of {strength_mpa:.1f} MPa, a notional size of {size_m:.3f} m, a concrete stress "
        f"of {prestress.concrete_stress_mpa:.2f} MPa at the tendons' resultant, a steel stress of "
        f"{prestress.steel_stress_mpa:.0f} MPa, a tensile strength of {tensile_mpa:.0f} MPa and relaxation class "
        f"{steel_class}.",
        name,
    )
    if not 0.0 <= prestress.concrete_stress_mpa <= _LINEAR_CREEP * strength_mpa:
        notes.warn(
            f"The concrete stress at the tendons, {prestress.concrete_stress_mpa:.1f} MPa in compression, is outside "
            "the range of linear creep, so the losses are unreliable. Give them as a table.",
            name,
        )
    if given.model == "en1992":
        return en1992_losses(
            _en1992.En1992(strength_mpa, given.cement_class, **climate),
            prestress,
            days,
            given.stressed_at_days,
            relaxed,
        )
    model = b3_model(bridge)
    for key, (low, high) in _b3.VALID.items():
        if not low <= getattr(model, key) <= high:
            notes.warn(f"Model B3 holds for {key} from {low:g} to {high:g}; here it is {getattr(model, key):g}.")
    return b3_losses(model, prestress, days, given.stressed_at_days, relaxed)
