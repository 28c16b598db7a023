"""The losses of a joint's prestress, by the way that the case chooses."""

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife.bridge._bridge import Bridge
from spanlife.report._notes import Notes
from spanlife.structure import _b3
from spanlife.structure._concrete import age_days
from spanlife.structure._losses import LINEAR_CREEP, Losses, Prestress


def loss_table(bridge: Bridge, name: str, notes: Notes) -> pd.DataFrame:
    """Tabulate a joint's losses over the service years, densely enough for straight lines between the rows."""
    horizon, rows = bridge.horizon_years, bridge.prestress_loss.table
    years = np.unique([0.0, *np.geomspace(1e-4, horizon, 600), *np.arange(horizon + 1.0)])
    if rows:
        table_years, table_losses = np.array(rows).T
        years = np.unique([0.0, *table_years[table_years < horizon], horizon])
        total = bridge.loss_scale(name) * np.interp(years, table_years, table_losses)
        parts = Losses(*np.full((3, len(years)), np.nan))
        if table_years[-1] < horizon:
            notes.assume(
                f"The loss stays at {100 * table_losses[-1]:g} % after the table's last row, {table_years[-1]:g} years."
            )
    else:
        parts = _modelled_losses(bridge, name, age_days(years), notes)
        total = np.sum(parts, axis=0)
    if total.max() > 0.95:
        raise InputError(
            f"prestress_loss: joint {name} loses {100 * total.max():.0f} % of its prestress. Check the prestrain."
        )
    return pd.DataFrame({"joint": name, "service_years": years, "loss": total, **parts._asdict()})


def _modelled_losses(bridge: Bridge, name: str, days: Floats, notes: Notes) -> Losses:
    joint, model = bridge.joints[name], bridge.build_loss_model(name)
    assert model
    tendons, steel = [layer.build() for layer in joint.tendons], bridge.prestressing_steel
    lasting_knm = joint.permanent_knm + joint.secondary_knm
    prestress = Prestress.of(
        bridge.build_section(joint.section), tendons, steel.modulus_mpa, lasting_knm, joint.normal_force_kn
    )
    strength_mpa, concrete_mpa = prestress.strength_mpa[0], prestress.concrete_stress_mpa[0]
    notes.assume(
        f"Losses use a mean strength of {strength_mpa:.1f} MPa, a notional size of "
        f"{model.concrete.notional_size_m:.3f} m, a concrete stress of {concrete_mpa:.2f} MPa at the tendons' "
        f"resultant, a steel stress of {prestress.steel_stress_mpa[0]:.0f} MPa, a tensile strength of "
        f"{model.tensile_strength_mpa:.0f} MPa and relaxation class {model.relaxation_class}.",
        name,
    )
    if not 0.0 <= concrete_mpa <= LINEAR_CREEP * strength_mpa:
        notes.alarm(
            f"The concrete stress at the tendons, {concrete_mpa:.1f} MPa in compression, is outside "
            "the range of linear creep, so the losses are unreliable. Give them as a table.",
            name,
        )
    for key, (low, high) in _b3.VALID.items() if isinstance(model.concrete, _b3.B3) else ():
        if not low <= (value := getattr(model.concrete, key)) <= high:
            notes.warn(f"Model B3 holds for {key} from {low:g} to {high:g}; here it is {value:g}.")
    return Losses(*(part[:, 0] for part in model.losses(prestress, days)))
