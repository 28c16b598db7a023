"""A tendon's stress record, counted window by window.

Within a window of minutes the temperature hardly moves, so its cycles, with its residue closed, are traffic.
What is left, the windows' residues one after the other, holds the thermal cycles and any drift of the gauge.
"""

import tempfile

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats, Integers
from spanlife._fast.history._pairing import repeated_cycles
from spanlife.bridge.evidence.strain._silence import Marks
from spanlife.bridge.evidence.strain._window_shape import SHAPE, window_shapes
from spanlife.fatigue._rainflow import close_by_repetition, count_stretches

# Classes of range 0.5 % wide, each of which keeps its own mean: at a slope of 9 the damage is off by 1e-4.
_CLASS_STEP, _LEAST_MPA, _CLASSES = 0.005, 0.01, 3200
_DAY_S = 86_400.0


def _classes_of(range_mpa: Floats) -> Integers:
    return (np.log(np.maximum(range_mpa, _LEAST_MPA) / _LEAST_MPA) / _CLASS_STEP).astype(int).clip(max=_CLASSES - 1)


class Spectrum:
    """Cycles by class of range, for each day."""

    def __init__(self) -> None:
        self.by_day: dict[int, Floats] = {}  # [count or sum of ranges, class]

    def add(self, range_mpa: Floats, cycles: Floats, day: Integers) -> None:
        member = _classes_of(range_mpa)
        for key in np.unique(day).tolist():
            on_day = day == key
            sums = [np.bincount(member[on_day], weights[on_day], _CLASSES) for weights in (cycles, cycles * range_mpa)]
            self.by_day[key] = self.by_day.get(key, 0.0) + np.array(sums)

    def classes(self) -> tuple[Floats, Floats]:
        """The mean range of each class that occurs, and its cycles [day, class]."""
        sums = np.array(list(self.by_day.values())).reshape(-1, 2, _CLASSES)
        cycles, total_mpa = sums.sum(axis=0)
        return total_mpa[cycles > 0] / cycles[cycles > 0], sums[:, 0, cycles > 0]


class ChannelCount:
    """A channel's count, which takes whole windows in the order of time and skips those with no valid sample.

    Which windows are sound is known only at the end. Until then their cycles wait, by class, in a temporary file.
    """

    def __init__(self, gate_mpa: float, *, keep_thermal: bool) -> None:
        self._gate, self._keep_thermal, self._seen = gate_mpa, keep_thermal, 0
        self._cycles = tempfile.SpooledTemporaryFile(2**20)  # noqa: SIM115 (`finish` closes it)
        self._windows: list[Floats] = []
        self._residues: list[Floats] = []

    def add(self, stress_mpa: Floats, starts: Integers, time_s: Floats, step_s: Floats) -> None:
        """Count windows. `starts` has one more at the end; `time_s` is of each sample, `step_s` of each window."""
        shapes, number = window_shapes(stress_mpa, starts, step_s), self._seen + np.arange(len(step_s))
        for column in (SHAPE.index("least_at"), SHAPE.index("greatest_at")):
            shapes[:, column] = time_s[starts[:-1] + shapes[:, column].astype(int)]
        self._windows.append(np.column_stack([time_s[starts[:-1]], time_s[starts[1:] - 1] + step_s, step_s, shapes]))
        counted = count_stretches(stress_mpa, starts, self._gate)
        self._store(np.abs(stress_mpa[counted.start] - stress_mpa[counted.end]), counted.stretch, len(step_s))
        sizes = np.diff(counted.residue_starts)
        moves = sizes > 1
        residue = stress_mpa[counted.residue[np.repeat(moves, sizes)]]
        bounds = np.append(0, np.cumsum(sizes[moves]))
        if self._keep_thermal:
            self._residues.append(np.array([residue, np.repeat(number[moves], sizes[moves])]))
        elif moves.any():
            a, b, window = close_by_repetition(residue, bounds, self._gate)
            self._store(np.abs(residue[a] - residue[b]), np.flatnonzero(moves)[window], len(step_s))
        self._seen += len(step_s)

    def _store(self, range_mpa: Floats, window: Integers, windows: int) -> None:
        cycles: np.ndarray = np.ones(len(range_mpa))
        if len(range_mpa) > 100 * windows:  # then it is faster to group them by class
            member = window * _CLASSES + _classes_of(range_mpa)
            cycles = np.bincount(member)
            occurs = np.flatnonzero(cycles)
            cycles, window = cycles[occurs], occurs // _CLASSES
            range_mpa = np.bincount(member, range_mpa)[occurs] / cycles
        self._cycles.write(np.column_stack([self._seen + window, range_mpa, cycles]).tobytes())

    def windows(self) -> pd.DataFrame:
        """The times and the shape of each window, by its number. `least_at` and `greatest_at` are times here."""
        table = pd.DataFrame(np.concatenate(self._windows), columns=["start_s", "end_s", "step_s", *SHAPE])
        return table.assign(valid_s=table["samples"] * table["step_s"])[table["samples"] > 0]

    def finish(self, windows: pd.DataFrame, drifted: Marks) -> Spectrum:
        """The cycles of these windows. Where one follows a drift that was left out, it is joined on without a jump."""
        spectrum, day = Spectrum(), np.full(self._seen, -1)
        day[windows.index] = windows["start_s"] // _DAY_S
        with self._cycles as file:
            file.seek(0)
            while block := file.read(24 * 2**16):
                rows = np.frombuffer(block).reshape(-1, 3)
                window, range_mpa, cycles = rows[day[rows[:, 0].astype(int)] >= 0].T
                spectrum.add(range_mpa, cycles, day[window.astype(int)])
        if self._residues:
            offset_mpa = np.zeros(self._seen)
            offset_mpa[windows.index] = (windows["level_mpa"].diff().fillna(0.0) * drifted).cumsum()
            residue, window = np.concatenate(self._residues, axis=1)
            number = window.astype(int)
            residue, day = (residue - offset_mpa[number])[day[number] >= 0], day[number][day[number] >= 0]
            if len(residue):
                low, high = repeated_cycles(residue, self._gate)
                spectrum.add(residue[high] - residue[low], np.ones(len(low)), day[high])
        return spectrum
