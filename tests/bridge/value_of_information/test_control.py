"""The rough model saves time and changes no result: its control variate, and its search for short lives."""

from dataclasses import replace

import numpy as np
import pytest
from support import Run, hand_check

from spanlife.bridge.reliability._model_step import sampled_models
from spanlife.bridge.value_of_information._log_damage import LogDamage
from spanlife.runner._step import Context
from spanlife.uncertainty import RandomVector, Variable
from spanlife.uncertainty._control import Outputs, leading
from spanlife.uncertainty._replicates import replicated_normals
from spanlife.uncertainty._sobol import indices_from, mixed_samples


def test_a_wrong_control_variate_leaves_the_sobol_indices_unbiased():
    """The totals of a + 2 b + a b are 2/6 and 5/6. The rough function has 9/13 and 4/13."""
    vector, totals = RandomVector(dict.fromkeys("ab", Variable("normal", 0, 1))), []
    for seed in range(20):
        samples = mixed_samples(vector, vector.groups, replicated_normals(8192, 4, np.random.default_rng(seed)))
        rough = np.array([1.5 * x["a"] + x["b"] + 1 for x in samples])
        exact = np.array([x["a"] + 2 * x["b"] + x["a"] * x["b"] for x in samples])
        totals.append(indices_from(Outputs(rough, leading(exact, 1 / 8)), ["a", "b"], "saltelli").filter(like="total"))
    found, low, high = np.array(totals).transpose(2, 0, 1)
    assert (abs(found.mean(axis=0) - [2 / 6, 5 / 6]) < 3 * found.std(axis=0) / np.sqrt(20)).all()
    assert ((low < [2 / 6, 5 / 6]) & (high > [2 / 6, 5 / 6])).mean() >= 0.85


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    covs = {"prestrain": 0.04, "sn_knee_range": 0.1, "traffic_growth": 0.3}
    variables = {name: {"distribution": "lognormal", "cov": cov} for name, cov in covs.items()}
    run = Run(tmp_path_factory.mktemp("control"), hand_check(uncertainty={"variables": variables}), "model")
    (sampled,) = sampled_models(run.bridge, run.inputs("sensitivity").uncertainty, run.tables, Context())
    output = LogDamage(sampled, lambda count: None)
    assert output.prepare(sampled.vector.sample(2048), 4096) and output.rough
    return output


@pytest.mark.parametrize("is_misleading", [False, True])
def test_variances_and_short_lives_are_those_of_the_life_model(output, is_misleading):
    values = output.sampled.vector.from_normal(replicated_normals(4096, 3, np.random.default_rng(0)))
    plain, plain_years = replace(output, rough=None).controlled(values)
    if is_misleading:  # it takes a high prestrain for a low one

        class Misleading:
            def lives(self, values, rough=output.rough):
                return rough.lives(values | {"prestrain": 0.0088 - values["prestrain"]})

        output = replace(output, rough=Misleading())
    log, life_years = output.controlled(values, 0.06)
    np.testing.assert_array_equal(np.sort(life_years)[:245], np.sort(plain_years)[:245])
    difference = log.variances() - plain.variances()
    assert abs(difference.mean()) < 3 * difference.std(ddof=1) / 4
    assert is_misleading or abs(difference.mean()) < 0.005 * plain.variances().mean()
