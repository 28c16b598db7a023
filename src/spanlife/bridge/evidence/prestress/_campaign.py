"""The information that is expected from cutting a tendon."""

import numpy as np

from spanlife.bridge.evidence.prestress._keys import TENDON_SCATTER
from spanlife.bridge.evidence.prestress._remaining import PrestressModel, PrestressProbe
from spanlife.bridge.value_of_information._campaigns import Expectation, Planner


def expectation(planner: Planner, count: int, taken: int) -> Expectation:
    sampled = planner.sampled
    probe = PrestressProbe(sampled.model.joint, float(planner.age), layer=0)
    model = PrestressModel([probe], [sampled.vector.variables], sampled.model.scaled, np.array([TENDON_SCATTER]))
    return Expectation([model.linearised({})[0]])
