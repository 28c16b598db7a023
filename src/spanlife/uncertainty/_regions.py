"""The search for every region in which a limit state fails. Together they form a series system."""

import numpy as np
from scipy import special

from spanlife._base._arrays import Booleans, Floats
from spanlife.uncertainty._design_point import DesignPoint, boundary, search, search_by_sign, where_defined
from spanlife.uncertainty._estimate import Problem

SEVERAL = "There are several design points"
CUT_SHORT = "The search for other ways to fail was cut short, so the probability may be too low."
_MOST_SEARCHES = 40
_MOST_DIAGONALS = 60  # all there are, for six variables
_NEGLIGIBLE = 0.01  # of the probability of the nearest region
_WIDEST = 8.5  # in standard deviations: the reach where no region is known


def design_points(problem: Problem, *, far_out: bool = True) -> list[DesignPoint]:
    """Find the design point of each region that matters, nearest first.

    A search from the origin sees only the region that the margin slopes towards. So probes go out all round, and
    each that fails outside the known regions starts another search. `far_out` adds probes far enough along each
    variable to meet any plane limit state that matters, whichever way it faces. Doubts go to `problem.warnings`.
    """
    size = problem.dimensions
    starts = [np.zeros(size), *(0.5 * n * problem.rng.standard_normal(size) for n in range(1, 6))]
    first = next((point for start in starts if (point := search(problem, start))), None)
    points, bends = [first] if first else [], False
    # Where the origin fails, it is the safe regions that are looked for.
    sign = -1.0 if (first.beta if first else where_defined(problem, starts[0][None])[0]) < 0.0 else 1.0
    probes = _probes(size, first, far_out)
    probes = probes[~_within(probes, points)]
    suspects = probes[sign * where_defined(problem, probes) < 0.0]
    for _ in range(_MOST_SEARCHES):
        if not len(suspects) or problem.calls > problem.max_calls / 2:
            break
        nearest = np.linalg.norm(suspects, axis=1).argmin()
        radius, reach = float(np.linalg.norm(suspects[nearest])), _reach(points)
        ray = suspects[nearest] / radius
        edge, jumps = boundary(problem, ray, radius, sign)
        candidate = None if jumps else search(problem, edge * ray, points, reach)
        if candidate is None or abs(candidate.beta) > edge + 0.05 or sign * candidate.beta < 0.0:
            candidate = search_by_sign(problem, ray, edge, sign, reach)
        if all(np.linalg.norm(candidate.u - p.u) > (1.0 if candidate.is_rough else 0.3) for p in points):
            points.append(candidate)
        least = min(abs(p.beta) for p in points)
        bends |= edge < max(1.2 * least, least + 0.7) and not _within(edge * ray[None], points)[0]
        on_ray = suspects @ ray > 0.9999 * np.linalg.norm(suspects, axis=1)
        suspects = suspects[~on_ray & ~_within(suspects, points)]
    points = sorted((p for p in points if abs(p.beta) <= _reach(points)), key=lambda p: abs(p.beta))
    if len(suspects):
        problem.warnings.append(CUT_SHORT)
    if len(points) > 1:
        betas = ", ".join(f"{point.beta:.2f}" for point in points)
        problem.warnings.append(f"{SEVERAL} (at {betas}). They count as a series system, but there may be more.")
    elif bends:
        problem.warnings.append(
            "The limit state bends round the origin, so one design point does not describe it. Trust subset "
            "sampling instead."
        )
    return points


def probe_directions(size: int) -> tuple[Floats, Floats]:
    """Return unit vectors both ways along each variable, and along the diagonals between pairs of variables."""
    axes, (first, second) = np.eye(size), np.triu_indices(size, 1)
    pair, quadrant = np.divmod(np.random.default_rng(0).permutation(4 * len(first))[:_MOST_DIAGONALS], 4)
    signs = np.array([[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]])[quadrant]
    diagonals = signs[:, :1] * axes[first[pair]] + signs[:, 1:] * axes[second[pair]]
    return np.vstack([axes, -axes]), diagonals / np.sqrt(2.0)


def _reach(points: list[DesignPoint]) -> float:
    """Return the distance from the origin beyond which a further region adds a negligible probability."""
    if not points:
        return np.inf
    return float(-special.ndtri_exp(np.log(_NEGLIGIBLE) + special.log_ndtr(-min(abs(p.beta) for p in points))))


def _within(u: Floats, points: list[DesignPoint]) -> Booleans:
    """Tell which of the places u[place, variable] lie beyond, or nearly beyond, the plane of a design point."""
    known = np.zeros(len(u), bool)
    for point in points:
        known |= np.copysign(1.0, point.beta) * (u @ point.alpha) >= 0.9 * abs(point.beta)
    return known


def _probes(size: int, first: DesignPoint | None, far_out: bool) -> Floats:
    """Return the places at which to look for other regions. Several radii are needed, since a region may end."""
    (axes, diagonals), reach = probe_directions(size), min(_reach([first] if first else []), _WIDEST)
    shares = [0.4, 0.55, 0.7, 0.85, 1.0, 1.4, max(np.sqrt(size), 2.0)] if far_out else [0.6, 0.9, 1.2]
    probes = [share * reach * axes for share in shares]
    probes += [share * reach * diagonals for share in ([0.7, 1.0, 1.4] if far_out else [])]
    if first:  # and just beyond the design point's own radius, where a limit state that bends round shows
        sideways, axis = np.vstack([first.tangents, -first.tangents]), np.copysign(1.0, first.beta) * first.alpha
        around = np.vstack([-axis, (axis + sideways) / np.sqrt(2.0), *([sideways] if far_out else [])])
        probes.append(max(1.2 * abs(first.beta), abs(first.beta) + 0.7) * around)
    return np.vstack(probes)


def union_shares(points: list[DesignPoint]) -> Floats:
    """Return the share of each region's probability that counts in their union, where their planes overlap.

    A place in n regions counts 1/n for each (Owen, Maximov and Chertkov, 2019). The model is not called.
    """
    if len(points) == 1:
        return np.ones(1)
    rng, count = np.random.default_rng(0), 20_000
    betas, alphas = np.abs([p.beta for p in points]), np.array([p.alpha for p in points])
    alphas = alphas @ np.linalg.qr(alphas.T)[0] * np.copysign(1.0, points[0].beta)  # only their span matters
    noise, log_strata = rng.standard_normal((count, alphas.shape[1])), np.log((np.arange(count) + 0.5) / count)
    shares = []
    for beta, alpha in zip(betas, alphas, strict=True):
        u = noise - np.outer(special.ndtri_exp(special.log_ndtr(-beta) + log_strata) + noise @ alpha, alpha)
        shares.append(np.mean(1.0 / np.maximum((u @ alphas.T >= betas).sum(axis=1), 1)))
    return np.array(shares)
