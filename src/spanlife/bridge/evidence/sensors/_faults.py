"""The hours in which a temperature sensor was stuck, dead, saturated or drifting.

The computed field says only whether the temperature moved, and roughly where to. Its errors are what the readings
are there to show, so the limits lie well beyond them.
"""

import numpy as np
import pandas as pd

from spanlife.bridge.evidence._stretches import stretches

_STUCK_HOURS, _NOISE_HOURS = (6, 24), (12, 72)  # the longer spans are for thick walls
_DRIFT_K, _SPIKE_K = 3.0, 3.0


def sensor_faults(readings_c: pd.DataFrame, computed_c: pd.DataFrame) -> pd.DataFrame:
    """For each hour and sensor "stuck", "dead", "spiking", "saturated", "drifting" or "". No hour may be skipped."""
    faults = pd.DataFrame("", readings_c.index, readings_c.columns)
    for kind, find in (("saturated", _saturated), ("stuck", _stuck), ("spiking", _spikes), ("dead", _noise)):
        for name in faults:
            faults.loc[find(readings_c[name].where(faults[name] == ""), computed_c[name]), name] = kind
    for name in faults:  # loud noise is full of spikes, which hide the rest of it
        spikes = (faults[name] == "spiking").rolling(24, min_periods=1).sum()
        faults.loc[_covered(spikes >= 4, 24), name] = "dead"
    errors_k = readings_c.where(faults == "") - computed_c
    for name in faults:
        faults.loc[_drifting(errors_k[name], errors_k.drop(columns=name)) & (faults[name] == ""), name] = "drifting"
    return faults.where(readings_c.notna(), "")


def _covered(ends: pd.Series, hours: int) -> pd.Series:
    """All hours of the spans whose last hour is marked."""
    return ends[::-1].rolling(hours, min_periods=1).max()[::-1] > 0


def _digit_k(readings_c: pd.Series) -> float:
    steps_k = np.diff(np.unique(readings_c.dropna().round(6)))
    return min(steps_k.min(initial=np.inf), 0.5)


def _stuck(readings_c: pd.Series, computed_c: pd.Series) -> pd.Series:
    """Mark the hours in which the reading stays within a digit while the field moves by five digits and a kelvin."""
    digit_k, stuck = _digit_k(readings_c), pd.Series(False, readings_c.index)
    for hours, least_k in zip(_STUCK_HOURS, (2.0, 1.0), strict=True):
        read = readings_c.rolling(hours, min_periods=hours * 3 // 4)
        field = computed_c.where(readings_c.notna()).rolling(hours, min_periods=hours * 3 // 4)
        still = read.max() - read.min() < max(1.5 * digit_k, 0.02)
        stuck |= _covered(still & (field.max() - field.min() > max(5 * digit_k, least_k)), hours)
    # A value that is held for hours is held up to its last repeat, whatever the field does then.
    same = (readings_c.ffill().diff() != 0).cumsum()
    return stuck.groupby(same).transform("mean").gt(0.5) & (readings_c.groupby(same).transform("count") > 1) | stuck


def _noise(readings_c: pd.Series, computed_c: pd.Series) -> pd.Series:
    """Mark the hours that are rough while the field moves smoothly, or nearly level for days while it swings.
    Roughness is von Neumann's ratio, which is 1 for white noise of any size, and 0.03 for a daily wave."""
    dead = pd.Series(False, readings_c.index)
    for hours in _NOISE_HOURS:
        both = (readings_c, computed_c.where(readings_c.notna()))
        steps, field_steps = ((s.diff() ** 2 / 2).rolling(hours - 1, min_periods=hours // 2).mean() for s in both)
        variance, field_variance = (s.rolling(hours, min_periods=hours * 3 // 4).var() for s in both)
        moves = (field_variance > 0.5**2) & (field_steps < 0.15 * field_variance)
        rough = (steps > 0.5 * variance) & (moves | (steps > 0.5**2 + 9 * field_steps))
        dead |= _covered(rough | (moves & (hours > 24) & (variance < 0.15**2 * field_variance)), hours)
    return dead


def _spikes(readings_c: pd.Series, computed_c: pd.Series) -> pd.Series:
    """Mark the readings that lie far from the hours around them, in a way that the field does not share."""
    both = (readings_c, readings_c - computed_c)
    read, error = ((s - s.rolling(5, min_periods=3, center=True).median()).abs() > _SPIKE_K for s in both)
    return read & error


def _saturated(readings_c: pd.Series, computed_c: pd.Series) -> pd.Series:
    """The days about readings that pile up at an extreme. To drop those alone would keep only the mild hours."""
    saturated, digit_k = pd.Series(False, readings_c.index), _digit_k(readings_c)
    for sign in (-1, 1):
        hours = (sign * readings_c).round(6).value_counts().sort_index()
        if len(hours) > 4 and hours.iloc[-1] >= max(4, 3 * hours.iloc[-4:-1].max()):
            at_limit = (sign * readings_c).round(6) == hours.index[-1]
            # A broad peak, rounded, repeats a value too; a day or more of one value is a stuck sensor.
            runs = [computed_c.iloc[run] for run in stretches(at_limit)]
            if max(map(len, runs)) < 24 and max(np.ptp(run) for run in runs) > max(2 * digit_k, 0.3):
                saturated |= at_limit.rolling(25, min_periods=1, center=True).max() > 0
    return saturated


def _drifting(error_k: pd.Series, others_k: pd.DataFrame) -> pd.Series:
    """Mark where the day's mean error leaves that of the first days, and the other sensors' errors do not."""

    def departure(series: pd.Series) -> pd.Series:
        first_k = series.dropna().iloc[:72].mean()
        daily_k = series.rolling(24, min_periods=12, center=True).mean().ffill().bfill()
        # If later days meet the field better than the first, it is the first that are wrong.
        return daily_k - (first_k if abs(first_k) < _DRIFT_K or (daily_k - first_k).abs().max() < _DRIFT_K else 0.0)

    away_k = departure(error_k)
    shared_k = pd.DataFrame({name: departure(other) for name, other in others_k.items()}, error_k.index)
    alone = shared_k.sub(away_k, axis=0).abs().min(axis=1).fillna(np.inf) > _DRIFT_K / 2
    drifting = pd.Series(False, error_k.index)
    for run in stretches(away_k.abs() > _DRIFT_K / 3):  # back to where it began
        drifting.iloc[run] = ((away_k.abs() > _DRIFT_K) & alone).iloc[run].any()
    return drifting.rolling(49, min_periods=1, center=True).max() > 0  # the field's own error hides a day of it
