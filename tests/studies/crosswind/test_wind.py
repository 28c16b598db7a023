"""Wind, gusts and risk. Tables and equations are those of Wetzel's dissertation; the rest are closed forms.

No vehicle runs here. A test that starts from published values checks a formula, and reproduces no result.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, special, stats

from spanlife.runner._step import Context
from spanlife.studies.crosswind import _risk
from spanlife.studies.crosswind._case import Climate
from spanlife.studies.crosswind._gusts import Gust, constrained, smooth_correlation
from spanlife.studies.crosswind._route import wind_sectors
from spanlife.studies.crosswind._wind import Terrain, Wind
from spanlife.uncertainty import _extremes, _parameters
from spanlife.uncertainty._estimate import normal_problem
from spanlife.uncertainty._spectral import Harmonics
from spanlife.uncertainty._subset import subset
from spanlife.uncertainty._surrogate import MovingLeastSquares

SITE, WINDS = Terrain(), np.arange(12.0, 21.0, 2.0)
FORM = np.array([1.19e-7, 5.41e-5, 1.40e-3, 1.06e-2, 3.28e-2])  # Table 6.5
LINE = np.array([1.49e-7, 4.12e-5, 1.10e-3, 9.20e-3, 3.58e-2])


def test_the_site_and_its_gusts():
    assert (SITE.length_m, SITE.intensity, SITE.profile) == pytest.approx(
        (96.04, 0.2446, 0.19453 * np.log(4 / 0.07)), rel=0.005
    )
    np.testing.assert_allclose(
        [Wind(SITE, u).gust_duration_s for u in (5, 10, 16, 20)], [4.229, 3.438, 2.966, 2.759], rtol=0.01
    )
    np.testing.assert_allclose([Wind(SITE, u).regularity for u in (5, 20)], [0.1971, 0.2893], rtol=0.06)
    np.testing.assert_allclose(
        Wind(SITE, 16).admittance(np.array([0.01, 0.1, 1, 4]), 26, 4), [0.9175, 0.4863, 0.05086, 0.00521], rtol=0.005
    )


@pytest.mark.parametrize("wind", [Wind(SITE, 16), Wind(SITE, 16, 44.4), Wind(SITE, 8, 22, -0.5)])
def test_spectra_keep_the_variance(wind):
    assert integrate.quad(wind.spectrum, 0, np.inf)[0] == pytest.approx(wind.deviation_m_s**2, rel=0.005)


def test_correlation_and_force_follow_from_the_spectrum():
    wind, frequency_hz = Wind(SITE, 16), np.geomspace(1e-5, 1e3, 200)
    transformed = integrate.quad(wind.spectrum, 0, np.inf, weight="cos", wvar=2 * np.pi * 3)[0] / wind.deviation_m_s**2
    assert wind.correlation(np.array([0.0, 3.0])) == pytest.approx([1, transformed], rel=0.005)
    linear, quadratic = (np.trapezoid(part, frequency_hz) for part in wind.force_spectra(frequency_hz, 1e-6, 1e-6))
    assert (linear, quadratic) == pytest.approx(
        (4 * 16**2 * wind.deviation_m_s**2, 2 * wind.deviation_m_s**4), rel=0.02
    )  # (5.9)


@pytest.mark.parametrize(
    ("law", "survival"),
    [
        ("half-normal", stats.halfnorm.sf),
        ("rayleigh", stats.rayleigh.sf),
        ("bergstrom", lambda a: np.exp(-0.245 * a**2 - 0.953 * a)),
    ],
)
def test_laws_of_the_amplitude(law, survival):
    u = np.array([[-1.0, 0.3], [0.5, -1], [4.0, 2]])
    amplitude, duration = Gust(law).from_normal(u, 0.3)
    np.testing.assert_allclose(survival(amplitude), special.ndtr(-u[:, 0]), rtol=1e-4)
    np.testing.assert_allclose(Gust(law).to_normal(amplitude, duration, 0.3), u, atol=1e-4)


def test_the_law_of_peaks_meets_its_density():
    def density(a, xi=0.3):  # (5.46)
        w = 1 - xi**2
        return np.sqrt(w / 2 / np.pi) * np.exp(-a * a / 2 / w) + xi * a / 2 * (
            1 + special.erf(xi * a / np.sqrt(2 * w))
        ) * np.exp(-a * a / 2)

    amplitude = Gust("peaks").from_normal(np.array([[2.0, 0]]), 0.3)[0][0]
    assert integrate.quad(density, amplitude, 20)[0] / integrate.quad(density, 0, 20)[0] == pytest.approx(
        special.ndtr(-2), rel=1e-4
    )


def test_shapes_and_constrained_turbulence():
    wind, lag_s = Wind(SITE, 16, 40), np.arange(-600, 601) / 100
    peaks = [
        Gust(shape=shape).course(wind, lag_s, np.ones(1))[0, [600, 0]]
        for shape in ("exponential", "iec", "one-minus-cosine")
    ]
    np.testing.assert_allclose(peaks, [[1, 0], [0.74, 0], [1, 0]], atol=1e-9)
    lines, (course, slope) = Harmonics(0.5, np.ones(8)), smooth_correlation(wind, lag_s)
    left = constrained(lines.at(lines.draw(3, np.random.default_rng(0)), lag_s), course[None], 600, 0.01, slope)
    assert np.abs(left[:, 600]).max() < 1e-12 and np.abs(left[:, 601] - left[:, 599]).max() < 1e-4 < left.std()


def test_published_probabilities_put_through_6_9_give_tables_6_2_and_b_1():
    back_fitted_exit = 2.45e-4  # not published, and not from our model: it is chosen to meet Table 6.2 at 12 m/s
    rate = _risk.gust_rate_per_s(SITE, WINDS, both_ways=True)
    np.testing.assert_allclose(
        _risk.over_time(FORM, 600 * rate, back_fitted_exit), [2.67e-4, 0.0107, 0.2468, 0.8922, 0.9992], rtol=0.01
    )
    np.testing.assert_allclose(
        _risk.over_time(LINE, 600 * rate, back_fitted_exit), [2.72e-4, 0.0082, 0.1997, 0.8553, 0.9996], rtol=0.01
    )
    np.testing.assert_allclose(
        (rate * [FORM, LINE])[:, 1:3], [[1.7477e-5, 4.7195e-4], [1.3309e-5, 3.7082e-4]], rtol=0.001
    )


def test_published_probabilities_put_through_6_14_give_the_section_and_its_year():
    wind, angle, shares = _risk.met_winds(_risk.rayleigh(4), 0, 1)
    gusts = _risk.gust_rate_per_s(SITE, wind, both_ways=False) * 1000 / (160 / 3.6)
    assert shares @ _risk.over_time(_risk.Curve(WINDS, np.zeros(1), LINE[None])(wind, angle), gusts) == pytest.approx(
        7.558e-6, rel=0.05
    )
    assert _risk.in_series([7.558e-6], 7300) == pytest.approx(0.0537, rel=0.002)


def test_the_storm_keeps_its_values():
    """(6.36) to (6.39), evaluated apart from this code. The dissertation shows them only in a figure."""
    speed, angle = _risk.Storm(1.5, 20e3, 4500, 15e3, 50e3, 45, -5, 15).wind(np.array([0.0, 600.0]), 160 / 3.6, SITE)
    np.testing.assert_allclose([speed, np.degrees(angle)], [[20.10, 16.05], [11.70, 9.38]], rtol=0.005)


def test_a_climate_from_a_file_turns_with_the_bridge(tmp_path):
    speed = 7 * np.random.default_rng(0).weibull(2, 20_000)
    table = pd.DataFrame(
        {
            "time": pd.date_range("2001", periods=20_000, freq="h", tz="UTC"),
            "wind_speed_m_s": speed.round(2),
            "wind_from_deg": 270,
        }
    )
    table.to_csv(tmp_path / "w.csv", index=False)
    (sector,) = wind_sectors(Climate(files=["w.csv"]), SITE, Context(tmp_path))
    assert sector == pytest.approx((270, 1, 7 * SITE.profile, 2), rel=0.04)
    assert np.degrees(np.unique(_risk.met_winds([sector], 60, 1)[1])) == pytest.approx([-60, 60])
    assert _risk.met_winds([sector], 0, 1.5)[0][0] == pytest.approx(1.5 * _risk.WINDS_M_S[0])


def test_a_curve_is_rounded_between_its_angles():
    angles = np.array([-0.5, 0.0, 0.6])
    curve = _risk.Curve(WINDS, angles, np.outer(np.exp(-20 * (angles - 0.1) ** 2), LINE))
    np.testing.assert_allclose(curve(WINDS[:2], np.array([0.1, -1.0])), LINE[:2] * [1, np.exp(-7.2)])


@pytest.mark.parametrize(
    ("beta", "variance", "probability", "alpha", "printed"),
    [
        (2.9993, 0.2434, 3.58e-3, (0.928, 0.133, 0.333), (-3.324, -0.089, -0.233, -3.489)),
        (2.3050, 0.1487, 1.58e-2, (0.915, 0.191, 0.313), (-2.262, -0.141, -0.336, -2.727)),
    ],
)
def test_published_design_points_put_through_3_11_give_tables_6_13_to_6_15(beta, variance, probability, alpha, printed):
    assert _parameters.with_uncertain_parameters(beta, variance) == pytest.approx(probability, rel=0.005)
    alpha = np.array(alpha)
    gust = Gust().from_normal(beta * alpha[None, :2], 0.3)

    def derivative(key, value):
        return _parameters.by_distribution(
            lambda x: replace(Gust(), **{key: x}).to_normal(*gust, 0.3)[0], value, alpha[:2]
        )

    of_cov = _parameters.by_distribution(lambda x: beta * alpha[2:] * 0.1 / x, 0.1, alpha[2:])
    found = of_cov, derivative("log_deviation", 0.6), derivative("log_shift", 0.0), derivative("scale", 1.0)
    assert (np.abs(np.array(found) / printed - 1) < [0.01, 0.02, 0.06, 0.2]).all()
    raised = special.ndtr(-beta - 0.05 * (0.1 * of_cov + found[3]))
    assert raised == pytest.approx(0.0024 if beta > 2.5 else 0.0147, rel=0.06)  # Table 6.14


def test_the_problems_of_appendix_c():
    rng, time_s = np.random.default_rng(0), np.arange(0, 10, 0.005)
    union = subset(normal_problem(lambda u: 4 - u.max(axis=1), ["a", "b"], rng, 0.05, 10**6))
    assert union.probability == pytest.approx(6.33415e-5, abs=3 * union.standard_error)
    omega, poles = 2 * np.pi * np.arange(1, 51)[:, None] / 10, np.roots([1, 0.012 * np.pi, 36 * np.pi**2])
    response = np.exp(1j * omega * time_s) / np.prod(1j * omega - poles, axis=1, keepdims=True)
    response = response + sum(np.exp(p * time_s) / (p - 1j * omega) / (p - q) for p, q in (poles, poles[::-1]))
    matrix = np.sqrt(1.5**2 / 10) * np.vstack([response.real, response.imag])
    found = subset(
        normal_problem(lambda u: 0.45 - (u @ matrix).max(axis=1), [str(n) for n in range(100)], rng, 0.07, 10**6)
    )
    assert found.probability == pytest.approx(6e-4, rel=0.25) and set(np.argsort(-(matrix**2).sum(axis=1))[:2] + 1) == {
        30,
        80,
    }


def test_moving_least_squares_is_exact_for_its_basis():
    points, queries = np.split(np.random.default_rng(0).standard_normal((300, 3)), [200])
    np.testing.assert_allclose(
        MovingLeastSquares(points, 1 + points**2 @ [1, 0, -2] + points[:, 1])(queries),
        1 + queries**2 @ [1, 0, -2] + queries[:, 1],
        atol=1e-8,
    )


def test_extreme_value_estimators_meet_exponential_peaks():
    rng = np.random.default_rng(0)
    peaks, level = rng.exponential(size=(1000, 200)), 8.0
    first = np.where(peaks.max(axis=1) > level, ((peaks > level).argmax(axis=1) + 0.5) / 200, np.inf)
    for found in _extremes.estimates(peaks, first, level, rng):
        assert found.probability == pytest.approx(1 - (1 - np.exp(-level)) ** 200, abs=3 * found.standard_error)
        assert found.standard_error < 0.15 * found.probability


@pytest.mark.parametrize(("failed", "printed"), [(44, 0.1331), (162, 0.0342)])
def test_published_counts_give_the_scatter_of_table_6_3(failed, printed):
    rng = np.random.default_rng(0)
    found = _extremes.estimates(rng.random((200, 20)), np.where(np.arange(200) < failed, 0.5, np.inf), 1.0, rng)[0]
    assert found.standard_error / found.probability == pytest.approx(printed, rel=0.005)
