"""The losses of a joint's prestress, from the case's table or model."""

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.structure._messages import Say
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
            notes.add(Say.loss_stays(per_cent=100 * table_losses[-1], years=table_years[-1]))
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
    values = Say.loss_values(
        strength_mpa=strength_mpa,
        size_m=model.concrete.notional_size_m,
        concrete_mpa=concrete_mpa,
        steel_mpa=prestress.steel_stress_mpa[0],
        tensile_mpa=model.tensile_strength_mpa,
        relaxation_class=model.relaxation_class,
    )
    notes.add(values, name)
    if not 0.0 <= concrete_mpa <= LINEAR_CREEP * strength_mpa:
        notes.add(Say.nonlinear_creep(concrete_mpa=concrete_mpa), name)
    for key, (low, high) in _b3.VALID.items() if isinstance(model.concrete, _b3.B3) else ():
        value = getattr(model.concrete, key)
        if not low <= value <= high:
            notes.add(Say.outside_b3(key=key, low=low, high=high, value=value))
    return Losses(*(part[:, 0] for part in model.losses(prestress, days)))
