"""The information that is expected from a survey."""

from spanlife.bridge.value_of_information._campaigns import Expectation, Planner


def expectation(planner: Planner, count: int, taken: int) -> Expectation:
    return planner.direct_readings("part_width", "joint_position", "tendon_depth")
