"""What a cut tendon or a decompression moment reads. The life model's own section predicts both, for any sample."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._fast._equilibrium import equilibrium
from spanlife._fast._simd import WIDTH, padded
from spanlife._fast.life._samples import Samples
from spanlife.bridge.evidence._measurements import Measurement
from spanlife.fatigue._joint import Joint
from spanlife.uncertainty._updating import moved_mean, spread
from spanlife.uncertainty._variables import Variable

_PRESTRESS = ("loss_scale", "prestrain")
_MOMENTS = ("permanent_moment", "secondary_moment")
_STEEL = ("tendon_modulus", "tendon_area", "tendon_depth")
_CONCRETE = ("concrete_modulus", "concrete_strength", "hardening_s", "part_width")
READING_TO_JOINT = 0.02  # the error that all readings of the prestress share
_SEEN_KINDS = (*_PRESTRESS, *_MOMENTS, *_STEEL, *_CONCRETE, "joint_position")
_SLIGHT = 0.1  # of the readings' standard deviation: a variable that moves them less has under 1 % of their variance
_STEP = 0.01  # standard deviations, for the slopes
_GREATEST_GAIN = 0.35  # of the prestress: a single tendon may hold more than the mean was given


@dataclass(frozen=True)
class PrestressProbe:
    """One reading: the strain that a cut tendon of `layer` releases or, with no layer, a decompression moment."""

    joint: Joint
    service_years: float
    layer: int | None = None  # from 0
    opens_bottom: bool = True

    @property
    def loss(self) -> float:
        return float(self.joint.loss(np.array([self.service_years]))[0])

    @cached_property
    def at_mean(self) -> float:
        return float(self.predicted({})[0])

    @cached_property
    def per_prestress(self) -> float:
        """The change of the reading for the whole initial prestress. Its errors are given as shares of this."""
        if self.layer is not None:
            return self.joint.tendons[self.layer].prestrain * (1.0 - self.joint.local_loss)
        return (self.at_mean - self._with_loss(self.loss + 0.01).at_mean) / 0.01

    def predicted(self, values: Mapping[str, Floats], scaled: frozenset[str] = frozenset()) -> Floats:
        """Predict the reading for each sample, under the permanent moments and with no gradient."""
        size = len(next(iter(values.values()))) if values else 1
        columns = {name: padded(column) for name, column in values.items()}
        samples = Samples(replace(self.joint, gradient_shift_k=0.0), columns, size + -size % WIDTH, scaled)
        states, actions, tendons = samples.at(np.array([self.service_years]))

        def concrete_strain(added_knm: Floats | float, depth_m: Floats | float) -> Floats:
            plane = equilibrium(states, (actions.steady_mnm + 1e-3 * added_knm)[:, None])
            return plane.strain[0, 0] + plane.curvature_per_m[0, 0] * depth_m

        if self.layer is not None:
            return (tendons.prestrain[0, self.layer] + concrete_strain(0.0, tendons.depth_m[self.layer]))[:size]
        edge_m = self.joint.section.height_m if self.opens_bottom else 0.0
        # The search starts where the prestress presses the section evenly, so that it is closed.
        force_mn, about_top_mnm = states.prestress[0]
        even_mnm = about_top_mnm - force_mn * self.joint.section.properties().centroid_m
        start_knm = 1e3 * (even_mnm - actions.steady_mnm[0])
        return _root(lambda added_knm: concrete_strain(added_knm, edge_m), start_knm)[:size]

    def loss_scale_for(self, reading: float) -> float:
        """Find the least factor on the losses that gives this reading: Sanio (7-2).

        Once the joint is open, a tendon's stress rises again as more is lost, so a greater factor may fit too.
        """
        from scipy import optimize  # slow to import

        sign = 1.0 if self.opens_bottom else -1.0

        def excess(loss: float) -> float:
            return sign * (self._with_loss(loss).at_mean - reading)

        grid = np.linspace(-_GREATEST_GAIN, 0.95, 27)
        first = next((number for number, loss in enumerate(grid) if excess(loss) < 0.0), 0)
        if not first or self.loss < 1e-3:
            raise ValueError("no loss between 0 and 95 % gives this reading")
        return optimize.brentq(excess, grid[first - 1], grid[first], xtol=1e-10) / self.loss

    def _with_loss(self, loss: float) -> "PrestressProbe":
        return replace(self, joint=replace(self.joint, loss=lambda years: np.full(len(years), loss)))


def _root(strain_at: Callable[[Floats], Floats], moment_knm: Floats) -> Floats:
    """Find the moments at which the strain is zero, by Newton's method."""
    for _ in range(20):
        strain = strain_at(moment_knm)
        step_knm = strain / (strain_at(moment_knm + 1.0) - strain)
        moment_knm = moment_knm - step_knm
        if not (np.abs(step_knm) > 1e-3).any():
            return moment_knm
    return np.where(np.abs(step_knm) > 1.0, np.nan, moment_knm)


@dataclass(frozen=True)
class PrestressModel:
    """Readings of the prestress as functions of the random variables, in shares of the initial prestress.

    Each probe has the variables of its own joint. They move together, and the slopes refer to those of the first.
    """

    probes: Sequence[PrestressProbe]
    variables: Sequence[Mapping[str, Variable]]
    scaled: frozenset[str]
    scatter: Floats  # of each reading

    def linearised(self, moves: Mapping[str, float]) -> tuple[Measurement, Floats]:
        """Return the linear model where the variables have moved by so many deviations, and its predictions there."""
        slopes, predicted = self._slopes(self._seen, moves)
        is_decompression = all(probe.layer is None for probe in self.probes)
        stand_ins = (*_PRESTRESS, *_MOMENTS) if is_decompression else _PRESTRESS
        return Measurement(slopes, self.scatter, READING_TO_JOINT, stand_ins, "linearised"), predicted

    @cached_property
    def _seen(self) -> list[str]:
        """The variables that matter to the readings. The others keep their distributions and stay independent."""
        spreads = {name: spread(variable) for name, variable in self.variables[0].items()}
        names = [name for name, size in spreads.items() if size and name.partition(".")[0] in _SEEN_KINDS]
        slopes = self._slopes(names, {})[0]
        effects = np.array([max(abs(row[name]) for row in slopes) * spreads[name] for name in names])
        variance = effects @ effects + READING_TO_JOINT**2 + 1.0 / np.sum(self.scatter**-2.0)
        matters = effects > _SLIGHT * np.sqrt(variance)
        return [name for name, is_seen in zip(names, matters, strict=True) if is_seen or name in _PRESTRESS]

    def _slopes(self, names: Collection[str], moves: Mapping[str, float]) -> tuple[list[dict[str, float]], Floats]:
        # The first sample is the point itself. Each variable then steps up, and later down.
        steps = _STEP * np.hstack([np.zeros((len(names), 1)), np.eye(len(names)), -np.eye(len(names))])
        slopes, predicted = [], []
        for probe, variables in zip(self.probes, self.variables, strict=True):
            values = {
                name: moved_mean(variables[name], moves.get(name, 0.0) + step)
                for name, step in zip(names, steps, strict=True)
            }
            found = probe.predicted(values, self.scaled) / probe.per_prestress
            if not np.isfinite(found).all():
                raise ValueError("with these readings the section cannot carry its moments")
            above, below = np.split(found[1:], 2)
            by_name = zip(names, (above - below) / (2.0 * _STEP), strict=True)
            slopes.append({"loss_scale": 0.0} | {name: s / spread(self.variables[0][name]) for name, s in by_name})
            predicted.append(found[0])
        return slopes, np.array(predicted)
