"""A tendon's stress record, counted window by window.

Within a window of minutes the temperature hardly moves, so its cycles, with its residue closed, are traffic.
What is left, the windows' residues one after the other, holds the thermal cycles and any drift of the gauge.
"""

import numpy as np

from spanlife._arrays import Floats, Integers
from spanlife.fatigue._history import repeated_cycles
from spanlife.fatigue._rainflow import close_by_repetition, count_stretches

# Classes of range 0.5 % wide, each of which keeps its own mean: at a slope of 9 the damage is off by 1e-4.
_CLASS_STEP, _LEAST_MPA, _CLASSES = 0.005, 0.01, 3200
_DAY_S = 86_400.0


class Spectrum:
    """Cycles by class of range, for each day."""

    def __init__(self) -> None:
        self.by_day: dict[int, Floats] = {}  # [count or sum of ranges, class]

    def add(self, range_mpa: Floats, day: Integers) -> None:
        member = (
            (np.log(np.maximum(range_mpa, _LEAST_MPA) / _LEAST_MPA) / _CLASS_STEP).astype(int).clip(max=_CLASSES - 1)
        )
        for key in np.unique(day[np.flatnonzero(np.diff(day, prepend=-1))]).tolist():
            own = day == key
            sums = np.array([np.bincount(member[own], weights, _CLASSES) for weights in (None, range_mpa[own])])
            self.by_day[key] = self.by_day.get(key, 0.0) + sums

    def classes(self) -> tuple[Floats, Floats]:
        """The mean range of each class that occurs, and its cycles [day, class]."""
        sums = np.array(list(self.by_day.values())).reshape(-1, 2, _CLASSES)
        cycles, total_mpa = sums.sum(axis=0)
        return total_mpa[cycles > 0] / cycles[cycles > 0], sums[:, 0, cycles > 0]


class ChannelCount:
    """Takes whole windows, in the order of time. A window that is flat or has no valid sample is dead."""

    def __init__(self, gate_mpa: float, *, keep_thermal: bool) -> None:
        self.spectrum, self._gate, self._keep_thermal = Spectrum(), gate_mpa, keep_thermal
        self._windows: list[Floats] = []
        self._residues: list[Floats] = []

    def add(self, stress_mpa: Floats, starts: Integers, time_s: Floats, step_s: float) -> None:
        """`starts` are those of the windows, with one more at the end; `time_s` is each window's start."""
        found, day = count_stretches(stress_mpa, starts, self._gate), (time_s // _DAY_S).astype(int)
        self.spectrum.add(np.abs(stress_mpa[found.start] - stress_mpa[found.end]), day[found.stretch])
        sizes = np.diff(found.residue_starts)
        alive = sizes > 1
        if not alive.any():
            return
        residue, bounds = stress_mpa[found.residue[np.repeat(alive, sizes)]], np.append(0, np.cumsum(sizes[alive]))
        if self._keep_thermal:
            self._residues.append(np.array([residue, np.repeat(day[alive], sizes[alive])]))
        else:
            a, b, window = close_by_repetition(residue, bounds, self._gate)
            self.spectrum.add(np.abs(residue[a] - residue[b]), day[alive][window])
        valid = np.diff(starts)
        if not np.isfinite(stress_mpa.sum()):
            valid = np.add.reduceat(np.isfinite(stress_mpa), starts[:-1])
        extremes = (reduce.reduceat(residue, bounds[:-1]) for reduce in (np.minimum, np.maximum))
        self._windows.append(np.array([time_s[alive], valid[alive] * step_s, *extremes]))

    def finish(self) -> Floats:
        """Of the live windows: start, valid seconds, least and greatest stress."""
        if self._residues:
            residue, day = np.concatenate(self._residues, axis=1)
            low, high = repeated_cycles(residue, self._gate)
            self.spectrum.add(residue[high] - residue[low], day[high].astype(int))
        return np.concatenate([np.zeros((4, 0)), *self._windows], axis=1)
