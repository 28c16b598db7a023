"""The information that is expected from tensile tests."""

from spanlife.bridge.value_of_information._campaigns import Expectation, Planner


def expectation(planner: Planner, count: int, taken: int) -> Expectation:
    return planner.direct_readings("tendon_modulus", "tendon_area")
