"""Stage `monitoring`: each block of measurements updates the case, and the next block starts from the result."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from spanlife._notes import Notes
from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._monitoring import Monitoring
from spanlife.bridge.evidence import _material_tests as _update_materials
from spanlife.bridge.evidence import _structure_tests as _update_structure
from spanlife.bridge.evidence import _traffic_counts as _update_traffic
from spanlife.bridge.evidence._case_update import Update
from spanlife.runner._job import Context, Tables

BLOCKS = {
    "cores": _update_materials.cores,
    "steel_tests": _update_materials.steel_tests,
    "survey": _update_structure.survey,
    "fatigue_tests": _update_materials.fatigue_tests,
    "prestress": _update_structure.prestress,
    "load_test": _update_structure.load_test,
    "counts": _update_traffic.counts,
}


def monitoring_tables(settings: Mapping[str, Any], context: Context) -> Tables:
    monitoring, update = Monitoring(**settings["monitoring"]), Update(settings, context)
    for name, apply in BLOCKS.items():
        if given := getattr(monitoring, name):
            with update.block(name, given):
                apply(given, update)  # type: ignore[operator]
    _tell_own_moments(Bridge(**settings["bridge"]), update.bridge, context.notes)
    return update.tables()


def _tell_own_moments(before: Bridge, after: Bridge, notes: Notes) -> None:
    """What comes from the user's own model cannot follow a measured stiffness."""
    factors = [np.mean((bridge.girder and bridge.girder.stiffness_factors) or 1.0) for bridge in (before, after)]
    ratio = factors[1] / factors[0] * after.build_section().stiffness_mnm2 / before.build_section().stiffness_mnm2
    for name, joint in after.joints.items():
        own_knm = after.measures(len(after.phases)).latest("moment_per_kelvin_knm", joint.moment_per_kelvin_knm, name)
        if own_knm is not None and abs(ratio - 1.0) > 0.01:
            notes.warn(
                f"The measurements find {ratio:.2f} times the case's stiffness, but the joint's own "
                "moment_per_kelvin_knm stays as given. Compute it again with that stiffness.",
                name,
            )
