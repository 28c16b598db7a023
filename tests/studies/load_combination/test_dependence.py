"""Exclusive, correlated and favourable loads against closed forms and a simulation of their pulses.

Fiessler (1983) prints no numbers for them, only the curves and inequalities of sections 3.5.3 and 3.5.4.
"""

import numpy as np
import pytest
from scipy import integrate, optimize, special, stats
from support import shipped, study_results

from spanlife import InputError, assess
from spanlife.studies.load_combination import _rules
from spanlife.studies.load_combination._case import CombinationCase
from spanlife.studies.load_combination._study import build_surface

HEAD = {"format": 1, "study": "load-combination", "beta": [2]}
PERIODS = 200_000
GUMBEL_SCALE = np.sqrt(6) / np.pi
LAWS = {  # SciPy's, with mean 1
    "gamma": lambda cov: stats.gamma(cov**-2, scale=cov**2),
    "gumbel": lambda cov: stats.gumbel_r(1 - np.euler_gamma * GUMBEL_SCALE * cov, GUMBEL_SCALE * cov),
    "lognormal": lambda cov: stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=(1 + cov**2) ** -0.5),
    "uniform": lambda cov: stats.uniform(1 - np.sqrt(3) * cov, np.sqrt(12) * cov),
    "normal": lambda cov: stats.norm(1, cov),
}


def load(distribution, cov, repetitions=1, **keys):
    return {"distribution": distribution, "cov": cov, "repetitions": repetitions, **keys}


def law_of(keys):
    return LAWS[keys["distribution"]](keys["cov"])


def surface_of(loads, beta=2.0, method="exact", **keys):
    return build_surface(CombinationCase(**HEAD, loads=dict(zip("abcd", loads, strict=False)), **keys), beta, method)


def results(loads, **keys):
    return assess(HEAD | {"loads": dict(zip("abcd", loads, strict=False))} | keys, until="stochastic")


def pulse_probability(beta, repetitions):
    return -np.expm1(special.log_ndtr(beta) / repetitions)


def normal_correlation(first, second, pearson):
    """The copula's parameter, from Sobol' points: another way than the product's quadrature."""
    u, v = special.ndtri(stats.qmc.Sobol(2, seed=0).random(2**14)).T
    x = law_of(first).ppf(special.ndtr(u))

    def excess(rho):
        return np.corrcoef(x, law_of(second).ppf(special.ndtr(rho * u + np.sqrt(1 - rho**2) * v)))[0, 1] - pearson

    return optimize.brentq(excess, -1, 1, xtol=1e-4)


def simulated_pulses(loads, correlations=(), exclusive=(), **_):
    """Each load's value [period, time], on the clock of the fastest."""
    rng, named = np.random.default_rng(0), dict(zip("abcd", loads, strict=False))
    pulses = {name: law_of(x).rvs((PERIODS, x["repetitions"]), rng) for name, x in named.items()}
    if linked := sorted({name for row in correlations for name in row[:2]}):
        matrix = np.eye(len(linked))
        for a, b, pearson in correlations:
            i, j = linked.index(a), linked.index(b)
            matrix[i, j] = matrix[j, i] = normal_correlation(named[a], named[b], pearson)
        normals = rng.multivariate_normal(np.zeros(len(linked)), matrix, pulses[linked[0]].size)
        for name, column in zip(linked, normals.T, strict=True):  # the same draws, in the order of the normals
            pulses[name].ravel()[column.argsort()] = np.sort(pulses[name], axis=None)
    for group in [*exclusive, *([name] for name in named if not any(name in group for group in exclusive))]:
        shares = [named[name].get("active_share", 1.0) for name in group]
        acting = np.searchsorted(np.cumsum(shares), rng.random(pulses[group[0]].shape))
        for n, name in enumerate(group):
            pulses[name] *= acting == n
    fastest = max(x["repetitions"] for x in loads)
    return np.array([np.repeat(values, fastest // values.shape[1], axis=1) for values in pulses.values()])


PROCESSES = {
    "exclusive, beside a slower and a faster load": (
        [
            load("gamma", 0.6, 3, active_share=0.2),
            load("lognormal", 0.3, 3, active_share=0.5),
            load("gumbel", 0.3),
            load("gamma", 0.4, 6, active_share=0.7),
        ],
        {"exclusive": [["a", "b"]]},
    ),
    "three that take turns without a pause": (
        [load("gamma", 0.5, 2, active_share=0.1), *(load("gumbel", 0.2, 2, active_share=p) for p in (0.2, 0.7))],
        {"exclusive": [["a", "b", "c"]]},
    ),
    "correlated, beside a faster load": (
        [load("gamma", 0.7, 2), load("gumbel", 0.3, 2), load("lognormal", 0.4, 6)],
        {"correlations": [["a", "b", 0.6]]},
    ),
    "three correlated": (
        [load("lognormal", 0.5, 2), load("uniform", 0.4, 2), load("gumbel", 0.3, 2)],
        {"correlations": [["a", "b", 0.5], ["b", "c", -0.3]]},
    ),
    "favourable, at three rates": (
        [load("gamma", 0.5, 8), load("lognormal", 0.3, 2), load("normal", 0.1)],
        {"favourable": True},
    ),
    "favourable and correlated": (
        [load("gamma", 0.4, 4), load("lognormal", 0.3, 4)],
        {"favourable": True, "correlations": [["a", "b", -0.4]]},
    ),
}


@pytest.mark.parametrize(("loads", "keys"), PROCESSES.values(), ids=PROCESSES)
def test_design_values_and_factors_meet_a_simulation_of_the_pulses(loads, keys):
    surface, pulses, p = surface_of(loads, **keys), simulated_pulses(loads, **keys), special.ndtr(-2.0)
    sign, size = -1 if keys.get("favourable") else 1, len(loads)

    def share_beyond(effects, value):
        sums = np.tensordot(effects / surface.design_values, pulses, 1)
        return np.mean((sign * sums).max(axis=1) > sign * value)

    error = 4 * np.sqrt(p / PERIODS)  # four standard errors, which are 0.025 in beta
    uneven, pair = np.linspace(1.0, 0.6, size), np.eye(size)[:2].sum(axis=0)
    for effects, value in (
        *((alone, 1.0) for alone in np.eye(size)),
        (uneven, surface.value(list(enumerate(uneven)))),
        (pair, 1 + surface.pair_factor(0, 1)),
    ):
        assert share_beyond(effects, value) == pytest.approx(p, abs=error)


def test_a_favourable_load_that_varies_may_have_a_random_coefficient():
    loads, rng = [load("gamma", 0.5, 8, coefficient_cov=0.2), load("lognormal", 0.3, 2)], np.random.default_rng(1)
    surface, pulses, p = surface_of(loads, favourable=True), simulated_pulses(loads), special.ndtr(-2.0)
    pulses[0] *= LAWS["lognormal"](0.2).rvs((PERIODS, 1), rng)
    least = np.tensordot(1 / surface.design_values, pulses, 1).min(axis=1)
    assert np.mean(least < surface.value([(0, 1.0), (1, 1.0)])) == pytest.approx(p, abs=4 * np.sqrt(p / PERIODS))


@pytest.mark.parametrize("method", ["form", "exact"])
def test_exclusive_loads_have_the_edges_of_figure_3_7_but_not_its_corner(method):
    """Two equal loads that take turns are one load that acts twice as often."""
    surface = surface_of([load("gamma", 0.7, 1000, active_share=0.2)] * 2, 4.0, method, exclusive=[["a", "b"]])
    alone, either = LAWS["gamma"](0.7).isf(pulse_probability(4.0, 1000) / np.array([0.2, 0.4]))
    assert (surface.tangent(0, 1), surface.tangent(1, 0)) == (0.0, 0.0)
    np.testing.assert_allclose(surface.curve(0, 1)[:6, 0], 1.0, atol=1e-4)
    assert surface.pair_factor(0, 1) == pytest.approx(either / alone - 1, abs=2e-4)
    assert special.ndtr(-surface.reached([(0, 1.0), (1, 1.0)], 1.0)) == pytest.approx(2 * special.ndtr(-4), rel=0.002)


@pytest.mark.parametrize("method", ["form", "exact"])
@pytest.mark.parametrize("favourable", [False, True])
def test_fully_dependent_loads_have_the_straight_line_of_figure_3_7(method, favourable):
    loads = [load("gamma", 0.3, 50), load("gumbel", 0.2, 50)]
    surface = surface_of(loads, 4.0, method, correlations=[["a", "b", 1]], favourable=favourable)
    np.testing.assert_allclose(surface.curve(0, 1).sum(axis=1), 1.0, atol=2e-4)
    assert (surface.tangent(0, 1), surface.tangent(1, 0)) == pytest.approx((1.0, 1.0), abs=2e-4)


@pytest.mark.parametrize(("favourable", "pearson"), [(False, 0.5), (False, -0.5), (True, 0.5)])
def test_correlated_lognormal_loads_far_in_the_tail(favourable, pearson):
    """The copula's parameter and (3.28) have closed forms. SciPy integrates the sum and finds its design point."""
    covs, sign, tail = np.array([0.6, 0.3]), -1 if favourable else 1, pulse_probability(4.5, 10_000)
    loads, zeta = [load("lognormal", cov, 10_000) for cov in covs], np.sqrt(np.log1p(covs**2))
    keys = {"correlations": [["a", "b", pearson]], "favourable": favourable}
    rho, at = np.log1p(pearson * covs.prod()) / zeta.prod(), -sign * special.ndtri(tail)
    rest, terms = np.sqrt(1 - rho**2), [(0, 1.0), (1, 1.0)]
    exact, form = (surface_of(loads, 4.5, method, **keys) for method in ("exact", "form"))

    def beyond(u, value):
        needed = at + np.log(max(value - np.exp(zeta[1] * (u - at)), 1e-300)) / zeta[0]
        return np.exp(-(u**2) / 2) / np.sqrt(2 * np.pi) * special.ndtr(-sign * (needed - rho * u) / rest)

    def on_circle(angle):
        normals = at * np.array([np.cos(angle), rho * np.cos(angle) + rest * np.sin(angle)])
        return -sign * np.exp(zeta * (normals.ravel() - at)).sum()

    found = integrate.quad(beyond, -10, 10, (exact.value(terms),), epsabs=0, points=np.arange(-8, 9))[0]
    assert found == pytest.approx(tail, rel=0.003)  # 1e-4 of the value
    assert form.value(terms) == pytest.approx(-sign * optimize.brute(on_circle, [(-3, 3)], full_output=True)[1], 1e-4)
    tangents = np.exp(zeta * (rho - 1) * at + (zeta * rest) ** 2 / 2)
    assert (exact.tangent(0, 1), exact.tangent(1, 0)) == pytest.approx(tangents, rel=2e-4)


@pytest.mark.parametrize(("cov", "repetitions", "beta"), [(0.3, 50, 4.0), (0.5, 1000, 3.0), (0.7, 10, 3.0)])
def test_the_least_sums_of_gamma_pulses(cov, repetitions, beta):
    """A sum of gamma pulses is a gamma pulse. The last two design values are under a 200th of the load's range."""
    surface = surface_of([load("gamma", cov, repetitions)], beta, favourable=True)
    sums = stats.gamma(np.arange(1, 4) / cov**2, scale=cov**2).ppf(pulse_probability(beta, repetitions))
    assert surface.design_values[0] == pytest.approx(sums[0], rel=1e-4)
    np.testing.assert_allclose(surface.storey_factors(0, 3), np.diff(sums, prepend=0) / sums[0], rtol=3e-4)


def test_form_gives_the_design_point_of_favourable_loads_that_vary():
    surface = surface_of([load("gamma", 0.4, 20)] * 2, 3.0, "form", favourable=True)
    law, u = LAWS["gamma"](0.4), special.ndtri(pulse_probability(3.0, 20))
    expected = 2 * law.ppf(special.ndtr(u / np.sqrt(2))) / law.ppf(special.ndtr(u)) - 1  # by symmetry
    assert surface.pair_factor(0, 1) == pytest.approx(expected, abs=0.002)


def test_a_fast_favourable_load_adds_its_least_value_within_a_slow_pulse():
    surface = surface_of([load("uniform", 0.4, 12), load("normal", 0.2, 3)], 3.0, favourable=True)
    law = LAWS["uniform"](0.4)  # the least of four has its mean at a fifth of the range
    assert surface.tangent(0, 1) * surface.design_values[0] == pytest.approx(law.ppf(0.2), rel=1e-4)
    near, far = ((surface.value([(0, t), (1, 1.0)]) - 1) / t for t in (0.01, 0.02))
    assert surface.tangent(0, 1) == pytest.approx(2 * near - far, abs=0.003)  # secants, extrapolated to the axis


@pytest.mark.parametrize("coefficient_cov", [0.0, 0.2])
def test_a_heavy_tail_does_not_coarsen_the_design_value(coefficient_cov):
    """A product of lognormal variables is lognormal."""
    surface = surface_of([load("lognormal", 1.4, coefficient_cov=coefficient_cov)], 1.0)
    product = LAWS["lognormal"](np.sqrt((1 + 1.4**2) * (1 + coefficient_cov**2) - 1))
    assert surface.design_values[0] == pytest.approx(product.ppf(special.ndtr(1.0)), rel=2e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_trends_of_section_3_5_hold_for_any_loads(seed):
    """Table 3.1 and (3.34): dependence draws factors and tangents towards 1. (3.33): from below, or from above."""
    rng, favourable = np.random.default_rng(seed), bool(seed % 2)
    repetitions, beta, sign = int(rng.choice([1, 20, 500])), rng.uniform(2, 4), -1 if favourable else 1
    loads = [load(str(name), rng.uniform(0.1, 0.25), repetitions) for name in rng.choice(["gamma", "lognormal"], 2)]
    surfaces = [surface_of(loads, beta, correlations=[["a", "b", r]], favourable=favourable) for r in (-0.3, 0, 0.7)]
    assert (sign * np.diff([*(s.value([(0, 1.0), (1, 1.0)]) - 1 for s in surfaces), 1.0]) > 0).all()
    assert (sign * np.diff([*(s.tangent(0, 1) for s in surfaces), 1.0]) > 0).all()
    terms = list(enumerate(rng.uniform(0.1, 1, 2)))
    swapped = surface_of(
        [loads[1] | {"mean": 40}, loads[0]], beta, correlations=[["a", "b", 0.7]], favourable=favourable
    )
    assert swapped.value([(1 - i, 7 * a) for i, a in terms]) == pytest.approx(7 * surfaces[2].value(terms), rel=1e-5)
    nearly_independent = surface_of(loads, beta, correlations=[["a", "b", 1e-6]], favourable=favourable)
    assert nearly_independent.value(terms) == pytest.approx(surfaces[1].value(terms), rel=1e-4)


@pytest.fixture(scope="module")
def shed(tmp_path_factory):
    return study_results(tmp_path_factory.mktemp("shed"), "dependent-loads")


def test_the_shipped_case_keeps_its_sides_apart(shed):
    pairs = shed["combination"].query("method == 'exact'").set_index(["load_a", "load_b"])
    dependent = pairs["dependence"][pairs["dependence"] != "independent"]
    assert dependent.to_dict() == {("wind", "waves"): "correlated", ("snow", "heat"): "exclusive"}
    assert len(pairs) == 10 + 3 and (pairs["favourable"] == (pairs["psi"] > 1)).all()
    case = shipped("dependent-loads")
    alone = {name: case["loads"][name] | {"favourable": None} for name in ("ballast", "stock")}
    apart = results(alone.values(), beta=case["beta"], favourable=True)["combination"]
    apart = apart.query("method == 'exact'")["psi"]
    np.testing.assert_allclose(pairs.query("favourable")["psi"], apart)
    assert f"the factor {pairs['psi']['ballast', 'stock']:.2f} " in shed.summary["answer"][1]
    assert shed["rule_checks"].query("rule == 'fiessler'")["safe"].all() and not shed.summary["warnings"]


def test_fiesslers_rule_is_safe_between_the_directions_that_are_checked(shed):
    rng = np.random.default_rng(0)
    for side in CombinationCase(**shipped("dependent-loads")).sides():
        surface, size = build_surface(side, 3.8, "exact"), len(side.loads)
        psi = shed["combination"].query("method == 'exact' and favourable == @side.favourable")["psi"]
        factors = np.zeros((size, size))
        factors[np.triu_indices(size)] = psi
        for terms in (list(enumerate(rng.random(size) ** 2)) for _ in range(15)):
            value = _rules.by_leading_load(np.maximum(factors, factors.T), terms, favourable=side.favourable)
            assert surface.reached(terms, value) > 3.8 - 1e-3


def test_a_factor_of_zero_for_exclusive_loads_is_found_unsafe():
    rules = {"either": {"kind": "fiessler", "by_pair": [["a", "b", 0]]}}
    keys = {"exclusive": [["a", "b"]], "rules": rules, "combinations": {"roof": {"a": [5], "b": [5]}}}
    found = results([load("gamma", 0.5, active_share=0.5)] * 2, **keys)
    check = found["rule_checks"].set_index("rule").loc["either"]
    assert not check["safe"] and check["least_beta"] == pytest.approx(-special.ndtri(2 * special.ndtr(-2)), abs=1e-3)
    assert found["combined_effects"].query("not safe")["rule"].tolist() == ["either"]


RARE, GAMMA = load("gamma", 0.5, active_share=0.3), load("gamma", 0.5)
HELPING = GAMMA | {"favourable": True}
CHAIN = [["a", "b", 0.3], ["b", "c", 0.3], ["c", "d", 0.3]]


@pytest.mark.parametrize(
    ("loads", "keys", "message"),
    [
        ([GAMMA] * 2, {"exclusive": [["a", "b"]]}, "add up to 1 at most, not 2"),
        ([RARE, RARE | {"repetitions": 2}], {"exclusive": [["a", "b"]]}, "a has 1, b has 2"),
        ([RARE] * 3, {"exclusive": [["a", "b"], ["b", "c"]]}, "b comes twice"),
        ([RARE] * 2, {"exclusive": [["a", "B"]]}, "Did you mean 'b'"),
        ([RARE, RARE | {"coefficient_cov": 0.1}], {"exclusive": [["a", "b"]]}, "b has a random coefficient"),
        ([RARE] * 2, {"exclusive": [["a", "b"]], "combinations": {"x": {"a": [1, 1], "b": [1]}}}, "several effects"),
        ([RARE, GAMMA], {"correlations": [["a", "b", 0.5]]}, "a is absent at times"),
        ([GAMMA] * 4, {"correlations": CHAIN}, "link 4 loads"),
        ([GAMMA] * 3, {"correlations": [["a", "b", 0.9], ["b", "c", 0.9]]}, "contradict"),
        ([load("gamma", 0.1)] * 2, {"correlations": [["a", "b", -0.97]]}, "nearer to 0"),
        # For two equal lognormal variables the least is -1 / (1 + cov²).
        ([load("lognormal", 0.7)] * 2, {"correlations": [["a", "b", -0.8]]}, r"between -0\.671 and"),
        (
            [load("normal", 0.2)] * 2,
            {"correlations": [["a", "b", 0.9]], "combinations": {"x": {"a": [1, 1], "b": [1]}}},
            "several effects",
        ),
        ([GAMMA, HELPING], {"correlations": [["a", "b", 0.5]]}, "only one sort"),
        ([GAMMA, HELPING], {"combinations": {"x": {"a": [1], "b": [1]}}}, "only one sort"),
        ([GAMMA, HELPING], {"rules": {"x": {"kind": "companion", "by_load": {"b": 1}}}}, "only Fiessler's"),
        ([RARE | {"favourable": True}], {}, "may be absent"),
        ([load("normal", 0.3, 1000)], {"favourable": True}, "leave it out"),
    ],
)
def test_what_cannot_be_computed_is_refused(loads, keys, message):
    with pytest.raises(InputError, match=message):
        results(loads, **keys)


def test_a_design_value_near_zero_draws_a_warning_of_the_lattice():
    found = assess(HEAD | {"favourable": True, "loads": {"a": load("normal", 0.49), "b": load("normal", 0.1)}})
    assert any("lattice is coarse" in text for text in found.summary["warnings"])
