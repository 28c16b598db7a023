"""The probability of failure in one scenario, by the shared estimators, and what it depends on."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np
from scipy import optimize, special

from spanlife._base._arrays import Floats
from spanlife.studies.crosswind._scenario import RECORD_S, Scenario
from spanlife.studies.crosswind._vehicles import STEP_S
from spanlife.uncertainty import _extremes, _parameters
from spanlife.uncertainty._approximate import form_about, with_design_point
from spanlife.uncertainty._design_point import DesignPoint
from spanlife.uncertainty._estimate import Estimate, Problem, normal_problem
from spanlife.uncertainty._regions import SEVERAL, design_points
from spanlife.uncertainty._samplers import line_along, monte_carlo
from spanlife.uncertainty._subset import subset_beside
from spanlife.uncertainty._surrogate import MovingLeastSquares

_CLUSTER_S = 30.0  # high peaks come in groups, which count as one


def _problem(scenario: Scenario, size: int, rng: np.random.Generator, target_cov: float, max_calls: int) -> Problem:
    """Pose the limit state in its first `size` variables, with the others held at zero."""
    names = [*scenario.names, *(f"line {n}" for n in range(size - len(scenario.names)))]
    padding = [(0, 0), (0, scenario.dimensions - size)]
    return normal_problem(lambda u: scenario.margin(np.pad(u, padding)), names, rng, target_cov, max_calls)


def in_a_gust(
    scenario: Scenario, methods: list[str], rng: np.random.Generator, target_cov: float, max_calls: int
) -> tuple[list[Estimate], DesignPoint | None]:
    """Estimate the probability of failure in one gust, and give the design point if one describes it alone.

    Turbulence and roughness make the limit state too noisy for FORM, so the design points are found without them.
    """
    smooth, estimates = _problem(scenario, len(scenario.names), rng, target_cov, max_calls), []
    points = design_points(smooth, far_out=False) if set(methods) != {"monte-carlo"} else []
    padded_points = [p._replace(alpha=np.pad(p.alpha, (0, scenario.dimensions - smooth.dimensions))) for p in points]
    for method in methods:
        problem = _problem(scenario, scenario.dimensions, rng, target_cov, max_calls)
        if method == "form":
            estimates.append(form_about(replace(smooth, warnings=list(smooth.warnings)), points))
        elif method == "monte-carlo":
            estimates.append(monte_carlo(problem))
        elif method == "line" and points:
            # Several ways to fail are usual for a vehicle, and the samples cover them all.
            doubts = [text for text in smooth.warnings if not text.startswith(SEVERAL)]
            sampled = line_along(replace(problem, calls=smooth.calls, warnings=doubts), padded_points)
            estimates.append(with_design_point(sampled, smooth, points[0]))
        else:
            estimates.append(
                replace(subset_beside(replace(problem, calls=smooth.calls), padded_points), estimator=method)
            )
    shares = special.ndtr([-abs(p.beta) for p in points])
    is_alone = points and not points[0].is_rough and shares[1:].sum() <= 0.1 * shares[0]
    return estimates, points[0] if is_alone else None


def in_turbulence(scenario: Scenario, records: int, rng: np.random.Generator) -> list[Estimate]:
    """Estimate the probability of failure within ten minutes of turbulence, Wetzel (6.23), (6.24) and (B.7)."""
    peaks, first_s = [], []
    for _ in range(records):
        history = scenario.utilisation(rng.standard_normal((1, scenario.dimensions)))[0].max(axis=0)
        peaks.append(history.reshape(-1, round(_CLUSTER_S / STEP_S)).max(axis=1))
        first_s.append(STEP_S * np.argmax(history > 1.0) if history.max() > 1.0 else np.inf)
    return _extremes.estimates(np.array(peaks), np.array(first_s) / RECORD_S, 1.0, rng)


def critical_wind_m_s(scenario: Scenario, amplitude: float) -> float:
    """Find the mean wind at which a gust of this amplitude and its median duration just fails the vehicle."""

    def margin(mean_m_s: float) -> float:
        trial, u = replace(scenario, wind=replace(scenario.wind, mean_m_s=mean_m_s)), np.zeros((1, scenario.dimensions))
        u[0, 0] = trial.gust.to_normal(np.array([amplitude]), np.ones(1), trial.wind.regularity)[0, 0]
        return float(trial.margin(u)[0])

    return optimize.brentq(margin, 1.0, 70.0, xtol=1e-3) if margin(1.0) > 0.0 > margin(70.0) else np.nan


def _to_base(scenario: Scenario, changed: Scenario, u: Floats) -> Floats:
    """Return the standard normals under `scenario` of the values that `u` has under `changed`."""
    moved = u.copy()
    regularity = scenario.wind.regularity
    last = 2 + len(scenario.vehicle.curves)
    moved[:, :2] = scenario.gust.to_normal(*changed.gust.from_normal(u[:, :2], regularity), regularity)
    moved[:, 2:last] *= np.reshape(changed.coefficient_cov / scenario.coefficient_cov, (-1, 1))
    return moved


def index_derivatives(scenario: Scenario, point: DesignPoint) -> Iterator[tuple[str, str, float, float]]:
    """Yield the kind, name and value of each parameter, and the reliability index's derivative by it."""
    gust = scenario.gust
    vehicle = scenario.vehicle
    u = np.pad(point.u, (0, scenario.dimensions - len(point.u)))[None]
    laws = {
        "scale of the amplitudes": (1.0, lambda x: replace(scenario, gust=replace(gust, scale=x))),
        "mean of ln(duration)": (0.0, lambda x: replace(scenario, gust=replace(gust, log_shift=x))),
        "deviation of ln(duration)": (0.6, lambda x: replace(scenario, gust=replace(gust, log_deviation=x))),
        "coefficient_cov": (float(scenario.coefficient_cov), lambda x: replace(scenario, coefficient_cov=x)),
    }
    for name, (value, changed) in laws.items():

        def to_normal(x: float, changed: Callable[[float], Scenario] = changed) -> Floats:
            return _to_base(changed(x), scenario, point.u[None])[0]

        yield "distribution", name, value, _parameters.by_distribution(to_normal, value, point.alpha)
    for name, value in vehicle.values.items():
        if value and name not in scenario.variables:

            def margin(x: float, name: str = name) -> float:
                changed = replace(vehicle, values={**vehicle.values, name: x})
                return float(replace(scenario, vehicle=changed).margin(u)[0])

            yield "design", name, value, _parameters.by_design(margin, value, point.slope)


def under_other_laws(
    scenario: Scenario, point: DesignPoint, observations: int, rng: np.random.Generator
) -> Iterator[tuple[str, float, float]]:
    """Yield the probability and its error under other distributions, all from one fitted limit state, Wetzel (3.21)."""
    size, count = len(point.u), 4000
    support = point.u + 1.3 * rng.standard_normal((40 * size, size))
    fitted = MovingLeastSquares(support, scenario.margin(np.pad(support, [(0, 0), (0, scenario.dimensions - size)])))
    scale, cov = np.sqrt(rng.gamma(observations / 2, 2 / observations, (2, count)))
    variants = {
        "as given": scenario,
        "uncertain scatter": replace(
            scenario, gust=replace(scenario.gust, scale=scale), coefficient_cov=scenario.coefficient_cov * cov
        ),
        "Bergström's amplitudes": replace(scenario, gust=replace(scenario.gust, amplitudes="bergstrom")),
    }
    noise = rng.standard_normal((count, size))
    for name, changed in variants.items():
        centre = _to_base(changed, scenario, point.u[None])[0] if name.startswith("Berg") else point.u
        fails = fitted(_to_base(scenario, changed, centre + noise)) < 0.0
        shares = fails * np.exp(-noise @ centre - centre @ centre / 2)
        yield name, float(shares.mean()), float(shares.std(ddof=1) / np.sqrt(count))
