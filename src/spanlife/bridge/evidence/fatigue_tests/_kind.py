"""What the study must know of fatigue tests of the tendons with their couplers."""

from spanlife.bridge.evidence._declaration import Columns, Kind, Panel
from spanlife.bridge.evidence.fatigue_tests import _keys

KIND = Kind(
    keys=_keys.Keys,
    label="fatigue tests",
    update="_update:fatigue_tests",
    faults=_keys.faults,
    columns={"tests": Columns(converted=("range_mpa",), fixed=("cycles", "runout"))},
    panels={"fatigue": Panel("Fatigue tests", "Cycles", "Stress range (MPa)", "log", "log")},
    truth=_keys.Truth,
    generated={"knee_range_mpa": "tests"},
    generate="_synthetic:records",
)
