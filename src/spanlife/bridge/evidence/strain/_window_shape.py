"""The shape of a gauge's signal in each window: what tells lorries from noise, and a peak from a clipped one."""

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife._fast._compile import helper, kernel

SHAPE = (
    "samples",  # that are valid
    "least_mpa",
    "greatest_mpa",
    "digit_mpa",  # the least step between two samples that is not zero
    "repeats",  # samples that equal the one before
    "longest_repeat",  # samples in the longest run of equal ones
    "least_hits",  # samples at the least value
    "least_plateau",  # their longest run
    "least_entry_mpa",  # the step into that run
    "least_at",  # the index of its first sample
    "least_near",  # other samples within three digits of it
    "greatest_hits",
    "greatest_plateau",
    "greatest_entry_mpa",
    "greatest_at",
    "greatest_near",
    "spike_mpa",  # the most by which one sample stands out from both its neighbours
    # The rest are of the means over SMOOTHING_S. From `swing_mpa` on, each minute's straight line is taken off.
    "means",
    "level_mpa",
    "swing_mpa",  # greatest less least
    "std_mpa",
    "skewness",
    "kurtosis",
    "step_std_mpa",  # from one mean to the next, over √2: equals `std_mpa` for white noise
    "second_std_mpa",  # likewise, over a second
    "noise_mpa",  # `step_std_mpa` of the calmest minute
    "calm_std_mpa",  # `std_mpa` of that minute
    "passages",  # peaks that stand out, at least _HEADWAY_S apart
)
SMOOTHING_S = 0.2  # whole periods of 50 Hz and of 60 Hz, so that mains hum cancels
_TREND_S, _LEAST_TREND_MEANS, _HEADWAY_S = 60.0, 30, 20.0
_SCAN = 256


def window_shapes(stress_mpa: Floats, starts: Integers, step_s: Floats) -> Floats:
    """The figures named in SHAPE, [window, figure]. `starts` has one more at the end; invalid samples are skipped."""
    shapes, longest = np.zeros((len(step_s), len(SHAPE))), np.diff(starts).max(initial=0)
    _describe(np.require(stress_mpa, float, ["C", "W"]), starts, step_s, np.empty(longest), shapes)
    return shapes


@kernel
def _describe(stress_mpa: Floats, starts: Integers, step_s: Floats, work: Floats, shapes: Floats) -> None:
    for window in range(len(step_s)):
        signal, shape = stress_mpa[starts[window] : starts[window + 1]], shapes[window]
        size, valid = 0, signal
        for i in range(len(signal)):
            size += int(abs(signal[i]) < np.inf)
        if not size:
            continue
        if size < len(signal):
            size, valid = 0, work[:size]
            for value in signal:
                if np.isfinite(value):
                    valid[size], size = value, size + 1
        _steps(valid, shape)
        _plateau(signal, shape[1], shape[3], shape[6:11])
        _plateau(signal, shape[2], shape[3], shape[11:16])
        per_mean = min(max(int(SMOOTHING_S / step_s[window] + 0.5), 1), size)
        means = work[: size // per_mean]
        for i in range(len(means)):
            total = 0.0
            for value in valid[i * per_mean : (i + 1) * per_mean]:
                total += value
            means[i] = total / per_mean
        _moments(means, per_mean * step_s[window], shape[17:])


@helper
def _steps(signal: Floats, shape: Floats) -> None:
    digit, repeats, run, longest, before = np.inf, 0, 0, 0, 0.0
    least = greatest = signal[0]
    inner = min(len(signal) - 1, 1)  # the samples at the ends have one neighbour only
    spike = max(abs(signal[inner] - signal[0]), abs(signal[-1 - inner] - signal[-1]))
    for i in range(len(signal) - 1):
        step = signal[i + 1] - signal[i]
        least, greatest = min(least, signal[i + 1]), max(greatest, signal[i + 1])
        same = int(step == 0.0)
        digit = min(digit, abs(step) + 1e300 * same)
        repeats, run = repeats + same, (run + 1) * same
        longest = max(longest, run)
        spike, before = max(spike, max(min(before, -step), min(-before, step))), step
    shape[0], shape[1], shape[2] = len(signal), least, greatest
    shape[3], shape[4], shape[5], shape[16] = digit, repeats, longest + 1, spike


@helper
def _plateau(signal: Floats, extreme: float, digit: float, shape: Floats) -> None:
    first, last = 0, -2
    for start in range(0, len(signal), _SCAN):
        block, near = signal[start : start + _SCAN], 0
        for i in range(len(block)):  # a pack at a time: most blocks come nowhere near
            near += int(abs(block[i] - extreme) <= 3.5 * digit)
        shape[4] += near
        for i in range(start, start + len(block) * (near > 0)):
            if signal[i] == extreme:
                first, last = first if last == i - 1 else i, i
                shape[0], shape[4] = shape[0] + 1, shape[4] - 1
                if last - first + 1 > shape[1]:
                    entry = abs(extreme - signal[max(first - 1, 0)])
                    shape[1], shape[2], shape[3] = last - first + 1, entry if np.isfinite(entry) else 0.0, first


@helper
def _moments(means: Floats, step_s: float, shape: Floats) -> None:
    size = len(means)
    parts = max(size // max(int(_TREND_S / step_s + 0.5), _LEAST_TREND_MEANS), 1)
    lag = max(int(1.0 / step_s + 0.5), 1)
    level = squares = cubes = fourths = steps = seconds = low = high = calm = 0.0
    noise = np.inf
    for part in range(parts):
        minute = means[part * size // parts : (part + 1) * size // parts]
        count, middle, origin = len(minute), (len(minute) - 1) / 2, minute[0]
        mean = slope = part_squares = part_steps = 0.0
        for i in range(count):
            mean, slope = mean + (minute[i] - origin), slope + (i - middle) * (minute[i] - origin)
        mean, slope = mean / count, slope / max(count * (count * count - 1.0) / 12, 1e-9)
        level += (origin + mean) * count
        for i in range(count):
            value = minute[i] = minute[i] - origin - mean - slope * (i - middle)
            part_squares, cubes, fourths = part_squares + value**2, cubes + value**3, fourths + value**4
            low, high = min(low, value), max(high, value)
            part_steps += (value - minute[max(i - 1, 0)]) ** 2
            seconds += (value - minute[max(i - lag, 0)]) ** 2
        squares, steps = squares + part_squares, steps + part_steps
        if part_steps / count / 2 < noise:
            noise, calm = part_steps / count / 2, part_squares / count
    threshold, passages, free = max(0.3 * max(high, -low), 4.0 * np.sqrt(noise)), 0, 0.0
    for i in range(size):
        if abs(means[i]) > threshold and i >= free:
            passages, free = passages + 1, i + _HEADWAY_S / step_s
    variance = max(squares / size, 1e-30)
    shape[0], shape[1], shape[2], shape[3] = size, level / size, high - low, np.sqrt(variance)
    shape[4], shape[5] = cubes / size / variance**1.5, fourths / size / variance**2
    shape[6], shape[7] = np.sqrt(steps / size / 2), np.sqrt(seconds / size / 2)
    shape[8], shape[9], shape[10] = np.sqrt(noise), np.sqrt(calm), passages
