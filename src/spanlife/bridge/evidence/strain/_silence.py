"""Windows without traffic, and whether the road was quiet in them or the gauge dead.

`windows` is a table of one channel's windows, as `ChannelCount.windows` gives it.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spanlife._base._arrays import Floats
from spanlife.bridge.evidence._stretches import stretches

Marks = NDArray[np.bool_]
_MISSED_PASSAGES = 25.0  # none comes with a Poisson probability of 1e-11, which leaves room for platoons
_UNLIKELY_PASSAGES = 4.0
_LEAST_SILENCE_S, _LONGEST_WORKING_SILENCE_S = 1200.0, 18 * 3600.0
_COARSEST_DIGIT_MPA = 2.5


def digit_mpa(windows: pd.DataFrame) -> float:
    """The logger's resolution, as far as the record shows it."""
    return float(np.clip(windows["digit_mpa"].quantile(0.1, interpolation="lower"), 1e-5, _COARSEST_DIGIT_MPA))


def lorry_swing_mpa(windows: pd.DataFrame, traffic: Marks) -> float:
    """The swing of a window with heavy, but ordinary, traffic."""
    return float(windows["swing_mpa"][traffic].quantile(0.75, interpolation="lower")) if traffic.any() else 0.0


def is_spiked(windows: pd.DataFrame) -> Marks:
    """Windows in which a single sample makes the range, at a rate at which a lorry takes many samples."""
    range_mpa = windows["greatest_mpa"] - windows["least_mpa"]
    return ((windows["spike_mpa"] > 0.45 * range_mpa) & (windows["step_s"] < 0.101)).to_numpy()


def is_steady_wave(windows: pd.DataFrame) -> Marks:
    """Windows with a wave of constant height, such as mains hum that the sampling has slowed down."""
    return ((windows["kurtosis"] < 2.2) & (windows["skewness"].abs() < 0.3)).to_numpy()


def _is_white(windows: pd.DataFrame) -> Marks:
    return (windows["std_mpa"] < (1.1 + 3 / np.sqrt(windows["means"])) * windows["step_std_mpa"]).to_numpy()


def is_noise(windows: pd.DataFrame) -> Marks:
    """Windows whose signal is even, rough and without outstanding peaks, whatever its size."""
    w, error = windows, 1.0 / np.sqrt(windows["means"])
    even = (w["skewness"].abs() < 0.3 + 5 * error) & (w["kurtosis"] < 4.0 + 25 * error)
    peakless = w["swing_mpa"] < (2 * np.sqrt(2 * np.log(w["means"])) + 4) * w["std_mpa"]
    # A steady wave has a kurtosis of 1.5, and Gaussian noise one of 3. So may dense traffic, but that is smooth.
    rough = (w["std_mpa"] < 5 * w["second_std_mpa"]) & (w["second_std_mpa"] < 2.7 * w["step_std_mpa"])
    coloured = rough & w["kurtosis"].between(2.2, 4.0)
    return (even & peakless & (coloured | _is_white(w)) & (w["means"] >= 20)).to_numpy()


def shows_traffic(windows: pd.DataFrame, gate_mpa: float) -> Marks:
    """Windows with a signal that is not noise, hum, a flickering digit, a slow wander or a lone spike."""
    range_mpa = windows["greatest_mpa"] - windows["least_mpa"]
    swing_mpa = windows["swing_mpa"].where(windows["means"] >= 20, range_mpa)
    moves = (range_mpa >= gate_mpa) & (swing_mpa > max(2.5 * digit_mpa(windows), gate_mpa / 4))
    traffic = moves.to_numpy() & ~is_noise(windows)
    if (traffic & ~is_spiked(windows)).sum() >= 6:
        traffic &= ~is_spiked(windows)
    peaked = traffic & (windows["kurtosis"] > 5.0).to_numpy() & (windows["passages"] >= 2).to_numpy()
    if peaked.sum() >= 6:  # the channel shows what its lorries look like
        scale_mpa = lorry_swing_mpa(windows, peaked)
        # Sampled slowly, dense traffic is as rough as noise. To drop it would drop the busiest hours.
        traffic |= ((windows["step_s"] > 0.3) & (swing_mpa > 0.7 * scale_mpa)).to_numpy() & ~_is_white(windows)
        traffic &= ~is_steady_wave(windows)
    else:  # wander and hum may fill most of the record, so the scale is that of its busiest hour
        scale_mpa = swing_mpa[traffic].nlargest(6).min()
    for share, kurtosis, skewness in ((0.3, 4.0, 0.5), (0.1, 5.5, 0.9)):  # the smaller, the less even it need be
        even = (windows["kurtosis"] < kurtosis) & (windows["skewness"].abs() < skewness)
        traffic &= ~(even & (swing_mpa < share * min(scale_mpa, 100.0))).to_numpy()
    return traffic


def is_noisy(windows: pd.DataFrame, traffic: Marks) -> bool:
    """Whether the working gauge has noise of a digit or more, so that equal readings are no accident."""
    w = windows[traffic]
    rough = (w["repeats"] < 0.3 * w["samples"]) & (w["noise_mpa"] > np.maximum(0.3 * w["calm_std_mpa"], 1e-4))
    return bool(rough.sum() > 0.25 * len(w))


def is_stuck(windows: pd.DataFrame, traffic: Marks) -> Marks:
    """Windows in which a gauge that has noise holds one value, or flickers by a digit."""
    held = windows["longest_repeat"] >= np.maximum(20.0 / windows["step_s"], 30)
    flickers = (windows["greatest_mpa"] - windows["least_mpa"] < 2.5 * digit_mpa(windows)) & (windows["samples"] >= 100)
    return (held | flickers).to_numpy() & is_noisy(windows, traffic)


def is_dead(windows: pd.DataFrame, traffic: Marks, others: Floats, utc_offset_h: float) -> Marks:
    """Windows without traffic that the record's own daily and weekly pattern does not explain.

    `others` are the passages that the other channels show in each window.
    """
    from scipy.ndimage import binary_opening  # slow to import

    valid_s = windows["valid_s"].to_numpy()
    passages = np.maximum(windows["passages"].to_numpy(), 1) * traffic
    if valid_s[traffic].sum() < 0.005 * valid_s.sum() or traffic.sum() < 3:
        return np.ones(len(windows), bool)
    hour = ((windows["start_s"].to_numpy() / 3600 + utc_offset_h + 72) // 1).astype(int)  # from a Monday's midnight
    working = (hour % 168 < 120) & (hour % 24 >= 8) & (hour % 24 < 17)
    silences = [run for run in stretches(~traffic) if valid_s[run].sum() >= _LEAST_SILENCE_S - 1]
    # A burst of noise may pass for traffic, so silences are also judged with the lone windows between them.
    lone = traffic & ~binary_opening(traffic, np.ones(2), border_value=1)
    silences += [run for run in stretches(~traffic | lone) if 0 < lone[run].mean() < 0.25]
    # Noise far above the working gauge's own is a fault at any hour.
    noise_mpa = max(windows["noise_mpa"][traffic].quantile(0.05), digit_mpa(windows) / 2)
    dead = ~traffic & (windows["noise_mpa"] > 5 * noise_mpa + 1e-3).to_numpy()
    witnessed = others * min((passages - traffic).sum() / max(others[traffic].sum(), 1.0), 1.0)
    for _ in range(3):  # what is found no longer hides the pattern
        expected = valid_s * _usual_rate_hz(passages, valid_s, hour, working, ~dead)
        for run in silences:
            missed = max(expected[run].sum(), witnessed[run].sum())
            days = valid_s[run] @ working[run] > _LONGEST_WORKING_SILENCE_S and not lone[run].any()
            dead[run] |= days or missed > _MISSED_PASSAGES + 10 * lone[run].sum()
    return dead | _drop_outs(passages, valid_s, hour, working, dead)


def _drop_outs(passages: Floats, valid_s: Floats, hour: NDArray[np.int_], working: Marks, dead: Marks) -> Marks:
    """Mark the silences of a gauge that fails again and again.

    For such a gauge, a silence is a fault at any hour if the traffic before and after makes it unlikely.
    """
    missed, around = np.zeros((2, len(dead)))
    for run in stretches(passages == 0):
        sides = np.r_[max(run.start - 3, 0) : run.start, run.stop : min(run.stop + 3, len(dead))]
        around[run] = passages[sides].sum() - 2  # those that bound the silence are no evidence
        missed[run] = around[run] * valid_s[run].sum() / valid_s[sides].sum()
    abrupt = (missed > _UNLIKELY_PASSAGES) & (around >= 2)
    # Chance leaves at most exp(-4) of the time so empty, if enough passages fix the rate.
    telling, day = abrupt & working & (around >= 10) & ~dead, hour // 24 - hour.min() // 24
    often = (np.bincount(day, telling) > 0.2 * np.bincount(day, working))[day]
    begins = hour[[run.start for run in stretches(dead | (telling & often))]]
    nearby = np.searchsorted(begins, hour + 72) - np.searchsorted(begins, hour - 72)
    return abrupt & (nearby >= 3)


def _rate_hz(passages: Floats, valid_s: Floats) -> float:
    """Estimate the passages a second from the windows that have any.

    The first passage of each is discounted, since it selects the window. For a low Poisson mean m, these hold 1 + m/2.
    """
    seen = passages > 0
    return float(min(2 * (passages.sum() - seen.sum()), passages.sum()) / max(valid_s[seen].sum(), 1.0))


def _usual_rate_hz(passages: Floats, valid_s: Floats, hour: NDArray[np.int_], working: Marks, sound: Marks) -> Floats:
    """For each window, the passages a second that similar hours of other days show."""
    of_week, of_day = hour % 168, hour % 24
    saturday, sunday = (of_week >= 117) & (of_week < 141), (of_week >= 141) | (of_week < 6)  # each from 21:00 before
    like = np.where(saturday | sunday, 24 + of_week, of_day)
    table = pd.DataFrame({"like": like, "hour": hour, "passages": passages, "valid_s": valid_s})
    hours = table[sound].groupby(["like", "hour"]).sum()
    by_like = (hours["passages"] / hours["valid_s"]).groupby("like")
    usual = by_like.median().where(by_like.size() > 1)
    rate_hz, daytime = usual.reindex(like).to_numpy(), (of_day >= 8) & (of_day < 17)

    def pooled(chosen: Marks) -> float:
        return _rate_hz(passages[chosen & sound], valid_s[chosen & sound])

    # Without a similar hour, nights and Sundays may be empty, and a Saturday is as quiet as a night.
    night_hz, unbanned = usual.reindex(range(24)).fillna(0.0).min(), pooled((of_week > 144) & (of_week < 165))
    guess = saturday * night_hz + sunday * min(night_hz, unbanned / 2)  # traffic on a Sunday shows there is no ban
    for day in (saturday, sunday):
        guess[day & daytime] = np.maximum(guess[day & daytime], pooled(day & daytime) / 2)
    if not passages[daytime].any():
        guess[~sunday] = pooled(sound)
    rate_hz = np.where(np.isnan(rate_hz), guess, rate_hz)
    # Working hours are never empty. Half their rate allows for slack ones, and less for traffic in convoys.
    share = np.clip((passages[working & sound] > 0).sum() / max((working & sound).sum(), 1), 0.2, 0.5)
    return np.where(working, np.maximum(rate_hz, share * (pooled(working) or pooled(sound))), rate_hz)
