"""Subset sampling, in the form that is unbiased (generalised splitting: Botev and Kroese, 2012).

A pilot run fixes the levels and tunes the chains (Au and Beck, 2001; Papaioannou et al., 2015), and is then
thrown away. In the main run each first sample, with all that descends from it, is independent of the others.
So their scatter gives the true error, with all correlation within chains and between levels.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import special
from scipy.linalg import null_space

from spanlife._base._arrays import Floats, Integers
from spanlife.uncertainty._design_point import DesignPoint, where_defined
from spanlife.uncertainty._estimate import Estimate, Problem, run_to_target
from spanlife.uncertainty._regions import CUT_SHORT, design_points
from spanlife.uncertainty._samplers import importance_about

_LEVEL_SHARE = 0.1
_ACCEPTANCE = 0.4
_MOST_GROWTH = 10  # samples in a level, for each first sample
_HIDDEN = 100  # first samples needed for one to get past a stretch of the way to a region
_FAR_RARER = 1e-3  # levels so much rarer than a region lead somewhere else
LEAST_PROBABILITY = 1e-20


@dataclass(frozen=True)
class Level:
    """A level of subset sampling: each sample below its threshold starts a chain of `length` states."""

    threshold: float
    length: int
    axes: Floats  # orthonormal rows
    jumps: Floats  # along each, from 0 (stay) to 1 (draw anew)

    def step(self, problem: Problem, u: Floats, values: Floats) -> tuple[Floats, Floats, float]:
        """Move each chain once. That keeps the standard normal distribution, so only the threshold can refuse it."""
        turned = u @ self.axes.T * np.sqrt(1.0 - self.jumps**2) + self.jumps * problem.rng.standard_normal(u.shape)
        tried = turned @ self.axes
        new_values = problem(tried)
        accepted = new_values < self.threshold
        return np.where(accepted[:, None], tried, u), np.where(accepted, new_values, values), float(accepted.mean())


class Descendants(NamedTuple):
    """Weighted samples of the whole distribution, dense in its lower tail."""

    root: Integers
    value: Floats
    weight: Floats  # those of a root add up to one on average


def find_levels(problem: Problem, target: float, least_probability: float, size: int) -> tuple[list[Level], bool]:
    """Levels down towards the `target` value, and whether it was reached."""
    u = problem.rng.standard_normal((size, problem.dimensions))
    values, probability, scale = problem(u), 1.0, 1.0
    levels: list[Level] = []
    while np.mean(values < target) < _LEVEL_SHARE:
        threshold = np.quantile(values, _LEVEL_SHARE, method="higher")
        if not (values < threshold).any():  # a plateau at the bottom: the next higher value may still part it off
            threshold = values[values > threshold].min(initial=np.inf)
        seeds = values < threshold
        is_flat = seeds.mean() > 0.9 or not seeds.any()
        if is_flat or probability < least_probability or problem.calls + size > problem.max_calls / 2:
            return levels, bool((values < target).any())
        probability *= seeds.mean()
        u = u[seeds]
        values = values[seeds]
        length = max(round(1.0 / seeds.mean()), 2)
        # Chains must creep along the way to failure, but may leap across it.
        way = u.mean(axis=0)
        axes = np.vstack([way / np.linalg.norm(way), null_space(way[None]).T])
        spread, states = np.clip((u @ axes.T).std(axis=0), 0.1, 1.0), [(u, values)]
        for turn in range(1, length):
            level = Level(float(threshold), length, axes, np.minimum(scale * spread, 1.0))
            *state, accepted = level.step(problem, *states[-1])
            states.append((state[0], state[1]))
            scale = float(np.clip(scale * np.exp(2.0 * (accepted - _ACCEPTANCE) / np.sqrt(turn)), 0.01, 10.0))
        levels.append(replace(level, jumps=np.minimum(scale * spread, 1.0)))
        u, values = (np.concatenate(parts) for parts in zip(*states, strict=True))
    return levels, True


def descend(problem: Problem, levels: list[Level], roots: int) -> Descendants:
    u = problem.rng.standard_normal((roots, problem.dimensions))
    values, root, weight, parts = problem(u), np.arange(roots), 1.0, []
    for level in levels:
        seeds = values < level.threshold
        parts.append((root[~seeds], values[~seeds], np.full((~seeds).sum(), weight)))
        if (kept := _MOST_GROWTH * roots / max(seeds.sum() * level.length, 1)) < 1.0:
            # In a region that the pilot missed, no level refuses a chain, and they would multiply without bound.
            seeds, weight = seeds & (problem.rng.random(len(seeds)) < kept), weight / kept
        states = [(u[seeds], values[seeds])]
        root = np.tile(root[seeds], level.length)
        weight = weight / level.length
        for _ in range(1, level.length):
            states.append(level.step(problem, *states[-1])[:2] if seeds.any() else states[0])
        u, values = (np.concatenate(arrays) for arrays in zip(*states, strict=True))
    parts.append((root, values, np.full(len(root), weight)))
    root, values, weights = (np.concatenate(arrays) for arrays in zip(*parts, strict=True))
    return Descendants(root, values, weights)


def _is_hidden(problem: Problem, levels: list[Level], point: DesignPoint) -> bool:
    """Tell whether the margin stays so high on the way to a region that the levels do not lead there."""
    if np.prod([1.0 / level.length for level in levels]) < _FAR_RARER * special.ndtr(-point.beta):
        return True
    radii = np.arange(point.beta - 0.25, 1.0, -0.25)
    passed = where_defined(problem, np.outer(radii, point.alpha))[:, None] < [level.threshold for level in levels]
    level_probability = np.where(passed, [1.0 / level.length for level in levels], 1.0).prod(axis=1)
    return bool((level_probability > _HIDDEN * special.ndtr(-radii)).any())


def subset(problem: Problem) -> Estimate:
    probing = replace(problem, rng=np.random.default_rng(0), max_calls=problem.max_calls // 2, warnings=[])
    points = design_points(probing)
    problem.calls = probing.calls
    problem.warnings += [text for text in probing.warnings if text == CUT_SHORT]  # the others doubt FORM alone
    return subset_beside(problem, points)


def subset_beside(problem: Problem, points: list[DesignPoint]) -> Estimate:
    """Run subset sampling, unless its levels would pass by the region of one of the design points."""
    size = int(np.clip(problem.max_calls // 50, 100, 1000))
    levels, reached = find_levels(problem, 0.0, LEAST_PROBABILITY, size)
    if any(not reached or _is_hidden(problem, levels, point) for point in points):
        problem.warnings.append("The levels do not lead to every way to fail, so importance sampling stood in.")
        return importance_about(problem, points, "subset")
    stopped_short = not reached and levels and levels[-1].threshold > 0.0
    if stopped_short and (bound := 1.0 / np.prod([float(level.length) for level in levels])) < 1e-12:
        text = f"No failure was found. The probability is below about {bound:.0e}, and may be zero."
        return Estimate("subset", 0.0, bound, 0.0, bound, problem.calls, (text,))
    if not reached:
        problem.warnings.append(
            "The levels stopped short of failure, at a flat part of the limit state or for want of calls."
        )

    def draw(roots: int) -> Floats:
        descendants = descend(problem, levels, roots)
        return np.bincount(descendants.root, descendants.weight * (descendants.value < 0.0), roots)

    return run_to_target(problem, "subset", draw, size, 2**21 // problem.dimensions, least_hits=60)
