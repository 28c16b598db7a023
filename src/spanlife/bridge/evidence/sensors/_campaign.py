"""The information that is expected from some days of temperature sensors."""

import numpy as np

from spanlife.bridge.reliability._keys import OF_THE_FIELD
from spanlife.bridge.value_of_information._campaigns import Expectation, Planner


def expectation(planner: Planner, count: int, taken: int) -> Expectation:
    plans = planner.tables.get("gradient_scatter")
    if plans is None:
        return Expectation()
    scatter_left = {}
    for variable, column in zip(OF_THE_FIELD, ("warm_cov", "cool_cov"), strict=True):
        cov = plans[column].to_numpy()
        scatter_left[variable] = np.interp(count, plans["sensor_days"], cov) / cov[0]
    return Expectation(scatter_left=scatter_left)
