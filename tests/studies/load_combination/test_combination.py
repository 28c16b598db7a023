"""Load combination against Fiessler (1983), closed forms, simulation, and an independent convolution."""

import numpy as np
import pytest
from scipy import special, stats
from support import Run, epw_text, shipped, study_case, study_results, synthetic_weather

from spanlife import InputError, assess
from spanlife.studies.load_combination import _rules
from spanlife.studies.load_combination._study import build_surface
from spanlife.uncertainty import Variable
from spanlife.uncertainty._design_values import Surface, vertices
from spanlife.uncertainty._pulse_loads import Load, from_record

SL, TL, W, S = range(4)
PAIRS = [("SL", "SL"), ("SL", "TL"), ("SL", "W"), ("TL", "W"), ("SL", "S"), ("TL", "S"), ("W", "S")]
PUBLISHED = {2: [0.48, 0.55, 0.68, 0.14, 0.59, 0.48, 0.60], 4: [0.35, 0.38, 0.51, 0.11, 0.41, 0.33, 0.44]}
CONVOLVED = {
    2: [0.5303, 0.5984, 0.7082, 0.1801, 0.6256, 0.5370, 0.6365],
    4: [0.3817, 0.4214, 0.5297, 0.1475, 0.4395, 0.3785, 0.4733],
}
TABLE_4_3 = np.array([[0.35, 0.38, 0.51, 0.41], [0.38, 1, 0.11, 0.33], [0.51, 0.11, 1, 0.44], [0.41, 0.33, 0.44, 1]])


@pytest.fixture(scope="module")
def case(tmp_path_factory):
    return study_case(tmp_path_factory.mktemp("loads"), "four-loads")


@pytest.fixture(scope="module")
def tables(tmp_path_factory):
    return study_results(tmp_path_factory.mktemp("tables"), "four-loads")


def pottharst_factors(count, beta, cov):
    """(E.4) and (E.13): the storey factors of time-invariant normal loads."""
    return (1.0 + np.diff(np.sqrt(np.arange(count + 1))) * beta * cov) / (1.0 + beta * cov)


def normal(mean, std, **keys):
    return Load.of(lambda u: mean + std * u, **keys)


@pytest.mark.parametrize("beta", [2, 4])
def test_tables_4_1_to_4_3(tables, beta):
    psi = tables["combination"].set_index(["method", "beta", "load_a", "load_b"])["psi"]
    np.testing.assert_allclose([psi["form", beta, *pair] for pair in PAIRS], PUBLISHED[beta], atol=0.012)
    np.testing.assert_allclose([psi["exact", beta, *pair] for pair in PAIRS], CONVOLVED[beta], atol=0.002)
    values = tables["design_values"].query("beta == @beta and method == 'exact'")["design_value"]
    np.testing.assert_allclose(1 / values, {2: [0.33, 0.16, 0.11, 0.42], 4: [0.20, 0.10, 0.08, 0.27]}[beta], atol=0.007)


@pytest.mark.parametrize("method", ["form", "exact"])
def test_two_normal_loads_of_section_3_3(method):
    surface = Surface([normal(1, 0.1), normal(1, 0.2)], 5.0, method)
    a, b = surface.curve(0, 1).T
    np.testing.assert_allclose(surface.design_values, [1.5, 2.0], rtol=1e-5)
    np.testing.assert_allclose(4 * a + 3 * b + np.sqrt(4 * a**2 + 9 * b**2), 6, rtol=1e-5)  # (3.22)
    assert surface.value([(0, 10.5), (1, 10.0)]) == pytest.approx(12 + 5 * np.sqrt(1.49), rel=1e-5)


@pytest.mark.parametrize(("favourable", "rho"), [(False, 0.6), (False, -0.4), (False, 1.0), (True, 0.3)])
def test_correlated_and_favourable_normal_loads_meet_appendix_b(favourable, rho):
    surface, k = (
        Surface([normal(1, 0.1), normal(1, 0.2)], 3.0, "exact", favourable, np.array([[1, rho], [rho, 1]])),
        -3 if favourable else 3,
    )
    b = 1 / (1 + k * np.array([0.1, 0.2]))
    spread = b * [0.1, 0.2]
    assert surface.pair_factor(0, 1) == pytest.approx(
        b.sum() + k * np.sqrt(spread @ spread + 2 * rho * spread.prod()) - 1, abs=2e-4
    )
    assert surface.tangent(0, 1) == pytest.approx((surface.value([(0, 1e-3), (1, 1.0)]) - 1) / 1e-3, abs=0.003)
    assert (surface.pair_factor(0, 1) > 1.001) == favourable


def test_three_standard_normals_and_pottharst():
    surface = Surface([normal(0, 1)] * 3, 3.0)
    terms = [(i, 1.0) for i in range(3)]
    assert (surface.pair_factor(0, 1), surface.value(terms)) == pytest.approx((np.sqrt(2) - 1, np.sqrt(3)), abs=1e-4)
    assert _rules.by_leading_load(surface.pair_factors(), terms) == pytest.approx(2 * np.sqrt(2) - 1, abs=1e-4)
    np.testing.assert_allclose(
        Surface([normal(1, 0.3)], 3.0).storey_factors(0, 5), pottharst_factors(5, 3.0, 0.3), atol=1e-4
    )


def test_the_worked_sums_of_section_4_6(case):
    exact = build_surface(case, 4.0, "exact")
    for effects, printed, value in (
        ((20, 10), [23.8, 17.6], 23.507),
        ((20, 10, 5), [26.35, 18.15, 16.3], 24.007),
        ((8, 10, 5), [14.35, 13.59, 10.18], 13.291),
    ):
        np.testing.assert_allclose(_rules.rows(TABLE_4_3, list(enumerate(effects))), printed)
        assert exact.value(list(enumerate(effects))) == pytest.approx(value, abs=0.01)
    np.testing.assert_allclose([a for _, a in list(vertices(TABLE_4_3))[-1]], [0.262, 0.702, 0.615, 0.389], atol=0.01)
    vertex = list(enumerate([0.262, 0.702, 0.615, 0.389]))
    assert special.ndtr(-build_surface(case, 4.0, "form").reached(vertex, 1.0)) == pytest.approx(5.7e-6, rel=0.2)
    assert special.ndtr(-exact.reached(vertex, 1.0)) == pytest.approx(1.29e-5, rel=0.02)


def test_corner_and_tangents_of_live_load_and_snow(case):
    exact = build_surface(case, 4.0, "exact")
    assert 1 / build_surface(case, 4.0, "form").value([(SL, 1), (S, 1)]) == pytest.approx(0.71, abs=0.005)
    assert (exact.tangent(SL, S), exact.tangent(S, SL)) == pytest.approx(
        (0.2, 0.358), abs=0.003
    )  # printed: 0.39, a slip
    np.testing.assert_allclose(exact.curve(SL, S)[[4, 14]], [[0.8389, 0.4195], [0.4405, 0.8810]], atol=0.002)


def test_storeys_meet_sums_of_gamma_pulses(tables):
    sums = stats.gamma(4 * np.arange(1, 9), scale=0.25).ppf(special.ndtr(4.0) ** 0.1)
    found = tables["storey_factors"].query("beta == 4")
    np.testing.assert_allclose(found.query("method == 'exact'")["psi"], np.diff(sums, prepend=0) / sums[0], atol=2e-4)
    np.testing.assert_allclose(found.query("method == 'form'")["psi"][1:4], [0.3494, 0.3139, 0.2947], atol=0.002)


@pytest.mark.parametrize("covs", [(0.0, 0.0), (0.2, 0.1), (0.0, 0.25)])
def test_convolution_meets_simulation(covs):
    rng, size, zeta = np.random.default_rng(0), 200_000, np.sqrt(np.log1p(np.square(covs)))
    laws = stats.gamma(4, scale=0.25), stats.gumbel_r(0.9, 0.2)
    slow, fast = (lambda u, law=law: law.isf(special.ndtr(-u)) for law in laws)
    surface = Surface([Load.of(slow, 2, 1.0, covs[0]), Load.of(fast, 12, 0.3, covs[1])], 2.0)
    factors = np.exp(zeta * rng.standard_normal((size, 2)) - zeta**2 / 2) / surface.design_values
    pulses = laws[1].rvs((size, 2, 6), rng) * (rng.random((size, 2, 6)) < 0.3)
    greatest = (factors[:, :1] * laws[0].rvs((size, 2), rng) + factors[:, 1:] * pulses.max(axis=2)).max(axis=1)
    assert np.mean(greatest > surface.value([(0, 1.0), (1, 1.0)])) == pytest.approx(
        0.02275, abs=3.5 * np.sqrt(0.02275 / size)
    )


@pytest.mark.parametrize(("cov", "coefficient_covs", "beta"), [(0.05, (0.3, 0.0), 4.0), (0.02, (0.3, 0.1), 5.0)])
def test_random_coefficients_on_loads_that_hardly_scatter(cov, coefficient_covs, beta):
    """A lognormal load times a lognormal coefficient is a lognormal load, with the scatter of (3.43)."""

    def lognormal(cov):
        return Variable("lognormal", 1.0, cov).from_normal

    apart = Surface([Load.of(lognormal(cov), coefficient_cov=c) for c in coefficient_covs], beta)
    merged = Surface([Load.of(lognormal(np.sqrt(cov**2 + c**2 + (cov * c) ** 2))) for c in coefficient_covs], beta)
    np.testing.assert_allclose(apart.design_values, merged.design_values, rtol=1e-4)
    assert apart.value([(0, 1.0), (1, 0.1)]) == pytest.approx(merged.value([(0, 1.0), (1, 0.1)]), rel=1e-4)


def test_coefficients_that_cannot_be_resolved_draw_a_warning():
    loads = {"a": {"distribution": "normal", "cov": 0.003, "coefficient_cov": 0.3}}
    found = assess({"format": 1, "study": "load-combination", "beta": [3], "loads": loads})
    assert any("integral is coarse" in text for text in found.summary["warnings"])


def test_which_rules_are_safe(tables):
    checks = tables["rule_checks"]
    safe, pairs = checks.groupby("rule")["safe"].all(), checks[checks["loads"] != "three or more"]
    assert (
        set(safe.index[safe]) >= {"fiessler", "companion"} and not safe[["load-reduction", "fiessler, by FORM"]].any()
    )
    assert pairs.query("rule == 'turkstra'")["safe"].all()
    assert pairs.query("rule == 'fiessler, by FORM' and beta == 4")["least_beta"].between(3.8, 3.93).all()
    column = tables["combined_effects"].query("beta == 4 and combination == 'column'").set_index("rule")["value"]
    assert column["exact"] < min(column["fiessler"], column["groups"]) and column["groups"] < column["plain sum"] == 65


def test_the_existing_rules_by_hand():
    assert (
        _rules.by_din_1050(8 / 9, 0, [(0, 0.9), (1, 0.9)]) == pytest.approx(1.6)
        and _rules.by_din_1050(8 / 9, 0, [(1, 0.9)]) == 0.9
    )
    assert _rules.by_reduction(np.full((2, 2), 0.72), [(0, 1.0), (1, 0.25)]) == 1.0
    assert _rules.by_groups(TABLE_4_3, {SL: np.array([1, 0.5])}, [(SL, 2), (SL, 4), (W, 10), (S, 5)]) == pytest.approx(
        5 + 12.2
    )


def test_a_record_with_an_exponential_tail_gives_its_design_value():
    found = Surface([from_record(np.random.default_rng(0).exponential(size=400_000), 1000)], 3.0).design_values[0]
    assert found == pytest.approx(stats.expon.ppf(special.ndtr(3.0) ** 0.001), rel=0.03)


def test_a_bridge_gets_its_own_factor_and_a_warning(tmp_path):
    (tmp_path / "w.epw").write_text(epw_text(synthetic_weather(30)), encoding="utf-8")
    case = shipped("pariser-strasse") | {
        "temperature": {"weather": {"files": ["w.epw"]}},
        "combination": {"days": 28, "beta": [2]},
    }
    case["traffic"]["history"] = None
    run = Run(tmp_path, case, "bridge_combination")
    row, joint = run["bridge_combination"].iloc[0], run.joint()
    assert row["thermal_knm"] > joint.per_kelvin_knm(200) * run["temperature"]["gradient_k"].max()
    assert (
        row["traffic_knm"] > run["lorry_moments"]["greatest_knm"].max()
        and 0 < row["psi"] < 1
        and row["standard_error"] > 0
    )
    smaller, greater = sorted([row["thermal_knm"], row["traffic_knm"]])
    assert greater < row["combined_knm"] <= (greater + row["psi"] * smaller) * 1.001
    assert "weather is too short" in run.notes("warning")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"loads": {"S": {"repetitions": 33}}}, "multiple of the other"),
        ({"favourable": True}, "cannot be counted on"),
        ({"correlations": [["SL", "S", 0.5]]}, "need equal repetitions"),
        ({"storeys": {"Sl": 3}}, "Did you mean 'SL'"),
        ({"loads": {"S": {"repetitions": 10, "active_share": 1e-4}}}, "not above zero"),
    ],
)
def test_bad_input(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        study_results(tmp_path, "four-loads", **changes)


def test_the_answers_numbers_are_those_of_the_tables(tables):
    for sentence, beta in zip(tables.summary["answer"], (2, 4), strict=True):
        psi = tables["combination"].query("method == 'exact' and beta == @beta and load_a != load_b")["psi"]
        reached = tables["rule_checks"].query("rule == 'fiessler, by FORM' and beta == @beta")["least_beta"].min()
        assert sentence.startswith(
            f"At β = {beta}, Fiessler's rule needs factors from {min(psi):.2f} to {max(psi):.2f}"
        )
        assert sentence.endswith(f"β = {reached:.2f}.")


def test_the_headline_leaves_out_each_load_paired_with_itself():
    """The crowd beside a second crowd needs far less than any two of these loads."""
    loads = {
        "crowd": {"distribution": "gumbel", "cov": 0.4, "repetitions": 18250, "active_share": 0.05},
        "wind": {"distribution": "weibull", "cov": 0.5, "repetitions": 18250},
        "heat": {"distribution": "normal", "cov": 0.2, "repetitions": 50},
    }
    case = {"format": 1, "study": "load-combination", "beta": [3.8]}
    found = assess(case | {"loads": loads}, "stochastic")
    assert "needs factors from 0.37 to 0.71 on" in found.summary["answer"][0]
    assert found["combination"].query("method == 'exact' and load_a == load_b")["psi"].min() < 0.2
    alone = assess(case | {"loads": {"heat": loads["heat"]}}, "stochastic")
    assert "if that is a second, independent load like 'heat'" in alone.summary["answer"][0]
