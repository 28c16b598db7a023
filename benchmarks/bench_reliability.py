"""Model calls at equal scatter, against OpenTURNS: a lognormal resistance less a normal load, P = 3.725e-5.

The scatter is the root mean square error over 100 seeds. Calls are scaled to a scatter of 0.1 with its square, and
include the search for the design point.
"""

from collections.abc import Callable

import numpy as np
import openturns as ot
import openturns.experimental as experimental
from timing import show

from spanlife._base._arrays import Floats
from spanlife.uncertainty import RandomVector, Variable, failure_probability

EXACT, SEEDS = 3.725e-5, 100
VECTOR = RandomVector({"r": Variable("lognormal", 300, 30), "s": Variable("normal", 170, 20)})
JOINT = ot.JointDistribution([ot.LogNormalMuSigma(300, 30).getDistribution(), ot.Normal(170, 20)])


def peer(estimator: str, seed: int) -> tuple[float, int]:
    calls = [0]

    def limit_state(sample: Floats) -> Floats:
        calls[0] += len(sample)
        return np.asarray(sample) @ [[1.0], [-1.0]]

    ot.RandomGenerator.SetSeed(seed)
    output = ot.CompositeRandomVector(ot.PythonFunction(2, 1, func_sample=limit_state), ot.RandomVector(JOINT))
    event = ot.ThresholdEvent(output, ot.Less(), 0.0)
    if estimator in ("form", "importance", "line"):
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(JOINT.getMean())
        form = ot.FORM(solver, event)
        form.run()
        if estimator == "form":
            return form.getResult().getEventProbability(), calls[0]
    makers: dict[str, tuple[Callable[[], ot.EventSimulation], int]] = {
        "importance": (lambda: ot.PostAnalyticalImportanceSampling(form.getResult()), 500),
        "line": (lambda: experimental.LineSampling(event, form.getResult().getStandardSpaceDesignPoint()), 100),
        "directional": (lambda: ot.DirectionalSampling(event), 500),
        "subset": (lambda: ot.SubsetSampling(event), 10_000),
    }
    make, size = makers[estimator]
    algorithm, block = make(), 1 if estimator in ("line", "directional") else 100
    algorithm.setBlockSize(block)
    algorithm.setMaximumOuterSampling(size // block)
    algorithm.setMaximumCoefficientOfVariation(0.0)
    algorithm.run()
    return algorithm.getResult().getProbabilityEstimate(), calls[0]


def ours(estimator: str, seed: int) -> tuple[float, int]:
    found = failure_probability(lambda x: x["r"] - x["s"], VECTOR, estimator, seed=seed)
    return found.probability, found.model_calls


def main() -> None:
    ot.Log.Show(ot.Log.NONE)
    for estimator in ("form", "importance", "line", "directional", "subset"):
        scaled = []
        for name, solve in (("OpenTURNS", peer), ("spanlife", ours)):
            probability, calls = np.array([solve(estimator, seed) for seed in range(SEEDS)]).T
            scatter = np.sqrt(np.mean((probability / EXACT - 1) ** 2))
            scaled.append(calls.mean() * (1 if estimator == "form" else (scatter / 0.1) ** 2))
            text = f"{calls.mean():,.0f} calls, scatter {scatter:.3f}: {scaled[-1]:,.1f} at equal scatter"
            show(f"{name}, {estimator}", text, scaled[0] / scaled[-1] if solve is ours else None)
