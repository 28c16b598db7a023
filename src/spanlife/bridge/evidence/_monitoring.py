"""Step `monitoring`: each block of measurements updates the case, and the next block starts from the result."""

import numpy as np

from spanlife._notes import Notes
from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._monitoring import is_generated
from spanlife.bridge.evidence import _material_tests, _structure_tests, _traffic_counts
from spanlife.bridge.evidence._case_update import CaseUpdate, MonitoringInputs
from spanlife.runner._step import Context, Tables, step

BLOCKS = {
    "cores": _material_tests.cores,
    "steel_tests": _material_tests.steel_tests,
    "survey": _structure_tests.survey,
    "fatigue_tests": _material_tests.fatigue_tests,
    "prestress": _structure_tests.prestress,
    "load_test": _structure_tests.load_test,
    "counts": _traffic_counts.counts,
}


def _check(inputs: MonitoringInputs, context: Context) -> None:
    if not is_generated(inputs):
        monitoring_tables(inputs, {}, context)


@step(
    "monitoring",
    stage="monitoring",
    when=lambda case: case.monitoring and case.monitoring.records(),
    reads=["synthetic_records"],
    writes=["updates", "monitoring", "monitoring_points", "load_test_models"],
    check=_check,
)
def monitoring_tables(inputs: MonitoringInputs, tables: Tables, context: Context) -> Tables:
    monitoring, update = inputs.monitoring, CaseUpdate(inputs, context)
    for name, apply in BLOCKS.items():
        if measurements := getattr(monitoring, name):
            with update.block(name, measurements):
                apply(measurements, update)  # type: ignore[operator]
    _note_own_moments(inputs.bridge, update.bridge, context.notes)
    return update.tables()


def _note_own_moments(before: Bridge, after: Bridge, notes: Notes) -> None:
    """Warn where a moment per kelvin comes from the user's own model, and so cannot follow a measured stiffness."""
    factors = [np.mean((bridge.girder and bridge.girder.stiffness_factors) or 1.0) for bridge in (before, after)]
    ratio = factors[1] / factors[0] * after.build_section().stiffness_mnm2 / before.build_section().stiffness_mnm2
    for name, joint in after.joints.items():
        stated_knm = after.measures(len(after.phases)).latest(
            "moment_per_kelvin_knm", joint.moment_per_kelvin_knm, name
        )
        if stated_knm is not None and abs(ratio - 1.0) > 0.01:
            notes.warn(
                f"The measurements find {ratio:.2f} times the case's stiffness, but the joint's own "
                "moment_per_kelvin_knm stays as given. Compute it again with that stiffness.",
                name,
            )
