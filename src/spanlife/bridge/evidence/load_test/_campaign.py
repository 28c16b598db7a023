"""The information that is expected from a load test."""

from spanlife.bridge.evidence.load_test._measurement import girder_stiffness
from spanlife.bridge.value_of_information._campaigns import Expectation, Planner


def expectation(planner: Planner, count: int, taken: int) -> Expectation:
    return Expectation([girder_stiffness(planner.sampled.model.joint.statics.section, planner.age)])
