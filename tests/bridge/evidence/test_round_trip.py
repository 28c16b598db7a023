"""Entering a measurement delivers what planning it promised. All readings here are synthetic.

They are made from a truth by the life model's own section and girder, not by the linear models under test.
"""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from key_cases import merged
from scipy import stats
from support import Run, gradient_example, shipped

from spanlife import assess
from spanlife._fast.life._model import Resolution
from spanlife._fast.life._stress import stresses
from spanlife.bridge._inputs import changed
from spanlife.bridge.evidence._keys import Monitoring
from spanlife.bridge.evidence._step import _updated
from spanlife.bridge.evidence.load_test._keys import LoadTest
from spanlife.bridge.evidence.load_test._update import standing_test
from spanlife.bridge.reliability._model_step import SampledModel
from spanlife.bridge.summary._stock import ranking
from spanlife.bridge.value_of_information._campaigns import Planner
from spanlife.runner._step import Context
from spanlife.structure._concrete import age_days, hardening
from spanlife.uncertainty._updating import weighed
from spanlife.uncertainty._variables import Variable
from spanlife.uncertainty._vector import RandomVector

PUBLISHED = shipped("pariser-strasse")["uncertainty"]["variables"]
CONCRETE = ["concrete_modulus", "concrete_strength.B300", "concrete_strength.B450", "hardening_s"]
# By kind: its count, and the variables that it sees. No others dilute the comparison.
KINDS = {
    "cores": (12, CONCRETE),
    "load-test": (1, CONCRETE),
    "cut-tendon": (4, ["prestrain", "loss_scale"]),
    "counts": (20, ["traffic_growth"]),
    "steel-tests": (6, ["tendon_area", "tendon_modulus"]),
    "survey": (6, ["part_width.deck", "joint_position", "tendon_depth"]),
}
AT, HORIZON = np.array([53.0]), np.array([200.0])


class Bench:
    """The example with some variables, into which readings can be entered quickly."""

    def __init__(self, folder, kinds, **variables):
        variables |= {name: PUBLISHED[name] for kind in kinds for name in KINDS[kind][1]}
        campaigns = {kind: {"cost": 1, "kind": kind, "count": KINDS[kind][0]} for kind in kinds}
        case = gradient_example(uncertainty={"variables": variables, "campaigns": campaigns})
        case["girder"]["stiffness"], case["monitoring"] = "aged", {"steel_tests": {"proof_strength_mpa": [900] * 3}}
        self.run, self.folder, self.kinds = Run(folder, case), folder, kinds
        self.model, self.inputs = (
            replace(self.run.model(), resolution=Resolution(24, 8, layers=(0,))),
            self.run.inputs("monitoring"),
        )
        self.prior = self.entered({})

    def entered(self, monitoring):
        inputs = self.inputs.model_copy(update={"monitoring": Monitoring(**monitoring)})
        update = self.update = _updated(inputs, Context(self.folder))
        sampling = update.inputs.uncertainty
        model = replace(self.model, joint=update.joint("X-XI", 1960), scaled=sampling.scaled())
        return SampledModel("X-XI", "spectrum", model, sampling.build(means := update.means()), means, 200.0, 1)

    def planned(self, kinds, **tables):
        sampling = self.run.inputs("sensitivity").uncertainty
        return Planner(self.prior, sampling, 53, tables).knowledge(kinds)

    def readings(self, truth, noise):
        """Read the truth. `noise(std, size)` gives the errors, whose sizes are those of the manual's table."""
        value, monitoring = self.prior.means | truth, {}
        keys = [(["concretes", c, "mean_strength_mpa"], value[f"concrete_strength.{c}"]) for c in ("B300", "B450")]
        for c in ("B300", "B450"):
            keys += [
                (["concretes", c, "hardening_s"], value["hardening_s"]),
                (["concretes", c, "modulus_factor"], value["concrete_modulus"]),
            ]
        bridge = changed(self.inputs.bridge, [(key, float(number)) for key, number in keys])
        if "cores" in self.kinds:
            shared, monitoring["cores"] = np.exp(noise(0.05, 2)), {}
            for concrete in bridge.build_section().concretes:
                growth = hardening(age_days(AT), concrete.hardening_s)
                strength_mpa = concrete.strength_mpa * growth / 1.06 * shared[0] * (1 + noise(0.1, 6))
                modulus_mpa = (
                    concrete.tangent_modulus_mpa(concrete.strength_mpa) * growth**0.3 * shared[1] * (1 + noise(0.1, 6))
                )
                rows = pd.DataFrame(
                    {
                        "diameter_mm": 100,
                        "height_mm": 200,
                        "strength_mpa": strength_mpa,
                        "modulus_mpa": np.minimum(modulus_mpa, 70_000),
                    }
                )
                monitoring["cores"][concrete.name] = {"year": 2013, "cores": rows.to_dict("records")}
        if "load-test" in self.kinds:
            test = {"year": 2013, "vehicle": {"axle_loads_kn": [400], "axle_gaps_m": []}, "deflections": "test.csv"}
            at_m = np.linspace(86, 104, 8)
            true_mm = standing_test(bridge, LoadTest(**test), np.full(8, 95.0), at_m, 53).predicted_mm(
                bridge.build_girder()
            )
            rows = {
                "front_axle_m": 95,
                "position_m": at_m,
                "deflection_mm": true_mm * np.exp(noise(0.05, 1)) * (1 + noise(0.05, 8)),
            }
            pd.DataFrame(rows).to_csv(self.folder / "test.csv", index=False)
            monitoring["load_test"] = test
        if "cut-tendon" in self.kinds:
            joint = self.model.joint
            layers = tuple(replace(layer, prestrain=value["prestrain"]) for layer in joint.tendons)
            true = replace(joint, tendons=layers, loss=lambda t: value["loss_scale"] * joint.loss(t))
            strain = stresses(true, AT, np.zeros(1)).tendon_mpa[0, 0, 0] / 205_000 + 0.002175 * (
                noise(0.02, 1) + noise(0.1, KINDS["cut-tendon"][0])
            )
            monitoring["prestress"] = {
                "readings": [{"joint": "X-XI", "year": 2013, "released_strain": each} for each in strain]
            }
        if "counts" in self.kinds:
            years = np.arange(53 - KINDS["counts"][0], 53)
            lorries = (
                (750_000 + value["traffic_growth"] * (years + 0.5))
                * np.exp(noise(0.03, 1))
                * (1 + noise(0.1, len(years)))
            )
            pd.DataFrame({"year": 1960 + years, "lorries_per_year": np.maximum(lorries, 1).round()}).to_csv(
                self.folder / "counts.csv", index=False
            )
            monitoring["counts"] = {"files": ["counts.csv"]}
        if "steel-tests" in self.kinds:
            monitoring["steel_tests"] = {
                "modulus_mpa": list(value["tendon_modulus"] * (1 + noise(0.01, 1) + noise(0.02, 6))),
                "area_mm2": list(value["tendon_area"] * (1 + noise(0.003, 1) + noise(0.01, 6))),
            }
        if "survey" in self.kinds:
            width_m = value["part_width.deck"] + noise(0.005, 1) + noise(0.025, 6)
            joint = {
                "position_m": list(value["joint_position"] + noise(0.01, 1) + noise(0.02, 6)),
                "tendon_depth_m": list(value["tendon_depth"] + noise(0.002, 1) + noise(0.005, 6)),
            }
            monitoring["survey"] = {"width_m": {"deck": list(width_m)}, "joints": {"X-XI": joint}}
        return monitoring


def typical(std, size):
    """Errors with no mean, no trend, and this scatter."""
    errors = stats.norm.ppf((np.arange(size) + 0.5) / size)
    if size > 8:
        half = np.ravel([errors[: size // 2 : 2], -errors[: size // 2 : 2]], "F")
        errors = np.append(half, half[::-1])
    return errors * std / errors.std(ddof=1) if size > 2 else np.zeros(size)  # the errors that all share are zero


def lives(sampled, vector=None, size=2048):
    found = sampled.lives((vector or sampled.vector).sample(size, design="sobol"))
    return np.log(found.damage[-1]), found.life_years


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_typical_readings_leave_the_planned_scatter_and_lengthen_the_5_per_cent_life(tmp_path, kind):
    """Of ln(damage), within 15 %. A confirming cut tendon once widened the scatter of the losses fivefold."""
    bench = Bench(tmp_path, [kind])
    (before, life_before), planned = lives(bench.prior), lives(bench.prior, bench.planned([kind]).confirmed())[0]
    after, life_after = lives(entered := bench.entered(bench.readings({}, typical)))
    assert after.std() == pytest.approx(planned.std(), rel=0.15) and after.std() < 0.85 * before.std()
    assert np.quantile(life_after, 0.05) > np.quantile(life_before, 0.05) and not bench.update.contradictions
    assert entered.model.run(HORIZON).damage == pytest.approx(bench.model.run(HORIZON).damage, rel=0.03)


@pytest.mark.longest
@pytest.mark.parametrize("kinds", [["cores", "load-test", "cut-tendon", "steel-tests"], ["counts"]])
def test_over_truths_from_the_prior_intervals_cover_and_probabilities_average_to_the_priors(tmp_path, kinds):
    """The bounds are two standard errors of these 128 truths. Failure is a life below the prior's lower quartile."""
    bench, rng = (
        Bench(tmp_path, kinds, sn_knee_range={"distribution": "lognormal", "cov": 0.03}),
        np.random.default_rng(0),
    )
    truths, limit_years = (
        bench.prior.vector.sample(128, design="sobol", seed=1),
        np.quantile(lives(bench.prior)[1], 0.25),
    )
    covered, failing = [], []
    for number, true_years in enumerate(bench.prior.lives(truths).life_years):
        truth = {name: column[number] for name, column in truths.items()}
        life_years = lives(bench.entered(bench.readings(truth, lambda std, size: rng.normal(0, std, size))), size=256)[
            1
        ]
        covered.append(0.05 < (life_years < true_years).mean() < 0.95)
        failing.append((life_years < limit_years).mean())
    print(np.mean(covered), np.mean(failing), np.std(failing))
    assert np.mean(covered) == pytest.approx(0.9, abs=2 * np.sqrt(0.09 / 128))
    assert np.mean(failing) == pytest.approx(0.25, abs=2 * np.std(failing) / np.sqrt(128)) and np.std(failing) > 0.2


def test_a_second_load_test_promises_next_to_nothing(tmp_path):
    """It shares the first one's error, whereas the cores' is their own."""
    bench = Bench(tmp_path, ["load-test", "cores"])
    taken = {"readings_taken": pd.DataFrame({"kind": ["load-test"], "count": [1]})}
    first, second = (bench.planned(["load-test"], **tables).information.trace() for tables in ({}, taken))
    assert second / first == pytest.approx((0.05**2 + 0.02**2) / (0.05**2 + 0.02**2 / 2) - 1)
    assert bench.planned(["cores"], **taken).information.trace() == bench.planned(["cores"]).information.trace()


def test_weighing_meets_the_conjugate_normal_law_and_holds_what_it_is_told_to():
    vector = RandomVector({"a": Variable("normal", 10, 2), "b": Variable("normal", 0, 1)})
    found = weighed(vector, [{"a": 1.0, "b": -1.0}], np.array([[4.0]]), np.array([6.0]))
    assert (found.variables["a"].mean, found.variables["a"].std) == pytest.approx((10 + 6 * 4 / 9, np.sqrt(4 - 16 / 9)))
    assert found.correlations == {("a", "b"): pytest.approx(4 / 9 / np.sqrt(20 / 9 * 8 / 9), abs=1e-4)}
    assert found.surprise == pytest.approx(2.0)
    assert list(weighed(vector, [{"a": 1.0, "b": -1.0}], np.array([[4.0]]), np.array([6.0]), ["b"]).variables) == ["a"]


def test_prior_samples_weigh_as_so_many_readings_and_replace_ignores_the_case(tmp_path):
    bench, areas_mm2 = Bench(tmp_path, ["steel-tests"]), [540.0, 545.0, 550.0]
    assert bench.entered({"steel_tests": {"area_mm2": areas_mm2, "prior_samples": 3}}).means[
        "tendon_area"
    ] == pytest.approx(538)
    replaced = bench.entered({"steel_tests": {"area_mm2": areas_mm2, "combine": "replace"}}).vector.variables[
        "tendon_area"
    ]
    assert (replaced.mean, 1.645 * replaced.std / 5) == pytest.approx((545, 3.37), abs=0.01)  # k_n of EN 1990, Table D1


def test_a_tendon_cut_at_one_joint_moves_no_other_s_prestrain(tmp_path):
    case = gradient_example(uncertainty={"variables": {name: PUBLISHED[name] for name in ("prestrain", "loss_scale")}})
    case["joints"]["other"] = case["joints"]["X-XI"] | {"position_m": 62.0}
    case["monitoring"] = {"prestress": {"readings": [{"joint": "X-XI", "year": 2013, "released_strain": 0.002}]}}
    inputs = Run(tmp_path, case, "updates").inputs("lives")
    assert (
        inputs.bridge.joints["X-XI"].tendons[0].prestrain
        > 0.002175
        == inputs.bridge.joints["other"].tendons[0].prestrain
    )
    assert inputs.uncertainty.variables["prestrain"].std == 1e-4
    assert inputs.uncertainty.variables["loss_scale"].std * inputs.bridge.prestress_loss.scale < 0.1


def cut(released_strains, **keys):
    variables = {name: PUBLISHED[name] for name in ("prestrain", "loss_scale", "sn_knee_range")}
    readings = [{"joint": "X-XI", "year": 2013, "released_strain": strain} for strain in released_strains]
    case = gradient_example(uncertainty={"variables": variables, "samples": 2000}, horizon_years=100)
    return merged(case, {"monitoring": {"prestress": {"readings": readings, **keys}}})


@pytest.mark.slow
def test_the_published_cut_tendon_is_answered_both_ways(monkeypatch):
    """It gives 2.6 times the computed losses. Each way's other answer is the other way's own."""
    monkeypatch.setattr("spanlife.bridge.reliability._over_time._MOST_CALLS", 50_000)  # rare years do not matter here
    weighed, alone = (assess(cut([0.001065], **keys), "damage") for keys in ({}, {"combine": "replace"}))
    for one, other in ((weighed, alone), (alone, weighed)):
        assert one["other_life"]["life_years"][0] == pytest.approx(other["life"]["life_years"][0], rel=1e-9)
    ends = 1960 + int(alone["life"]["life_years"][0])
    headline, _, other_row = weighed.summary["answer"][:3]
    assert (
        ends < 2060
        and "lasts beyond 2060. But readings contradict the case. If those of the prestress are used alone" in headline
    )
    assert headline.endswith(f"{ends}.") and "is not reliable enough" in headline and "second answer" in other_row
    assert weighed.summary["other_way"][0]["life_ends"] == ends and "less favourable" in json.dumps(weighed.summary)
    assert f"in {ends}" in ranking([("case", "", weighed.summary)])["best_estimate_in_words"][0]
    assert "are combined with the case" in alone.summary["answer"][0] and "contradict" in weighed.summary["warnings"][0]


@pytest.mark.parametrize(("strains", "contradicts"), [([0.00172] * 4 + [0.001], True), ([0.0016, 0.0019], False)])
def test_one_odd_reading_among_sound_ones_is_not_averaged_away(strains, contradicts):
    assert len(assess(cut(strains), "updates")["contradictions"]) == contradicts
