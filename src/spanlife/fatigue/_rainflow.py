"""Rainflow counting of a signal that may come in pieces."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spanlife._base._arrays import Floats, Integers
from spanlife._fast._rainflow import BLOCK, NO_TIP, Closed, advance, count_each, new_closed, new_points
from spanlife.fatigue._sn_curve import SNCurve, cycle_damage

Method = Literal["astm", "four-point"]
Residue = Literal["half", "repeat"]


@dataclass(frozen=True)
class CountedCycles:
    """Rainflow cycles in the order in which they closed, in the unit of the signal.

    `count` is 1 or 0.5. The indices are those of the samples; a plateau has that of its last.

    Examples
    --------
    >>> count_cycles([0, 100, 0]).damage(knee_range=50, knee_cycles=16, k1=3, k2=5)  # 2³ / 16
    0.5
    """

    start: Floats
    end: Floats
    count: Floats  # 1 or 0.5
    start_index: Integers
    end_index: Integers
    missing_samples: int = 0  # those that were not finite
    gaps: int = 0  # runs of them

    @property
    def range(self) -> Floats:
        return np.abs(self.end - self.start)

    @property
    def mean(self) -> Floats:
        return (self.start + self.end) / 2.0

    def damage(self, knee_range: float, knee_cycles: float, k1: float, k2: float) -> float:
        """Return Miner's sum on an S-N curve of slope `k1` above the knee and `k2` below; infinite for no damage."""
        return float(self.count @ cycle_damage(SNCurve(1.0, knee_cycles, k1, k2), self.range / knee_range))

    def range_histogram(self, edges: ArrayLike) -> Floats:
        """Return the cycles in each class of range. The edges must cover all cycles."""
        return self._binned([self.range], edges)

    def from_to_matrix(self, edges: ArrayLike) -> Floats:
        """Return the cycles by the class of their start (row) and of their end (column)."""
        return self._binned([self.start, self.end], edges)

    def _binned(self, values: list[Floats], edges: ArrayLike) -> Floats:
        edges = np.asarray(edges, float)
        if len(self.count) and not edges[0] <= np.min(values) <= np.max(values) <= edges[-1]:
            raise ValueError(f"the cycles reach from {np.min(values):g} to {np.max(values):g}; widen the edges")
        return np.histogramdd(values, [edges] * len(values), weights=self.count)[0]


class RainflowCounter:
    """Count a signal piece by piece, with the options of `count_cycles`; where it is cut changes nothing.

    Examples
    --------
    >>> counter = RainflowCounter()
    >>> [part.range.tolist() for part in (counter.add([0, 5, 2, 4]), counter.add([0, 1]), counter.finish())]
    [[], [2.0, 5.0], [5.0, 1.0]]
    """

    def __init__(self, *, method: Method = "astm", residue: Residue = "half", gate: float = 0.0) -> None:
        if method not in ("astm", "four-point") or residue not in ("half", "repeat") or not 0.0 <= gate < np.inf:
            raise ValueError("method is 'astm' or 'four-point', residue 'half' or 'repeat', and gate at least 0")
        # A repeated signal has no starting point, and then the two rules are one.
        self._astm = method == "astm" and residue == "half"
        self._repeat = residue == "repeat"
        self._gate = float(gate)
        self._tip, self._stack, self._size = NO_TIP, new_points(0), 0
        self._seen, self._in_gap, self._finished = 0, False, False

    def add(self, signal: ArrayLike) -> CountedCycles:
        """Count the next piece of the signal, and return the cycles that it closes."""
        return self._count(signal, final=False)

    def finish(self) -> CountedCycles:
        """Return the cycles that are left. The counter cannot be used after this."""
        return self._count([], final=True)

    def _count(self, signal: ArrayLike, *, final: bool) -> CountedCycles:
        if self._finished:
            raise ValueError("this count is finished; start a new RainflowCounter")
        values = np.ma.filled(signal.astype(float), np.nan) if np.ma.isMaskedArray(signal) else signal  # type: ignore[union-attr]
        values = np.ascontiguousarray(values, float).view()
        if values.ndim != 1:
            raise ValueError(f"a signal has one dimension, not {values.ndim}")
        values.flags.writeable = False  # one compiled version serves all arrays
        room = self._size + len(values) + 2
        if len(self._stack.value) < room:  # memory is taken only where it is written to
            stack = new_points(2 * room)
            for new, old in zip(stack, self._stack, strict=True):
                new[: self._size] = old[: self._size]
            self._stack = stack
        out, turns = new_closed(room), new_points(BLOCK + 1)
        rule = (self._astm, self._gate, final)
        self._tip, self._size, closed = advance(
            values, 0, len(values), self._seen, self._tip, turns, self._stack, self._size, out, 0, *rule
        )
        if final:
            closed = self._add_residue(out, closed)
            self._finished = True
        self._seen += len(values)
        arrays = (out.start.value, out.end.value, out.weight, out.start.at, out.end.at)
        start, end, count, start_at, end_at = (a[:closed].copy() if closed < room / 8 else a[:closed] for a in arrays)
        return CountedCycles(start, end, count, start_at, end_at, *self._gaps(values))

    def _add_residue(self, out: Closed, closed: int) -> int:
        value, index = self._stack.value[: self._size], self._stack.at[: self._size]
        if self._repeat and self._size:
            start, end, _ = close_by_repetition(value, np.array([0, self._size]), self._gate)
        else:
            start = np.flatnonzero(np.abs(np.diff(value)) >= self._gate)
            end = start + 1
        rows = slice(closed, closed + len(start))
        for points, chosen in ((out.start, start), (out.end, end)):
            points.value[rows], points.at[rows] = value[chosen], index[chosen]
        out.weight[rows] = 1.0 if self._repeat else 0.5
        return rows.stop

    def _gaps(self, values: Floats) -> tuple[int, int]:
        finite = np.isfinite(values)
        if finite.all():
            self._in_gap &= not len(values)
            return 0, 0
        missing = ~finite
        starts = missing & ~np.append(self._in_gap, missing[:-1])
        self._in_gap = bool(missing[-1])
        return int(missing.sum()), int(starts.sum())


def count_cycles(
    signal: ArrayLike, *, method: Method = "astm", residue: Residue = "half", gate: float = 0.0
) -> CountedCycles:
    """Count the rainflow cycles of a whole signal.

    Parameters
    ----------
    signal
        Samples in any unit. NaN and infinity are a gap: counting goes on across it, and the result reports it.
    method
        ASTM E1049's rule or the four-point rule. Both find the same ranges, in another order.
    residue
        Whether what is left open counts as half cycles, or is closed as if the signal were repeated.
    gate
        Ranges below this, in the signal's unit, are dropped, as by a hysteresis filter of that width.

    Returns
    -------
    CountedCycles

    Notes
    -----
    The samples must catch the peaks: one that lies between two samples is counted too low.

    References
    ----------
    ASTM E1049-85, 5.4.4.

    Examples
    --------
    >>> count_cycles([-2, 1, -3, 5, -1, 3, -4, 4, -2]).range.tolist()  # the example of ASTM E1049
    [3.0, 4.0, 4.0, 8.0, 9.0, 8.0, 6.0]
    """
    return RainflowCounter(method=method, residue=residue, gate=gate)._count(signal, final=True)


class Stretches(NamedTuple):
    """Indices into a signal whose stretches were counted apart."""

    start: Integers  # of each closed cycle
    end: Integers
    stretch: Integers
    residue: Integers
    residue_starts: Integers  # where each stretch's residue begins; one more at the end


def count_stretches(signal: Floats, starts: Integers, gate: float) -> Stretches:
    out, residue = new_closed(len(signal) // 2 + 1), np.empty(len(signal), np.int64)
    ends, stack = np.zeros((len(starts), 2), np.int64), new_points(np.diff(starts).max(initial=0) + 1)
    signal = np.require(signal, float, ["C", "W"])
    count_each(signal, starts, new_points(BLOCK + 1), stack, out, float(gate), residue, ends[1:])
    closed, left = ends[-1]
    stretch = np.repeat(np.arange(len(starts) - 1), np.diff(ends[:, 0]))
    return Stretches(out.start.at[:closed], out.end.at[:closed], stretch, residue[:left], ends[:, 1].copy())


def close_by_repetition(signal: Floats, starts: Integers, gate: float) -> tuple[Integers, Integers, Integers]:
    """Start, end and stretch of all cycles, if each stretch repeats itself. None may be empty.

    A stretch is turned round to begin and end at its greatest value. A deep point on either side then lets
    the four-point rule close its largest cycle too.
    """
    sizes = np.diff(starts)
    stretch = np.repeat(np.arange(len(sizes)), sizes)
    at_peak = np.flatnonzero(signal == np.maximum.reduceat(signal, starts[:-1])[stretch])
    peak = at_peak[np.searchsorted(at_peak, starts[:-1])] - starts[:-1]
    new_starts = starts + 3 * np.arange(len(starts))
    stretch = np.repeat(np.arange(len(sizes)), sizes + 3)
    source = starts[stretch] + (np.arange(new_starts[-1]) - new_starts[stretch] - 1 + peak[stretch]) % sizes[stretch]
    turned = signal[source]
    turned[new_starts[:-1]] = turned[new_starts[1:] - 1] = signal.min() - np.ptp(signal) - np.abs(signal).max() - 1.0
    counted = count_stretches(turned, new_starts, gate)
    return source[counted.start], source[counted.end], counted.stretch
