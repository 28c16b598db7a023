"""A system of masses, a linear structure and elements, and its response to records of the ground's acceleration."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._fast._simd import WIDTH, pack_array
from spanlife.studies.first_passage._kernel import Arrays, ModeArrays, integrate
from spanlife.studies.first_passage._reduction import Modes
from spanlife.uncertainty._spectral import Harmonics

_POINTS_AT_ONCE = 2**19
_SETTLED = 0.003  # of three peaks in four, when the step is halved; some records are chaotic, and never settle
_STABLE_RAD = 1.5  # of the fastest motion in a substep; Runge-Kutta is unstable from about 2.6


@dataclass(frozen=True)
class Element:
    """A spring and damper between two numbered nodes; None is the ground. With no direction it is planar."""

    ends: tuple[int | None, int | None]
    stiffness_n_m: float
    damping_kg_s: float = 0.0
    direction_rad: float | None = 0.0
    knee_m: float = 1.0
    second_stiffness_n_m: float | None = None
    plastic_m: float = 0.0
    residual: float = 0.0
    series_n_m: float = np.inf


def _unit(angle_rad: float) -> Floats:
    return np.array([np.cos(angle_rad), np.sin(angle_rad)])


@dataclass(frozen=True)
class System:
    """Its nodes are the masses, and then the points of the modes."""

    masses_kg: Sequence[float]
    elements: Sequence[Element]
    shaking_rad: float = 0.0
    modes: Modes | None = None

    @property
    def nodes(self) -> int:
        return len(self.masses_kg) + (len(self.modes.shapes) if self.modes else 0)

    @property
    def size(self) -> int:
        return 4 * (self.nodes + 1 + len(self.elements)) + (2 * len(self.modes) if self.modes else 0)

    def watch(self, start: int, direction_rad: float | None) -> Floats:
        """Return the row that reads a vector of the state along a direction; by default that of the shaking."""
        row = np.zeros(self.size)
        row[start : start + 2] = _unit(self.shaking_rad if direction_rad is None else direction_rad)
        return row

    def displacement(self, node: int | None, direction_rad: float | None = None) -> Floats:
        return self.watch(4 * (self.nodes if node is None else node), direction_rad)

    def deformation(self, element: int, direction_rad: float | None = None) -> Floats:
        return self.watch(4 * (self.nodes + 1 + element), direction_rad)

    def series_deformation(self, element: int, direction_rad: float | None = None) -> Floats:
        """Return the row that reads a series spring's deformation: the element's force over that spring's stiffness."""
        link, r = self.elements[element], self.deformation(element, direction_rad)
        share = link.residual if link.plastic_m else 1.0
        return link.stiffness_n_m / link.series_n_m * (share * r + (1.0 - share) * np.roll(r, 2))

    @cached_property
    def arrays(self) -> Arrays:
        rows = [
            (
                e.stiffness_n_m,
                e.damping_kg_s,
                e.knee_m,
                e.stiffness_n_m if e.second_stiffness_n_m is None else e.second_stiffness_n_m,
                e.plastic_m,
                e.residual,
                e.stiffness_n_m / e.series_n_m,
            )
            for e in self.elements
        ]
        axes = [
            np.eye(2) if e.direction_rad is None else np.outer(*[_unit(e.direction_rad)] * 2) for e in self.elements
        ]
        ends = np.array([self.nodes if end is None else end for e in self.elements for end in e.ends], int)
        per_kg = np.r_[1.0 / np.array(self.masses_kg, float), np.ones(self.nodes - len(self.masses_kg))]
        laws = np.array(rows, float).reshape(-1, 7).T.copy()
        return Arrays(per_kg, _unit(self.shaking_rad), ends.reshape(-1, 2), np.reshape(axes, (-1, 2, 2)), *laws)

    @cached_property
    def mode_arrays(self) -> ModeArrays | None:
        if not (m := self.modes):
            return None
        decay = 2.0 * m.damping_ratios * m.frequencies_rad_s
        return ModeArrays(m.frequencies_rad_s**2, decay, m.participation.copy(), np.ascontiguousarray(m.shapes))

    @cached_property
    def linearised(self) -> "Linearised":
        a, own = self.arrays, 2 * len(self.masses_kg)
        modes = self.mode_arrays or ModeArrays(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros((0, 2, 0)))
        roots = np.repeat(np.sqrt(self.masses_kg), 2)
        shapes: Floats = np.zeros((2 * self.nodes + 2, own + len(modes.stiffness)))
        shapes[:own, :own] = np.diag(1.0 / roots)
        shapes[own:-2, own:] = modes.shapes.reshape(2 * len(modes.shapes), len(modes.stiffness))
        shapes = shapes.reshape(self.nodes + 1, 2, -1)
        strains = a.axes @ (shapes[a.ends[:, 1]] - shapes[a.ends[:, 0]])
        stiffest = np.maximum(a.stiffness, a.second_stiffness) / (1.0 + a.softness)
        stiffness, damping = (
            np.diag(np.r_[np.zeros(own), of_modes]) + np.einsum("e,edi,edj->ij", of_elements, strains, strains)
            for of_modes, of_elements in ((modes.stiffness, stiffest), (modes.damping, a.damping))
        )
        participation = np.r_[roots * np.tile(a.shaking, own // 2), modes.participation]
        return Linearised(stiffness, damping, participation, shapes, strains)

    def fastest_rad_s(self) -> float:
        """Return an upper bound on the system's frequencies and rates of decay."""
        if self.modes:
            squared, decay = (np.linalg.eigvalsh(matrix)[-1] for matrix in self.linearised[:2])
            return float(max(np.sqrt(max(squared, 0.0)), decay))
        a = self.arrays
        stiffness, damping = (
            np.bincount(a.ends.ravel(), np.repeat(values * (a.ends < len(a.per_kg)).sum(axis=1), 2))[: len(a.per_kg)]
            * a.per_kg
            for values in (np.maximum(a.stiffness, a.second_stiffness) / (1.0 + a.softness), a.damping)
        )
        return float(max(np.sqrt(stiffness.max()), damping.max() / 8))


class Linearised(NamedTuple):
    """A system with each element at its stiffest, in coordinates whose mass matrix is the identity."""

    stiffness: Floats
    damping: Floats
    participation: Floats
    shapes: Floats  # [node, 2, coordinate]; the last node is the ground
    strains: Floats  # [element, 2, coordinate]


class Responses(NamedTuple):
    peaks_m: Floats  # [record, response]
    samples_m: Floats  # [record, response, time]: twice as many times as there are lines


@dataclass(frozen=True)
class Model:
    """A system under a random ground motion, each record of which is applied twice from rest (section 3.4)."""

    system: System
    load: Harmonics
    watched: Floats  # [response, state]
    substeps: int = 6
    coarse: bool = False  # convention B: the load is straight between its samples, and only there peaks are sought
    both_periods: bool = False
    two_sided: bool = False
    threads: int = 1

    def __call__(self, coefficients: Floats) -> Responses:
        """Compute the responses to records given by their coefficients. Raise FloatingPointError if they diverge."""
        count = max(_POINTS_AT_ONCE // (4 * len(self.load) * self.substeps) // WIDTH, 1) * WIDTH
        pieces = [coefficients[start : start + count] for start in range(0, len(coefficients), count)]
        with ThreadPoolExecutor(self.threads) as pool:
            responses = Responses(*map(np.concatenate, zip(*pool.map(self._respond, pieces), strict=True)))
        if not np.isfinite(responses.peaks_m).all():
            raise FloatingPointError("the response grows without bound")
        return responses

    def _respond(self, coefficients: Floats) -> Responses:
        times, count = 2 * len(self.load), len(coefficients)
        points, groups = 2 * times * self.substeps, -(-count // WIDTH)
        records = self.load.records(np.pad(coefficients, [(0, groups * WIDTH - count), (0, 0)]), points)
        if self.coarse:
            knots, share = records[:, :: 2 * self.substeps, None], np.arange(2 * self.substeps) / (2 * self.substeps)
            records = knots * (1.0 - share) + np.roll(knots, -1, axis=1) * share
        ground = np.ascontiguousarray(records.reshape(groups, WIDTH, points).swapaxes(1, 2))
        peaks = np.full((groups, len(self.watched), WIDTH), -np.inf)
        samples = pack_array(groups, len(self.watched), times)
        window = (0 if self.both_periods else points // 2, self.substeps if self.coarse else 1, self.two_sided)
        step_s, work = 2 * self.load.period_s / points, pack_array(4, self.system.size)
        integrate(
            self.system.arrays, self.system.mode_arrays, ground, step_s, self.watched, *window, work, peaks, samples
        )
        return Responses(
            *(np.moveaxis(values, -1, 1).reshape(-1, *values.shape[1:-1])[:count] for values in (peaks, samples))
        )

    def departure_from(self, better: "Model", coefficients: Floats) -> float:
        """Return the share of the mean peak within which three peaks in four agree, for the worst response."""
        rough, fine = self(coefficients).peaks_m, better(coefficients).peaks_m
        shift_m = np.quantile(np.abs(rough - fine), 0.75, axis=0)
        return float((shift_m / (np.abs(fine).mean(axis=0) + 1e-300)).max())

    def settled(self, coefficients: Floats) -> tuple["Model", float]:
        """Return the model with substeps enough for these records, and what halving the step does to their peaks."""
        turn_rad = self.load.period_s / (2 * len(self.load)) * self.system.fastest_rad_s()
        least = turn_rad / 0.16
        if self.system.modes:  # those far above the load follow it statically, and need only stay stable
            least = min(least, max(turn_rad / _STABLE_RAD, 8))
        model, change = replace(self, substeps=max(int(np.ceil(least)), 2)), np.inf
        for last in [False] * 4 + [True]:
            finer = replace(model, substeps=2 * model.substeps)
            try:
                change = model.departure_from(finer, coefficients)
            except FloatingPointError:
                change = np.inf
            if change <= _SETTLED or last or model.substeps * len(self.load) > 10**6:
                break
            model = finer
        return model, change
