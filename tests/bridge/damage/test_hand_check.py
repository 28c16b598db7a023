"""Expected values: an independent calculation, whose stresses agree with structuralcodes 0.7.2 and whose
influence lines agree with pycba 1.0.2. Tolerances are those stated with it."""

import json

import numpy as np
import pytest
from support import ROOT, Run, shipped

from spanlife._fast.life._stress import stresses

EXPECTED = json.loads((ROOT / "tests" / "data" / "hand-check.expected.json").read_text())


@pytest.fixture(scope="module", params=["as given", "other winding"])
def run(request, tmp_path_factory):
    case = shipped("hand-check")
    if request.param == "other winding":
        case["section"]["parts"]["trough"]["outline_m"].reverse()
    return Run(tmp_path_factory.mktemp("hand"), case)


@pytest.mark.parametrize("name", EXPECTED)
def test_moments(run, name):
    lorries = run["lorry_moments"].query("joint == @name")[["least_knm", "greatest_knm"]]
    np.testing.assert_allclose(lorries, EXPECTED[name]["lorry_moments_min_max_knm"], rtol=0.005)
    assert run.joint(name).per_kelvin_knm() == pytest.approx(EXPECTED[name]["moment_per_kelvin_knm"], rel=0.005)


@pytest.mark.parametrize("name", EXPECTED)
def test_stresses(run, name):
    expected = EXPECTED[name]
    found = stresses(run.joint(name), np.array([0.0, 100.0]), np.array(expected["added_moment_knm"])).tendon_mpa
    np.testing.assert_allclose(found[0, :, 0], expected["governing_stress_at_opening_mpa"], atol=0.2)
    np.testing.assert_allclose(found[1, :, 0], expected["governing_stress_at_horizon_mpa"], atol=0.2)


@pytest.mark.parametrize("name", EXPECTED)
def test_damage_and_life(run, name):
    expected, life = EXPECTED[name], run["life"].set_index("joint").loc[name]
    final = run["damage"].query("joint == @name and service_years == 100")["damage"]
    np.testing.assert_allclose(final, expected["damage_of_each_layer"], rtol=0.005)
    assert life["layer"] == expected["governing_layer"]
    assert life["extrapolated"] == (expected["life_years"] is None)
    if expected["life_years"]:
        assert life["life_years"] == pytest.approx(expected["life_years"], rel=0.005)
        assert life["remaining_years"] == pytest.approx(life["life_years"] - (2026 - 1968))
