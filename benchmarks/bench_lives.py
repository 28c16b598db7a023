"""Lives a second, against the dissertation's method.

That is 21 times, 5 gradients and 5 lorries: 1,050 Nelder-Mead solves over 143 layers. The error of each is
the damage at 200 years against the fully resolved model with the same gradients.
"""

import numpy as np
from scipy.optimize import minimize
from support import Run, shipped
from timing import computed, cpu_seconds, show

from spanlife._base._arrays import Floats
from spanlife._fast.life._coarse_model import PILOT_SAMPLES, coarsened
from spanlife.bridge.reliability._keys import Sampling
from spanlife.fatigue._variables import quantities

HORIZON = np.array([200.0])
SAMPLES = 100_000
GRADIENTS = [[-2, 0.15], [0, 0.45], [2, 0.3], [4, 0.09], [6, 0.01]]


def source_damage(run: Run) -> float:
    joint, z = run.joint(), (np.arange(143) + 0.5) / 100
    area = 0.01 * np.select([z < 0.337, z < 1.28], [9.9, 0.65], 5.16)
    strength_28 = np.where(z < 0.337, 38.0, 45.0)
    depth, steel_m2, prestrain = np.array(
        [(s.depth_m, s.count * s.area_mm2 / 1e6, s.prestrain) for s in joint.tendons + joint.rebar]
    ).T
    modulus = np.where(prestrain > 0, 205_000.0, 200_000.0)

    def bottom_stress(years: float, added_knm: float) -> float:
        growth, left = np.exp(0.38 * (1 - np.sqrt(28 / (28 + 365.25 * years)))), 1 - joint.loss(np.array(years))
        fc, moment = strength_28 * growth, (900 + 1100 * left + added_knm) / 1e3
        peak = 0.7e-3 * fc**0.31
        k = 21500 * np.cbrt(strength_28 / 10) * growth**0.3 * peak / fc

        def steel(edges: Floats) -> Floats:
            return modulus * (prestrain * left + 1e-3 * (edges[0] + (edges[1] - edges[0]) * depth / 1.43))

        def imbalance(edges: Floats) -> float:
            eta = np.maximum(-1e-3 * (edges[0] + (edges[1] - edges[0]) * z / 1.43), 0) / peak
            concrete, bars = -fc * area * (k * eta - eta**2) / (1 + (k - 2) * eta), steel(edges) * steel_m2
            return (concrete.sum() + bars.sum()) ** 2 + (concrete @ z + bars @ depth - moment) ** 2

        return steel(minimize(imbalance, [-0.1, -0.1], method="Nelder-Mead").x)[0]

    years, rates = np.arange(0.0, 201, 10), np.zeros(21)
    lorries = run["lorry_moments"][["least_knm", "greatest_knm"]].to_numpy()
    for i, t in enumerate(years):
        for gradient_k, share in GRADIENTS:
            for pair, mix in zip(lorries, joint.mix.shares[0], strict=True):
                low, high = (bottom_stress(t, gradient_k * joint.per_kelvin_knm() + m) for m in pair)
                ratio = abs(high - low) / 120
                rates[i] += share * mix * joint.volume.at(t) * ratio ** (3 if ratio >= 1 else 7) / 1e6
    return float(np.trapezoid(rates, years))


def example(**changes: object) -> Run:
    case = shipped("pariser-strasse") | changes
    case["girder"]["stiffness"] = "28-days"  # as in the dissertation
    case["traffic"].pop("history", None)
    case["traffic"].pop("lanes", None)
    return computed(case)


def main() -> None:
    five, real = example(temperature={"gradients": GRADIENTS}), example()
    rng, means = np.random.default_rng(0), quantities(five.joint())
    sampling = Sampling(**shipped("pariser-strasse")["uncertainty"])
    values = {
        n: v.build(means[n].mean).from_normal(rng.standard_normal(SAMPLES)) for n, v in sampling.variables.items()
    }
    pilot = {name: column[:PILOT_SAMPLES] for name, column in values.items()}
    ours = [coarsened(run.model(), pilot, 200) for run in (five, real)]
    peer_s, *ours_s = cpu_seconds(
        lambda: source_damage(five), *(lambda e=e: e.model.run(HORIZON, values) for e in ours)
    )
    error = abs(source_damage(five) / five.life()["damage"] - 1)
    show("Nelder-Mead, 5 gradients", f"{1 / peer_s:.2f} lives/s, error {100 * error:.2f} %")
    for label, economy, seconds in zip(("5 gradients", "all 8,760 gradients"), ours, ours_s, strict=True):
        text = (
            f"{SAMPLES / seconds:,.0f} lives/s, error {100 * economy.typical_error:.2f} % (worst "
            f"{100 * economy.worst_error:.2f} %)"
        )
        show(f"spanlife, {label}", text, SAMPLES / seconds * peer_s)
