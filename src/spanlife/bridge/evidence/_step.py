"""Step `monitoring`: each block of measurements updates the case, and the next block starts from the result."""

from collections.abc import Collection
from dataclasses import replace

from spanlife._base._errors import InputError
from spanlife._base._message import Message
from spanlife.bridge._inputs import updates_table
from spanlife.bridge.evidence._case_update import CaseUpdate, MonitoringInputs, contradiction_table
from spanlife.bridge.evidence._messages import Say
from spanlife.bridge.evidence._shared_keys import is_generated
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Tables, step

_FOR_LATER = ("readings_taken", "contradictions", "other_updates")


def _check(inputs: MonitoringInputs, context: Context) -> None:
    if not is_generated(inputs):
        monitoring_tables(inputs, {}, context)


@step(
    "monitoring",
    stage="monitoring",
    when=lambda case: case.monitoring and case.monitoring.records(),
    reads=["synthetic_records"],
    writes=["updates", "monitoring", "monitoring_points", "load_test_models", *_FOR_LATER],
    check=_check,
)
def monitoring_tables(inputs: MonitoringInputs, tables: Tables, context: Context) -> Tables:
    update = _updated(inputs, context)
    contradictions = contradiction_table(update.contradictions, context.notes)
    other_updates = updates_table([])
    if len(contradictions):
        turned = [subject for subject, way, _ in update.contradictions if way in set(contradictions["way"])]
        try:
            other = _updated(inputs, replace(context, notes=Notes()), turned)
            other_updates = other.tables()["updates"]
        except InputError as error:
            context.notes.add(Say.no_second_update(error=str(error)))
    return {**update.tables(), "contradictions": contradictions, "other_updates": other_updates}


def _updated(inputs: MonitoringInputs, context: Context, the_other_way: Collection[Message] = ()) -> CaseUpdate:
    update = CaseUpdate(inputs, context, the_other_way)
    for kind, measurements in inputs.monitoring.given():
        update.apply(kind, measurements)
    return update
