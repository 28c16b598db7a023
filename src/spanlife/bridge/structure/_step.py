"""Step `stress`: the section, its losses, and the moment-stress curves over the range that the loads cover."""

import numpy as np
import pandas as pd
import shapely

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife._fast.life._stress import stresses
from spanlife.bridge._bridge import Bridge
from spanlife.bridge._inputs import GRADIENTS
from spanlife.bridge.climate._keys import Gradients
from spanlife.bridge.damage._life_models import BridgeInputs, by_phase, in_phase, joint_from, rows_of
from spanlife.bridge.phases._assumptions import note_countermeasures
from spanlife.bridge.structure._losses import loss_table
from spanlife.bridge.structure._messages import Say
from spanlife.bridge.structure._section_keys import JointSection
from spanlife.fatigue._joint import Joint
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Tables, step


@step(
    "stress",
    stage="stress",
    reads=["influence", "lorry_moments", *GRADIENTS, "updates"],
    writes=["losses", "stress", "joints", "section", "joint_sections", "steel", "elevation"],
    figures=["spanlife.bridge.structure._figures:FIGURES"],
)
def stress_tables(inputs: BridgeInputs, tables: Tables, context: Context) -> Tables:
    bridge, gradients = inputs.bridge, inputs.gradients
    losses = pd.concat([loss_table(bridge, name, context.notes) for name in bridge.joints])
    tables = {**tables, "losses": losses}
    numbers = range(len(bridge.phases) + 1)
    phases = by_phase(_phase_tables(bridge, phase, gradients, tables, context.notes) for phase in numbers)
    for name in bridge.joints:
        joints = [joint_from(bridge, name, tables, phase) for phase in numbers]
        note_countermeasures(bridge, name, joints, context.notes)
    for concrete in bridge.build_section().concretes:
        if concrete.modulus_mpa is None:
            modulus_mpa = concrete.tangent_modulus_mpa(np.array(concrete.strength_mpa))
            context.notes.add(Say.modulus_from_strength(concrete=concrete.name, modulus_mpa=modulus_mpa))
    return {"losses": losses, **phases, **drawing_tables(bridge)}


def _phase_tables(bridge: Bridge, phase: int, gradients: Gradients | None, tables: Tables, notes: Notes) -> Tables:
    phase_tables = in_phase(tables, phase)
    gradient_k = (
        np.array([g for g, share in gradients if share > 0]) if gradients else phase_tables["temperature"]["gradient_k"]
    )
    measures = bridge.measures(phase)
    curves, facts = [], []
    years = np.unique(np.clip([0.0, 1.0, 10.0, bridge.horizon_years], measures.from_years, measures.until_years))
    for name in bridge.joints:
        joint, lorries = joint_from(bridge, name, tables, phase), rows_of(phase_tables["lorry_moments"], name)
        per_kelvin_knm = joint.per_kelvin_knm(measures.until_years)
        thermal_knm = per_kelvin_knm * joint.acting_gradient_k(np.array([gradient_k.min(), gradient_k.max()]))
        acting_knm = thermal_knm.min() + lorries["least_knm"].min(), thermal_knm.max() + lorries["greatest_knm"].max()
        curves.append(_stress_curves(name, joint, years, np.linspace(*acting_knm, 121), notes))
        area_m2, centroid_m, inertia_m4 = map(float, joint.section.properties())
        facts.append(
            {
                "joint": name,
                "area_m2": area_m2,
                "centroid_depth_m": centroid_m,
                "second_moment_m4": inertia_m4,
                "stiffness_mnm2": joint.statics.section.stiffness_mnm2,
                "moment_per_kelvin_knm": per_kelvin_knm,
                "loss_at_horizon": float(joint.loss(np.array([bridge.horizon_years]))[0]),
            }
        )
    return {"stress": pd.concat(curves), "joints": pd.DataFrame(facts)}


def _stress_curves(name: str, joint: Joint, years: Floats, added_knm: Floats, notes: Notes) -> pd.DataFrame:
    state = stresses(joint, years, added_knm)
    if np.isnan(state.top_strain).any():
        time, moment = np.argwhere(np.isnan(state.top_strain))[0]
        raise InputError(
            f"joints.{name}: the section finds no equilibrium under {state.moment_knm[time, moment]:.0f} kNm after "
            f"{years[time]:g} years. Check the moments' signs and units, and the tendons' depths and areas."
        )
    force_kn, moment_knm = np.abs(state.residual_force_kn).max(), np.abs(state.residual_moment_knm).max()
    notes.add(Say.equilibrium(force_kn=force_kn, moment_knm=moment_knm, count=state.top_strain.size), name)
    resting = stresses(joint, years[-1:], np.zeros(1))
    if max(resting.top_strain.max(), resting.bottom_strain.max()) > 0.0:
        notes.add(Say.open_at_rest(years=years[-1]), name)
    time, moment, layer = np.indices(state.tendon_mpa.shape).reshape(3, -1)
    return pd.DataFrame(
        {
            "joint": name,
            "service_years": years[time],
            "layer": layer + 1,
            "added_moment_knm": added_knm[moment],
            "moment_knm": state.moment_knm[time, moment],
            "stress_mpa": state.tendon_mpa.ravel(),
            "top_strain": state.top_strain[time, moment],
            "bottom_strain": state.bottom_strain[time, moment],
        }
    )


def _outlines(section: JointSection) -> pd.DataFrame:
    return pd.DataFrame(
        {"part": name, "concrete": part.concrete, "ring": ring, "y_m": y, "z_m": z}
        for name, part in section.parts.items()
        for ring, line in enumerate(shapely.get_rings(part.shape()))
        for y, z in line.coords
    )


def drawing_tables(bridge: Bridge) -> Tables:
    """Tabulate what was entered, for the drawings of the elevation and the sections."""
    steel = [
        {
            "joint": name,
            "kind": kind,
            "layer": number,
            **{key: getattr(layer, key, np.nan) for key in ("depth_m", "count", "area_mm2", "prestrain")},
        }
        for name, joint in bridge.joints.items()
        for kind, layers in (("tendon", joint.tendons), ("rebar", joint.rebar))
        for number, layer in enumerate(layers, 1)
    ]
    places = [("support", "", x) for x in np.cumsum([0.0, *bridge.girder.spans_m])] if bridge.girder else []
    if places:
        places += [("joint", name, joint.position_m) for name, joint in bridge.joints.items() if joint.position_m]
        places += [("prop", str(phase.from_year), prop.position_m) for phase in bridge.phases for prop in phase.props]
    sections = (_outlines(joint.section or bridge.section).assign(joint=name) for name, joint in bridge.joints.items())
    return {
        "section": _outlines(bridge.section),
        "joint_sections": pd.concat(sections),
        "steel": pd.DataFrame(steel),
        "elevation": pd.DataFrame(places, columns=["kind", "name", "position_m"]),
    }
