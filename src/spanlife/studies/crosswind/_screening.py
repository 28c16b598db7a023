"""What moves a vehicle's margin in ordinary gusts: Morris's effects, correlations and principal components."""

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife.studies.crosswind._scenario import Scenario
from spanlife.uncertainty._correlation import correlations, principal_components
from spanlife.uncertainty._screening import morris_screening
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import RandomVector, Values

SCREENING_TABLES = ("vehicle_screening", "principal_components")
_SAMPLES, _TRAJECTORIES = 400, 16


def screening_tables(scenario: Scenario, seed: int) -> dict[str, pd.DataFrame]:
    """Screen the margin of each criterion, Wetzel (3.16) to (3.20), without turbulence and roughness.

    The inputs are the variables' standard normals, which are independent: the duration's is that for a given amplitude.
    """
    vector, rng = RandomVector(dict.fromkeys(scenario.names, Variable("normal", 0.0, 1.0))), np.random.default_rng(seed)
    known: dict[bytes, dict[str, Floats]] = {}  # one run of the vehicle serves all criteria

    def margins(values: Values) -> dict[str, Floats]:
        u = np.column_stack(list(values.values()))
        if (key := u.tobytes()) not in known:
            each = scenario.margins(np.pad(u, [(0, 0), (0, scenario.dimensions - len(vector))]))
            either = {"either": each.min(axis=1)} if each.shape[1] > 1 else {}
            known[key] = either | dict(zip(scenario.vehicle.criteria, each.T, strict=True))
        return known[key]

    inputs = vector.sample(_SAMPLES, correlating="iman-conover", seed=rng)
    screened = []
    components = []
    for criterion, margin in margins(inputs).items():

        def function(values: Values, criterion: str = criterion) -> Floats:
            return margins(values)[criterion]

        sample, effects = (
            pd.DataFrame(inputs | {"margin": margin}),
            morris_screening(function, vector, _TRAJECTORIES, seed=seed),
        )
        screened.append(effects.join(correlations(sample, rng)).reset_index().assign(criterion=criterion))
        components.append(principal_components(sample, rng).assign(criterion=criterion))
    tables = (pd.concat(parts, ignore_index=True) for parts in (screened, components))
    return dict(zip(SCREENING_TABLES, tables, strict=True))
