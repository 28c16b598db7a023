"""Direct counting of one layer's stress history, at one time of the service life and at mean values."""

from collections import Counter

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._fast.history._crossings import Crossings
from spanlife._fast.history._moments import History, moments_by_type
from spanlife._fast.history._traffic_hours import by_size
from spanlife._fast.life._stress import stresses
from spanlife.fatigue._joint import Joint
from spanlife.fatigue._rainflow import close_by_repetition, count_stretches
from spanlife.fatigue._sn_curve import cycle_damage

_POINT = np.dtype([("time_s", float), ("hour", int), ("stress_mpa", float), ("traffic_knm", float), ("lorries", int)])
_EVENT = np.dtype([("peak", _POINT), ("valley", _POINT), ("damage", float)])
_EVENTS_KEPT = 20
_GATE_MPA = 0.5


class DirectCount:
    """A rainflow count that takes the history shard by shard, and closes what is left by repetition."""

    class_mpa = 0.5

    def __init__(
        self, joint: Joint, layer: int, service_years: float, gradient_k: Floats, crossings: Crossings
    ) -> None:
        self.joint, self._crossings, self.per_kelvin_knm = joint, crossings, joint.per_kelvin_knm(service_years)
        self._sn_curve, self._thermal_knm = joint.layer_curves[layer], self.per_kelvin_knm * gradient_k
        # Fine steps where lorries usually are, and coarse ones as far as the worst jam could reach.
        reach = np.sinh(np.linspace(-3.0, 3.0, 6001)) * (2 * crossings.range_knm + np.ptp(self._thermal_knm) / 2)
        moments_knm = self._thermal_knm.mean() + reach
        stress_mpa = stresses(joint, np.array([service_years]), moments_knm).tendon_mpa[0, :, layer]
        self._curve = moments_knm[np.isfinite(stress_mpa)], stress_mpa[np.isfinite(stress_mpa)]
        self.damage, self.worst, self.worst_day = 0.0, np.zeros(0, _EVENT), np.zeros(0, _POINT)
        self._open, self._worst_day_damage = np.zeros(0, _POINT), -1.0
        self._cycles: Counter[int] = Counter()
        self._damage: Counter[int] = Counter()

    def stress_mpa(self, added_knm: Floats) -> Floats:
        return np.interp(added_knm, *self._curve)

    def add(self, history: History, shift_hours: int = 0) -> None:
        """Count a shard of the history, which falls on the weather `shift_hours` later than its own hours say."""
        hour = history.hour + shift_hours
        within = np.flatnonzero(hour < len(self._thermal_knm))
        moment_knm = history.moment_knm[within] + self._thermal_knm[hour[within]]
        # Where the moment passes the layer's least stress, the stress turns though the moment does not.
        turn_knm = self._curve[0][self._curve[1].argmin()]
        passing = np.flatnonzero((moment_knm[:-1] - turn_knm) * (moment_knm[1:] - turn_knm) < 0.0) + 1
        source, moment_knm = np.insert(within, passing, passing), np.insert(moment_knm, passing, turn_knm)
        stress_mpa, before = np.append(self._open["stress_mpa"], self.stress_mpa(moment_knm)), self._open

        def points(index: np.ndarray) -> np.ndarray:
            records, new = np.zeros(len(index), _POINT), index >= len(before)
            at = source[index[new] - len(before)]
            lorries = moments_by_type(self._crossings, history.stream, history.time_s[at], len(self.joint.vehicles))[1]
            time_s = history.time_s[at] + 3600.0 * shift_hours
            columns = (time_s, hour[at], stress_mpa[index[new]], history.moment_knm[at], lorries)
            records[new], records[~new] = np.rec.fromarrays(columns, _POINT), before[index[~new]]
            return records

        counted = count_stretches(stress_mpa, np.array([0, len(stress_mpa)]), _GATE_MPA)
        low, high = by_size(stress_mpa, counted.start, counted.end)
        damage = self._take(stress_mpa[counted.start], stress_mpa[counted.end])
        worst = np.argpartition(-damage, min(_EVENTS_KEPT, len(damage) - 1))[:_EVENTS_KEPT] if len(damage) else low
        self._keep(points(high[worst]), points(low[worst]), damage[worst])
        self._open = points(counted.residue)

        # A day's own damage, with its residue closed, finds the worst even if its peak is still open.
        day = hour[source] // 24
        starts = np.flatnonzero(np.diff(day, prepend=-1, append=-1))
        start, end, of_day = close_by_repetition(stress_mpa[len(before) :], starts, _GATE_MPA)
        range_mpa = np.abs(stress_mpa[len(before) + start] - stress_mpa[len(before) + end])
        by_day = np.bincount(of_day, cycle_damage(self._sn_curve, range_mpa), len(starts) - 1)
        if by_day.max() > self._worst_day_damage:
            self._worst_day_damage = by_day.max()
            self.worst_day = points(len(before) + np.arange(*starts[by_day.argmax() :][:2]))

    def finish(self) -> None:
        stress_mpa = self._open["stress_mpa"].copy()
        start, end, _ = close_by_repetition(stress_mpa, np.array([0, len(stress_mpa)]), _GATE_MPA)
        low, high = by_size(stress_mpa, start, end)
        self._keep(self._open[high], self._open[low], self._take(stress_mpa[start], stress_mpa[end]))

    def from_to(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The classes of start and end, by their middles, with their cycles and the damage of the exact ranges."""
        start, end = (np.array(np.divmod(list(self._cycles), 2**20)) - 2**19 + 0.5) * self.class_mpa
        return start, end, np.array(list(self._cycles.values())), np.array([self._damage[key] for key in self._cycles])

    def _take(self, start_mpa: Floats, end_mpa: Floats) -> Floats:
        damage = cycle_damage(self._sn_curve, np.abs(end_mpa - start_mpa))
        start, end = (np.floor(values / self.class_mpa).astype(int) + 2**19 for values in (start_mpa, end_mpa))
        keys, member, cycles = np.unique(start * 2**20 + end, return_inverse=True, return_counts=True)
        self._cycles.update(dict(zip(keys.tolist(), cycles.tolist(), strict=True)))
        self._damage.update(dict(zip(keys.tolist(), np.bincount(member, damage).tolist(), strict=True)))
        self.damage += damage.sum()
        return damage

    def _keep(self, peak: np.ndarray, valley: np.ndarray, damage: Floats) -> None:
        events = np.concatenate([self.worst, np.rec.fromarrays([peak, valley, damage], _EVENT)])
        self.worst = events[np.argsort(-events["damage"], kind="stable")[:_EVENTS_KEPT]]
