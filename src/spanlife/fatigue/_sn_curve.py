"""S-N curves in stress ranges, and the variants of Miner's rule."""

from dataclasses import dataclass, field
from typing import Literal, Self, TypeVar, get_args

import numpy as np
from numpy.typing import ArrayLike

from spanlife._base._arguments import within
from spanlife._base._arrays import Floats

Miner = Literal["two-slope", "original", "elementary", "haibach", "consistent"]
Slope = TypeVar("Slope", float, Floats)
_NEARLY_AS_GREAT = 0.45  # no ratio of whole slopes, so that rounded cycles do not decide where the knee is
_GREATEST_RANGE_MPA = 3000.0


@dataclass(frozen=True)
class SNCurve:
    """An S-N curve: the steel bears N = knee_cycles · (knee_range_mpa / Δσ)^k cycles of the stress range Δσ.

    Parameters
    ----------
    knee_range_mpa
        The stress range at the knee. It is a range, not an amplitude.
    knee_cycles
        The cycles that the steel bears at the knee.
    k1
        The slope k above the knee.
    k2
        The slope below the knee, for the rule `two-slope`. By default it is `k1`.
    miner
        What holds below the knee. `two-slope` takes `k2`, `elementary` takes `k1`, and `haibach` takes 2·k1 − 1.
        With `original` there is no damage. With `consistent` that endurance limit falls as the damage grows.
    kinks
        Further changes of slope, as `from_table` finds them. Each is a stress range over that at the knee, and how
        much k is greater beyond it, seen from the knee.

    Notes
    -----
    The curve holds for elastic steel, from about 10⁴ cycles on. The mean stress plays no part.

    References
    ----------
    EN 1992-1-1:2004, figure 6.30 and (6.70). Sanio's dissertation, (4-7), (4-8) and (2-16) to (2-19).

    Examples
    --------
    >>> couplers = SNCurve(knee_range_mpa=80, knee_cycles=1e6, k1=3, k2=5)
    >>> round(couplers.damage([160, 40], [1e4, 1e6]), 5)  # 0.01·2³ + 0.5⁵
    0.11125
    """

    knee_range_mpa: float
    knee_cycles: float
    k1: float
    k2: float | None = None
    miner: Miner = "two-slope"
    kinks: tuple[tuple[float, float], ...] = field(default=(), kw_only=True)

    def __post_init__(self) -> None:
        for name in ("knee_range_mpa", "knee_cycles", "k1", "k2"):
            value = getattr(self, name)
            if not (value is None and name == "k2") and not value > 0.0:
                raise ValueError(f"{name} must be greater than 0, not {value}.")
        if self.knee_range_mpa > _GREATEST_RANGE_MPA:
            raise ValueError(
                f"knee_range_mpa is {self.knee_range_mpa:g}. Give the range in MPa first, then the cycles."
            )
        if self.miner not in get_args(Miner):
            raise ValueError(f"miner must be one of {', '.join(get_args(Miner))}, not {self.miner!r}.")

    @classmethod
    def from_table(cls, ranges_mpa: ArrayLike, cycles: ArrayLike) -> Self:
        """Make a curve through points, which are joined by straight lines on logarithmic axes.

        The first and the last line go on without end. The knee is the highest point at which the slope changes
        clearly: by about half of its greatest change, or more.

        Parameters
        ----------
        ranges_mpa, cycles
            At least two stress ranges in any order, and the cycles that the steel bears at each.
        """
        points_mpa, borne = within("ranges_mpa", ranges_mpa, 1e-3, _GREATEST_RANGE_MPA), within("cycles", cycles, 100.0)
        if points_mpa.ndim != 1 or len(points_mpa) < 2 or borne.shape != points_mpa.shape:
            raise ValueError("Give at least two stress ranges, and the cycles at each.")
        order = np.argsort(-points_mpa)
        points_mpa, borne = points_mpa[order], borne[order]
        if (np.diff(points_mpa) == 0.0).any() or (np.diff(borne) <= 0.0).any():
            raise ValueError("A greater stress range must have fewer cycles, and no range may come twice.")
        slopes = (-np.diff(np.log(borne)) / np.diff(np.log(points_mpa))).round(10).tolist()
        changes = np.diff([*slopes, slopes[-1]])  # downwards, at each point but the first
        knee = int(np.argmax(np.abs(changes) >= _NEARLY_AS_GREAT * np.abs(changes).max()))
        kinks = [
            (float(points_mpa[point + 1] / points_mpa[knee + 1]), float(change if point > knee else -change))
            for point, change in enumerate(changes)
            if point != knee and abs(change) > 1e-9
        ]
        k1, k2 = slopes[knee], slopes[min(knee + 1, len(slopes) - 1)]
        return cls(float(points_mpa[knee + 1]), float(borne[knee + 1]), k1, k2, kinks=tuple(kinks))

    def damage(self, ranges_mpa: ArrayLike, counts: ArrayLike) -> float:
        """Return Miner's sum, D = Σ n / N.

        Parameters
        ----------
        ranges_mpa
            The stress ranges.
        counts
            How often each range occurs: in the same shape, or in one that NumPy can broadcast to it.
        """
        if self.miner == "consistent":
            raise ValueError("By the consistent rule the damage depends on the order of the cycles. Use a case for it.")
        each = cycle_damage(self, within("ranges_mpa", ranges_mpa, 0.0))
        damage = within("counts", counts, 0.0) * each
        if damage.shape != each.shape:
            raise ValueError(f"counts has the shape {np.shape(counts)}, which does not fit ranges_mpa, {each.shape}.")
        return float(damage.sum())


def has_endurance_limit(curve: SNCurve) -> bool:
    return curve.miner in ("original", "consistent")


def lower_slope(miner: Miner, k1: Slope, k2: Slope) -> Slope:
    """Return the slope below the knee, for the ranges that do damage there."""
    if miner == "two-slope":
        return k2
    return 2.0 * k1 - 1.0 if miner == "haibach" else k1


def slopes(curve: SNCurve) -> tuple[float, float]:
    """Return the slopes just above and just below the knee."""
    return curve.k1, lower_slope(curve.miner, curve.k1, curve.k2 or curve.k1)


def cycle_damage(curve: SNCurve, range_mpa: Floats, *, ignores_limit: bool = False) -> Floats:
    """Return 1/N, the damage that one cycle of each range does to undamaged steel."""
    ratio = range_mpa / curve.knee_range_mpa
    damage = ratio ** np.where(ratio >= 1.0, *slopes(curve)) / curve.knee_cycles
    for kink, change in curve.kinks:
        beyond = np.maximum(ratio / kink, 1.0) if kink > 1.0 else np.clip(ratio / kink, 1e-6, 1.0)
        damage = damage * beyond**change
    return damage * (ratio >= 1.0) if has_endurance_limit(curve) and not ignores_limit else damage


def local_slope(curve: SNCurve, range_mpa: Floats) -> Floats:
    """Return the slope k of the curve at each range."""
    ratio = range_mpa / curve.knee_range_mpa
    slope = np.where(ratio >= 1.0, *slopes(curve))
    for kink, change in curve.kinks:
        slope = slope + change * (ratio > kink if kink > 1.0 else ratio < kink)
    return slope
