import numpy as np
import pytest
import shapely
from plain_model import PlainSection, beam_moment
from support import Run, hand_check, shipped

from spanlife import InputError
from spanlife._fast.life._stress import stresses
from spanlife.structure import _en1992
from spanlife.structure._b3 import B3
from spanlife.structure._beam import Beam
from spanlife.structure._concrete import age_days, hardening, modulus_from_strength_mpa
from spanlife.structure._section import Part, Section


def example(tmp_path, **loss):
    case = shipped("pariser-strasse") | {"temperature": {"gradients": [[0, 1]]}}
    case["prestress_loss"] |= loss
    case["traffic"].pop("history", None)
    return Run(tmp_path, case, "stress")


def test_example_section_meets_table_4_10(tmp_path):
    np.testing.assert_allclose(example(tmp_path).joint().section.properties(), [4.723, 0.446, 1.056], rtol=0.002)


@pytest.mark.parametrize("seed", range(10))
def test_strips_have_shapelys_area_and_centroid(seed):
    rng = np.random.default_rng(seed)
    angle, radius = np.linspace(0, 2 * np.pi, 12)[:-1][:: (-1) ** seed], rng.uniform(1, 3, 11)
    shape = shapely.Polygon(np.c_[radius * np.cos(angle), radius * np.sin(angle)], [[(0, 0), (0.5, 0.1), (0, 0.4)]])
    area, centroid, _ = Section((Part("p", 0, shape),), ()).properties()
    assert (area, centroid) == pytest.approx((shape.area, shape.centroid.y), abs=1e-12)


def test_hardening_and_modulus_meet_table_5_1():
    np.testing.assert_allclose(np.array([27, 41]) * hardening(age_days(53.0), 0.38), [38.9, 59.0], rtol=0.003)
    moduli = modulus_from_strength_mpa(np.array([27, 41, 39, 50]))
    np.testing.assert_allclose(moduli, [30_000, 34_400, 33_800, 36_800], rtol=0.003)


def test_girder_closed_forms():
    """PL/4 and no restraint on one span; -3PL/32 and 1.5 EI kappa over the middle support of two."""
    assert Beam((20.0,)).influence_line(10.0)(10.0) == pytest.approx(5.0)
    assert Beam((20.0,)).restraint_factor(7.0) == 0.0
    assert Beam((20.0, 20.0)).influence_line(20.0)(10.0) == pytest.approx(-3 * 20 / 32)
    assert Beam((20.0, 20.0)).restraint_factor(20.0) == pytest.approx(1.5)


@pytest.mark.parametrize("seed", range(12))
def test_girder_meets_the_stiffness_method(seed):
    rng = np.random.default_rng(seed)
    spans = np.round(rng.uniform(8, 60, 1 + seed % 6))
    girder, joint_m = Beam(tuple(spans)), rng.integers(1, spans.sum() - 1) + 0.5 * (seed % 2)
    loads_m = rng.integers(0, spans.sum(), 12) + 0.25
    expected = [beam_moment(spans, joint_m, at) for at in loads_m]
    np.testing.assert_allclose(girder.influence_line(joint_m)(loads_m), expected, atol=2e-5 * spans.max())
    assert girder.restraint_factor(joint_m) == pytest.approx(beam_moment(spans, joint_m, None, 1.0), abs=1e-7)


def test_b3_meets_an_independent_calculation():
    model, days = B3(45, 290, 0.5, 6, 0.8, 0.30, 7, 1.0), np.array([365.0, 3650, 18250])
    np.testing.assert_allclose(1e6 * model.compliance_per_mpa(days, 14), [70.47, 90.66, 102.55], rtol=0.005)
    np.testing.assert_allclose(1e6 * model.shrinkage(days), [86.8, 201.4, 239.3], rtol=0.005)


@pytest.mark.parametrize(
    ("concrete", "creep", "shrinkage_um_m"),
    [
        ((30, "S", 0.5, 0.15), [1.2563998867, 2.7586346887, 3.4846724966], [114.62635368, 363.98695053, 425.63519533]),
        ((48, "N", 0.8, 0.4), [0.43194936261, 1.0301552112, 1.5193318562], [61.517343337, 168.95022369, 245.21689492]),
        ((60, "R", 0.7, 0.9), [0.3437628341, 0.82219282324, 1.2225949951], [75.635622187, 176.60475599, 366.46523145]),
    ],
)
def test_en1992_meets_structuralcodes(concrete, creep, shrinkage_um_m):
    """The values are `phi` and `eps_cd` + `eps_ca` of `ec2_2004` in structuralcodes 0.7.2, loaded at 14 days.

    They are written out since that package needs `triangle`, which limits commercial use."""
    model, days = _en1992.En1992(*concrete, 7), np.array([30.0, 400, 20_000])
    np.testing.assert_allclose(model.creep_coefficient(days, 14), creep, rtol=1e-9)
    np.testing.assert_allclose(1e6 * model.shrinkage(days), shrinkage_um_m, rtol=1e-9)


def test_relaxation_by_hand():
    """EN 1992-1-1 (3.29) at 500,000 h: 0.66 * 2.5 * exp(6.37) * 500^0.225 * 1e-5 = 3.90 %."""
    assert _en1992.relaxation(np.array([500_000 / 24, 1e6]), 0.025, 2, 0.7) == pytest.approx([0.0390] * 2, abs=5e-5)


@pytest.mark.parametrize("model", ["b3", "en1992"])
def test_example_losses_are_near_the_published_ones(tmp_path, model):
    """The dissertation has 17.4 % (B3) and 16.9 % (EN 1992) after 53 years, on unfavourable assumptions.

    Ours is cement of class R; the slower classes lose less than 15 % by EN 1992."""
    loss = example(tmp_path, model=model, relaxation_1000h=0).joint().loss(np.array([53.0]))[0]
    assert 0.15 <= loss <= 0.21


def test_b3_tells_when_it_is_out_of_range(tmp_path):
    assert "water_cement_ratio" in example(tmp_path, water_cement_ratio=0.3).notes("warning")


@pytest.mark.parametrize("seed", range(8))
def test_stresses_meet_the_plain_section(tmp_path, seed):
    """Random layers in two concretes, from cracked at the top to cracked at the bottom."""
    rng, case = np.random.default_rng(seed), hand_check()
    case["concretes"]["weak"] = {"mean_strength_mpa": 28.0, "hardening_s": 0.38, "modulus_mpa": 27_000}
    case["section"]["parts"]["deck"]["concrete"] = "weak"
    for layer, (low, high) in zip(case["joints"]["A"]["tendons"], [(1.3, 1.8), (0.6, 1.3), (0.1, 0.6)], strict=True):
        layer |= {"depth_m": float(rng.uniform(low, high)), "count": int(rng.integers(3, 8))}
    added_knm, years = np.linspace(-19_000, 8000, 10), float(rng.uniform(0, 100))
    found = stresses(Run(tmp_path, case, "stress").joint(), np.array([years]), added_knm)
    plain = PlainSection(case, "A")
    assert found.top_strain[0, 0] > 0 and found.bottom_strain[0, -1] > 0
    np.testing.assert_allclose(found.tendon_mpa[0], [plain.tendon_stresses(years, m) for m in added_knm], atol=0.05)
    assert np.abs(found.residual_force_kn).max() < 0.01


def test_a_moment_that_cannot_be_carried_is_refused(tmp_path):
    case = hand_check()
    case["joints"]["A"] |= {"permanent_moment_knm": -30_000, "rebar": [], "tendons": case["joints"]["A"]["tendons"][:1]}
    with pytest.raises(InputError, match=r"joints\.A: the section finds no equilibrium"):
        Run(tmp_path, case)


def test_a_stress_above_the_proof_strength_is_told(tmp_path):
    case = hand_check()
    case["joints"]["A"]["permanent_moment_knm"] = 17_000
    assert "above the proof strength" in Run(tmp_path, case).notes("warning")
