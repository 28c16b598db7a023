"""The windows in which a strain gauge was dead, stuck, saturated or drifting, judged from its whole record.

`windows` is a table of one channel's windows, as `ChannelCount.windows` gives it.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spanlife._base._arrays import Floats, Integers
from spanlife.bridge.evidence._stretches import stretches
from spanlife.bridge.evidence.strain._silence import (
    Marks,
    digit_mpa,
    is_dead,
    is_noisy,
    is_spiked,
    is_stuck,
    lorry_swing_mpa,
)

_DAY_S = 86_400.0
# Steel that is free to expand shows 2.4 MPa a kelvin: these are 12 K in an hour, and 20 K from one day to the next.
_HOURLY_DRIFT_MPA, _DAILY_DRIFT_MPA = 30.0, 50.0
_STEP_MPA, _FEW_CLIPPED = 10.0, 3


class GaugeFaults(NamedTuple):
    """What is wrong with each window of a channel."""

    left_out: NDArray[np.str_]  # "dead", "stuck", "saturated", "drifting", or "" for a window that counts
    clipped: Marks  # a peak is cut off, whether the window counts or not
    drifting: Marks  # likewise


def gauge_faults(windows: pd.DataFrame, traffic: Marks, others: Floats, utc_offset_h: float) -> GaugeFaults:
    """Judge each window. `others` are the passages that the other channels show in it."""
    from scipy.ndimage import binary_dilation  # slow to import

    valid_s, left_out = windows["valid_s"].to_numpy(), np.full(len(windows), "", "U9")
    if not traffic.any():
        return GaugeFaults(np.full(len(windows), "dead"), traffic, traffic)
    stuck = is_stuck(windows, traffic)
    dead = is_dead(windows, traffic & ~stuck, others, utc_offset_h)
    # The window on either side holds the moment of failure, and perhaps a jump.
    for run in stretches(binary_dilation(dead | stuck)):
        failed = windows[run][(dead | stuck)[run]]
        still = stuck[run].sum() >= len(failed) / 2 or (failed["greatest_mpa"] - failed["least_mpa"]).median() == 0
        left_out[run] = "stuck" if still else "dead"
    sound = left_out == ""
    if not (traffic & sound).any():
        return GaugeFaults(np.where(sound, "dead", left_out), sound & False, sound & False)

    def leaves_enough(marked: Marks) -> bool:
        return valid_s[sound & ~marked].sum() >= min(_DAY_S, valid_s[sound].sum() / 4)

    # A base line that runs into the end of the range is stuck there at times, so those windows are evidence too.
    clipped, too_small = saturation(windows, traffic & ~binary_dilation(dead))
    clipped &= ~binary_dilation(stuck & ~traffic)
    if not leaves_enough(too_small):  # what is left would have only the light lorries
        too_small = sound & (clipped.sum() > _FEW_CLIPPED)
    drifting, swing_mpa = np.zeros(len(windows), bool), lorry_swing_mpa(windows, traffic & sound)
    drifting[sound] = _drift(windows[sound], swing_mpa)
    # A gauge that drifts all along still shows the right ranges, if it moves little within a window.
    if leaves_enough(drifting) or windows["level_mpa"][sound].diff().abs().median() > 0.05 * swing_mpa:
        left_out[drifting] = "drifting"
    left_out[too_small & sound & clipped.any()] = "saturated"
    return GaugeFaults(left_out, clipped, drifting)


def saturation(windows: pd.DataFrame, traffic: Marks) -> tuple[Marks, Marks]:
    """The windows with a clipped peak, and the whole stretches in which the amplifier's range was too small.

    To leave out the first alone would remove just the heaviest lorries.
    """
    clipped, too_small = np.zeros((2, len(windows)), bool)
    noisy, digit = is_noisy(windows, traffic), digit_mpa(windows)
    range_mpa = (windows["greatest_mpa"] - windows["least_mpa"]).to_numpy()
    # Spikes and codes for missing values repeat one value too.
    usable = traffic & ~(range_mpa > 4 * lorry_swing_mpa(windows, traffic) + 10 * windows["std_mpa"].to_numpy())
    for side, sign in (("least", -1.0), ("greatest", 1.0)):
        peak_mpa, level_mpa = sign * windows[f"{side}_mpa"].to_numpy(), sign * windows["level_mpa"].to_numpy()
        hits, near, plateau, entry_mpa = (
            windows[f"{side}_{name}"].to_numpy() for name in ("hits", "near", "plateau", "entry_mpa")
        )
        # Rounding flattens a peak too, but gently. Without noise, the unloaded base line is a plateau as well.
        flat = usable & (plateau >= 3) & (hits > near) & (entry_mpa > 5 * digit) & (entry_mpa < 0.8 * range_mpa)
        flat &= noisy | (peak_mpa - level_mpa > 0.3 * range_mpa)
        by_peak = pd.DataFrame({"hits": hits, "near": near, "flat": flat, "long": flat & (plateau >= 6)})[usable]
        by_peak = by_peak.groupby(peak_mpa[usable]).sum()
        limits_mpa = set(by_peak.index[by_peak["flat"] >= 3])
        if len(by_peak):
            top, next_hits = by_peak.iloc[-1], by_peak["hits"].to_numpy()[-4:-1].max(initial=1)
            piled = top["hits"] >= max(4 * next_hits, 5, top["near"])  # the tail of noise thins out instead
            if top["flat"] >= 2 or (noisy and (top["long"] or piled)):
                limits_mpa.add(by_peak.index[-1])
        for limit_mpa in limits_mpa:
            at_limit = usable & (peak_mpa == limit_mpa)
            for run in stretches(~usable | (peak_mpa <= limit_mpa)):  # while that limit was in force
                reached, room_mpa = at_limit[run], limit_mpa - level_mpa[run]
                if reached.any() and (limit_mpa == by_peak.index[-1] or (reached & flat[run]).sum() >= 3):
                    tight = np.flatnonzero(reached | (room_mpa < 1.25 * room_mpa[reached].max()))
                    clipped[run] |= reached
                    too_small[run][tight[0] : tight[-1] + 1] = True
    return clipped, too_small


def _drift(windows: pd.DataFrame, swing_mpa: float) -> Marks:
    """Windows about which the level moves further, within an hour or a day, than temperature can move it."""
    from scipy.ndimage import binary_dilation, median_filter  # slow to import

    time_s, valid_s = windows["start_s"].to_numpy(), windows["valid_s"].to_numpy()
    # The median keeps ramps and steps, and passes over a queue of lorries that stands for up to an hour.
    reach = int(np.clip(3600.0 / np.median(valid_s), 1, 120))
    moves_mpa = np.diff(median_filter(windows["level_mpa"].to_numpy(), 2 * reach + 1, mode="nearest"), prepend=np.nan)
    after_gap = np.diff(time_s, prepend=-np.inf) > 1.05 * np.roll(valid_s, 1)
    unbroken_mpa = np.where(after_gap, 0.0, moves_mpa)  # a logger may be zeroed anew in a gap

    def change_mpa(moves_mpa: Floats, span_s: float) -> Floats:
        """Over the span about each window, which is shifted to lie within the record."""
        from_s = np.clip(time_s - span_s / 2, time_s[0], max(time_s[-1] - span_s, time_s[0]))
        return np.ptp(np.interp([from_s, from_s + span_s], time_s, np.cumsum(moves_mpa)), axis=0)

    pair_mpa = np.abs(np.convolve(unbroken_mpa, [0, 1, 1])[1:-1])  # a step within a window shows in two moves
    step = pair_mpa > np.maximum(max(_STEP_MPA, swing_mpa), 5 * median_filter(pair_mpa, 9, mode="mirror"))
    drifting = binary_dilation(step)
    hourly_mpa = change_mpa(unbroken_mpa * ~drifting, 3600.0)
    drifting |= binary_dilation(hourly_mpa > max(_HOURLY_DRIFT_MPA, swing_mpa))
    # Over a day, what temperature did during a gap must count, or the daily swing would not cancel.
    moves_mpa = np.where(np.abs(moves_mpa) < _DAILY_DRIFT_MPA, moves_mpa, unbroken_mpa) * ~drifting
    return drifting | ((change_mpa(moves_mpa, _DAY_S) > _DAILY_DRIFT_MPA) & (np.ptp(time_s) >= _DAY_S))


def outstanding(windows: pd.DataFrame, damage: Floats) -> Integers:
    """The few windows whose greatest cycle carries much of the damage, worst first.

    `damage` is each such cycle's share of the whole.
    """
    order = np.argsort(-damage, kind="stable")
    ordinary = damage[order[min(20, len(order) // 4)]]
    marked = (damage > 0.02) & (damage > 20 * ordinary) | (damage > 0.2)
    spiked = is_spiked(windows)
    if not spiked.all():
        marked |= spiked & (damage > 5 * np.quantile(damage[~spiked], 0.9))
    if damage[order[:5]].sum() > 0.5:
        marked[order[:5]] |= damage[order[:5]] > 0.02
    return order[marked[order]] if damage[marked].sum() > 0.1 else order[:0]
