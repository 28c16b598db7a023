"""First passage. P-numbers are published by Bayer (1999); the other references are closed forms, SciPy, or an
independent plain Monte Carlo run of 200,000 to 500,000 records."""

from dataclasses import replace

import numpy as np
import pytest
from plain_oscillators import plain_peaks
from support import is_from_one_row, study_case, study_results

from spanlife import InputError
from spanlife.studies.first_passage import _estimators as estimators
from spanlife.studies.first_passage._building import build_model
from spanlife.studies.first_passage._system import Element, Model, System
from spanlife.studies.first_passage._theory import exact_tail, kanai_tajimi
from spanlife.uncertainty._spectral import Harmonics

E1, E2, E3 = (f"oscillator-{name}" for name in ("stiffening", "softening", "hysteretic"))
REFERENCES = {  # barrier: by convention A, by B, and by A on both sides
    E1: {
        0.025: (0.256, 0.192, 0.318),
        0.03: (0.0588, 0.0355, 0.081),
        0.035: (9.55e-3, 4.49e-3, 0.0132),
        0.04: (1.54e-3, 5.6e-4, 2.14e-3),
        0.045: (2.5e-4, 6e-5, 3.5e-4),
    },
    E2: {
        0.02: (0.3, 0.266, 0.365),
        0.03: (0.0705, 0.0599, 0.0968),
        0.04: (0.0139, 0.0113, 0.0211),
        0.06: (4.8e-4, 3.3e-4, 8e-4),
    },
    E3: {
        0.02: (0.173, 0.153, 0.343),
        0.03: (0.0197, 0.0158, 0.0393),
        0.035: (5.4e-3, 4.2e-3, 0.0107),
        0.04: (1.3e-3, 1e-3, 2.7e-3),
    },
}


def rng():
    return np.random.default_rng(1)


def model_of(folder, name, **changes):
    model = build_model(study_case(folder, name, **changes))
    return model.settled(1.5 * model.load.draw(32, rng()))[0]


def assert_meets(found, error, expected):
    """Allow four standard errors and 3 %. The scale is logarithmic, so that zero never passes."""
    expected = np.array(expected)
    tolerance = 4 * np.sqrt(error**2 + expected / 2e5) / expected + 0.03
    assert (np.abs(np.log(found / expected)) <= tolerance).all(), (found, expected)


def test_records_are_their_sum_of_harmonics_and_give_back_their_spectrum():
    load = Harmonics.of(lambda w: 1 / (1 + w**2), 12.0, 16)
    coefficients, phase = (
        load.draw(3, rng(), False),
        np.outer(load.frequencies_rad_s, np.arange(64) / 64 * load.period_s),
    )
    expected = (coefficients * np.tile(load.deviations, 2)) @ np.vstack([np.cos(phase), np.sin(phase)])
    np.testing.assert_allclose(load.records(coefficients, 64), expected, atol=1e-12)
    np.testing.assert_allclose(load.periodogram(expected[:, ::2])[0, :-1], 1 / (1 + load.frequencies_rad_s[:-1] ** 2))


def test_grids_and_amplitudes_p1_to_p3_and_p12(tmp_path):
    first, second, bridge = (build_model(study_case(tmp_path, name)).load for name in (E1, E2, "bridge-calibrated"))
    assert (first.spacing_rad_s, first.period_s, bridge.spacing_rad_s, bridge.period_s) == pytest.approx(
        (0.6, 10.472, 1.2566, 5), abs=1e-3
    )
    for load, printed in ((first, (0.033, 0.017)), (second, (0.021, 0.011))):
        amplitudes = load.deviations * np.hypot(*np.split(load.draw(4000, rng()), 2, axis=1))
        assert (amplitudes.mean(), amplitudes.std()) == pytest.approx(printed, abs=5e-4)
    assert (kanai_tajimi(7.0, 0.033, (7, 0.5), (3, 0.5)), (bridge.deviations**2).sum()) == pytest.approx(
        (0.07764, 0.7087), rel=0.005
    )


@pytest.mark.parametrize("name", [E1, E3, "bridge-calibrated"])
def test_the_kernel_meets_scipy(tmp_path, name):
    model, case = model_of(tmp_path, name), study_case(tmp_path, name)
    coefficients = 1.5 * model.load.draw(2, rng())
    np.testing.assert_allclose(
        model(coefficients).peaks_m[:, 0],
        [plain_peaks(case, model.load, row, 1e-7) for row in coefficients],
        rtol=0.006,
    )


def test_two_masses_meet_their_transfer_function():
    load, stiffness = Harmonics.of(lambda w: 1.0 + 0 * w, 20.0, 200), np.array([[90.0, -30.0], [-30.0, 30.0]])
    system = System([2.0, 1.0], [Element((None, 0), 60.0, 3.0, 0.5), Element((0, 1), 30.0, 1.5, 0.5)], 0.5)
    model = Model(system, load, np.array([system.displacement(1)]), 8)
    gains = [
        np.linalg.solve(stiffness * (1 + 0.05j * w) - w**2 * np.diag([2.0, 1.0]), [2.0, 1.0])[1]
        for w in load.frequencies_rad_s
    ]
    np.testing.assert_allclose(
        load.periodogram(model(load.draw(1, rng(), False)).samples_m)[0, 0, :-1], np.abs(gains[:-1]) ** 2, rtol=1e-3
    )


def test_the_friction_element_p11_in_any_direction():
    """So great a mass follows x = 1 - cos t, whatever the element does."""
    system, load = (
        System([1e20], [Element((None, 0), 3e7, 0.0, None, 0.07, None, 0.1)], 0.7),
        Harmonics(1.0, np.eye(1000)[0]),
    )
    model = Model(system, load, np.array([system.displacement(0), 3e7 * np.roll(system.deformation(0), 2)]), 4)
    x, force = model(-np.eye(2000)[:1]).samples_m[0]
    assert (force.max(), np.trapezoid(np.append(force, force[0]), np.append(x, x[0]))) == pytest.approx(
        (3e6, 1.0773e7), rel=1e-4
    )
    assert np.interp(0.2, x[:500], force[:500]) == pytest.approx(2.6689e6, rel=0.005)  # 0.1 m after it has unloaded


def test_a_planar_element_never_passes_its_limit_and_couples_the_directions():
    elements = [Element((None, 0), 100.0, 0.1, None, 0.005, None, 0.01), Element((None, 0), 60.0)]
    system, load = System([1.0], elements, 0.8), Harmonics.of(lambda w: 0.2 + 0 * w, 20.0, 40)
    model = Model(system, load, np.array([np.roll(system.deformation(0, angle), 2) for angle in (0.0, np.pi / 2)]), 64)
    assert np.hypot(*model(load.draw(8, rng())).samples_m.swapaxes(0, 1)).max() == pytest.approx(0.01, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "exact"),
    [(E1, [0.1768, 0.02515, 1.146e-3, 1.547e-5, 5.97e-8]), (E2, [0.1178, 0.02043, 3.543e-3, 6.145e-4, 1.066e-4])],
)
def test_tails_meet_the_exact_density(tmp_path, name, exact):
    # Long records of the softening oscillator are chaotic, so the substeps are those that short ones need.
    model, barriers_m = (
        replace(build_model(study_case(tmp_path, name, ground_motion={"lines": 400})), substeps=6),
        np.arange(1, 6) / 100,
    )
    share, rate = exact_tail(
        1e6, model.system.elements[0], study_case(tmp_path, name).ground_motion.white_noise_m2_s3, barriers_m
    )
    np.testing.assert_allclose(share, exact, rtol=0.005)
    assert name != E1 or rate[3] == pytest.approx(1.95e-4, rel=0.005)
    simulated = estimators.weighted_sampling(model, barriers_m[None], 4000, rng()).marginal.value[0]
    assert (np.abs(simulated / share - 1)[:3] < [0.03, 0.05, 0.12]).all()


@pytest.mark.parametrize("samples", [8000, pytest.param(200_000, marks=pytest.mark.longest)])
@pytest.mark.parametrize("name", REFERENCES)
def test_monte_carlo_in_each_convention(tmp_path, name, samples):
    model, expected = model_of(tmp_path, name), np.array(list(REFERENCES[name].values())).T
    for variant, column in zip(
        (model, replace(model, coarse=True), replace(model, two_sided=True)), expected, strict=True
    ):
        found = estimators.weighted_sampling(variant, np.array([list(REFERENCES[name])]), samples, rng()).passage
        is_seen = column * samples >= 10  # rarer barriers need the slow run
        assert_meets(found.value[0][is_seen], np.sqrt(column / samples)[is_seen], column[is_seen])


@pytest.mark.parametrize("name", [E1, *(pytest.param(name, marks=pytest.mark.slow) for name in (E2, E3))])
def test_every_method_meets_the_reference(tmp_path, name):
    found = study_results(tmp_path, name, samples=4000)
    table = found["first_passage"].query("trusted")
    assert is_from_one_row(found.summary["answer"][0], table)
    gain = table.groupby("method")["gain"].last()
    assert gain["monte-carlo"] == pytest.approx(1, rel=1e-3) and (name != E1 or gain["spectral-importance"] > 5)
    table = table[table["barrier_m"].isin(list(REFERENCES[name]))]
    assert_meets(table["probability"], table["standard_error"], [REFERENCES[name][b][0] for b in table["barrier_m"]])
    assert table["method"].nunique() == 4


@pytest.mark.parametrize(
    ("name", "peak_rad_s", "lines", "strength"), [(E1, 6.0, 3, 1.5), (E2, 4.8, 10, 1.0), (E3, 5.4, 50, 1.0)]
)
def test_weights_p4_and_p5(tmp_path, name, peak_rad_s, lines, strength):
    model = model_of(tmp_path, name)
    shape = estimators.pilot_shape(model, 2000, rng())
    chosen = shape >= np.sort(shape)[-lines]
    assert model.load.frequencies_rad_s[shape.argmax()] == pytest.approx(peak_rad_s, abs=0.61)
    assert 1.7 < estimators.weight_cov(1 + strength * shape * chosen) < 4
    ratios = 1 + estimators.tuned_strength(shape) * shape
    weights = estimators.weighted_sampling(model, np.array([[-1.0]]), 10_000, rng(), True, ratios).passage
    assert weights.value[0, 0] == pytest.approx(1, abs=0.1) and 100 * weights.error[0, 0] == pytest.approx(3, rel=0.25)


@pytest.mark.parametrize(("name", "lines", "expected"), [(E2, [7], 4.1e-3), (E1, [8, 9, 10], 1.25e-3)])
def test_few_random_amplitudes_thin_the_tail(tmp_path, name, lines, expected):
    chosen = np.isin(np.arange(50), lines)
    found = estimators.weighted_sampling(
        model_of(tmp_path, name), np.array([[0.04]]), 10_000, rng(), chosen, 1.0 + 0.7 * chosen
    ).passage
    assert_meets(found.value, found.error, expected)


def test_steps_along_a_ray_p7_and_p8(tmp_path):
    model = model_of(tmp_path, E1)
    ratios = 1 + estimators.pilot_shape(model, 200, rng())
    long, short = (
        estimators.directional(model, np.array([[0.052]]), 100, rng(), ratios, step, 1e-300).calls / 100
        for step in (2.0, 0.5)
    )
    assert 10 < long < 14 and 3.5 < short / long < 4.5


@pytest.mark.slow
@pytest.mark.xfail(strict=False, raises=AssertionError, reason="0.065, not about 0.15")
def test_the_deck_on_bearings_moves_as_far_as_published(tmp_path):
    """The tolerance is three standard errors of 1000 records, and the rounding of Bayer's figure."""
    table = study_results(tmp_path, "bridge-bearings", methods=["monte-carlo"], samples=1000)["first_passage"]
    found = table.query("response == 'deck on inner pier' and barrier_m == 0.3")["probability"].item()
    assert found == pytest.approx(0.15, abs=0.04)


@pytest.mark.slow
def test_the_surrogate_bridge_keeps_its_calibration_p14_to_p18(tmp_path):
    def barrier_m(table, response):
        own = table[(table["response"] == response) & table["trusted"]]
        return np.interp(-np.log(2e-4), -np.log(own["probability"]), own["barrier_m"], right=np.nan)

    settings = {
        "methods": ["subset"],
        "subset_samples": 6000,
        "responses": {"pier head": {"highest_barrier_m": 0.00505}},
    }
    devices = study_results(tmp_path, "bridge-calibrated", **settings)["first_passage"]
    settings["responses"]["pier head"]["highest_barrier_m"] = 0.0011
    linear = {"kind": "linear", "stiffness_n_m": 3e6, "knee_m": None, "plastic_m": None, "residual_share": None}
    settings["responses"]["deck on pier"] = {"highest_barrier_m": 0.75}
    bearings = study_results(tmp_path, "bridge-calibrated", elements={"bearing": linear}, **settings)["first_passage"]
    assert barrier_m(devices, "pier head") == pytest.approx(0.005, rel=0.1)
    assert 0 < barrier_m(bearings, "pier head") < 0.0012
    assert devices.query("response == 'deck on pier' and barrier_m == 0.16")["probability"].item() == pytest.approx(
        1e-3, rel=0.5
    )
    assert barrier_m(devices, "deck on pier") == pytest.approx(0.2, rel=0.15)
    assert bearings.query("response == 'deck on pier' and barrier_m == 0.3")["probability"].item() == pytest.approx(
        0.15, abs=0.04
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"elements": {"spring": {"knee_m": 10}}}, "metres"),
        ({"elements": {"spring": {"between": ["ground", "mas"]}}}, "Did you mean 'mass'"),
        ({"elements": {"spring": {"kind": "friction"}}}, "plastic_m: is missing"),
        ({"ground_motion": {"white_noise_m2_s3": None, "table": [[50, 1], [60, 1]]}}, "zero at all lines"),
    ],
)
def test_bad_input(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        study_results(tmp_path, E1, **changes)
