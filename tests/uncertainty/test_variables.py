import numpy as np
import pytest
from scipy import stats

from spanlife.uncertainty import RandomVector, Variable, fit_distributions

U, WEIGHTS = np.polynomial.hermite_e.hermegauss(150)
WEIGHTS = WEIGHTS / WEIGHTS.sum()


@pytest.mark.parametrize(
    "name", ["normal", "lognormal", "uniform", "triangular", "beta", "gamma", "exponential", "weibull", "gumbel"]
)
def test_a_variable_has_its_mean_and_deviation(name):
    values = Variable(name, 10, 3, *((2, 25) if name == "beta" else ())).from_normal(U)
    assert (WEIGHTS @ values, np.sqrt(WEIGHTS @ (values - 10) ** 2)) == pytest.approx((10, 3), rel=2e-4)
    assert (np.diff(values) >= 0).all()


def test_bounds_and_far_tails_meet_scipy():
    u = np.array([-7.5, -1, 0.3, 7.5])
    np.testing.assert_allclose(
        Variable("normal", 0, 1, -1, 2).from_normal(u), stats.truncnorm(-1, 2).ppf(stats.norm.cdf(u)), atol=1e-9
    )
    np.testing.assert_allclose(Variable("exponential", 2).from_normal(u), -2 * stats.norm.logsf(u), rtol=1e-9)
    np.testing.assert_allclose(
        Variable("triangular", 4, None, 1, 9).from_normal(u),
        stats.triang(1 / 8, 1, 8).ppf(stats.norm.cdf(u)),
        rtol=1e-6,
    )


@pytest.mark.parametrize(
    "given",
    [
        ("lognormal", -1, 1),
        ("normal", 1),
        ("beta", 1, 5, 0, 2),
        ("uniform", 1, None, 0, 5),
        ("normal", 1, -1),
        ("cauchy", 0, 1),
    ],
)
def test_impossible_variables(given):
    with pytest.raises(ValueError, match=r"\w"):
        Variable(*given)


def test_nataf_meets_the_closed_form_of_two_lognormals():
    vector = RandomVector({"a": Variable("lognormal", 1, 0.5), "b": Variable("lognormal", 2, 2)}, {("a", "b"): 0.6})
    assert vector._root[1, 0] == pytest.approx(np.log1p(0.6 * 0.5) / np.sqrt(np.log1p(0.25) * np.log(2)), abs=1e-8)
    with pytest.raises(ValueError, match="no two variables"):
        RandomVector(vector.variables, {("a", "b"): -0.9})
    with pytest.raises(ValueError, match="contradict"):
        RandomVector(
            dict.fromkeys("abc", Variable("normal", 0, 1)), {("a", "b"): 0.9, ("b", "c"): 0.9, ("a", "c"): -0.9}
        )


@pytest.mark.parametrize("design", ["random", "latin-hypercube", "sobol"])
@pytest.mark.parametrize("correlating", ["nataf", "iman-conover"])
def test_samples_have_the_correlation(design, correlating):
    variables = {"a": Variable("gamma", 2, 1), "b": Variable("gumbel", 0, 1), "c": Variable("uniform", 0.5, None, 0, 1)}
    vector = RandomVector(variables, {("c", "a"): -0.7})
    values = vector.sample(2**15, design=design, correlating=correlating)
    np.testing.assert_allclose(np.corrcoef(list(values.values()))[[0, 0, 1], [2, 1, 2]], [-0.7, 0, 0], atol=0.02)
    assert vector.groups == [("a", "c"), ("b",)]
    if design != "random" and correlating == "iman-conover":
        assert len(np.unique(np.floor(2**15 * values["c"]))) == 2**15


def test_fits_find_the_true_family_and_meet_scipys_statistics():
    data = Variable("weibull", 10, 2).from_normal(np.random.default_rng(0).standard_normal(400))
    fits = fit_distributions(data, ["normal", "lognormal", "weibull", "gumbel", "exponential"], resamples=99)
    assert fits.index[0] == "weibull" and fits["anderson_darling_p"]["weibull"] > 0.05
    assert (
        fits.loc[["lognormal", "gumbel", "exponential"], ["anderson_darling_p", "kolmogorov_smirnov_p"]] < 0.05
    ).all(axis=None)
    assert tuple(fits.loc["weibull", ["mean", "std"]]) == pytest.approx((10, 2), abs=0.25)
    assert fits["kolmogorov_smirnov"]["normal"] == pytest.approx(
        stats.kstest(data, stats.norm(data.mean(), data.std(ddof=1)).cdf).statistic
    )


def test_the_dissertations_lognormal_damage():
    """Section 5.7 and Table 6.5: lambda = -3.854 and zeta = 1.5212 give D95 = 0.259 and P(D >= 1) of about 0.005."""
    mean = np.exp(-3.854 + 1.5212**2 / 2)
    damage = RandomVector({"d": Variable("lognormal", mean, mean * np.sqrt(np.expm1(1.5212**2)))}).sample(100_000)["d"]
    assert np.quantile(damage, 0.95) == pytest.approx(0.259, rel=0.01)
    assert (damage >= 1).mean() == pytest.approx(0.005, rel=0.15)
