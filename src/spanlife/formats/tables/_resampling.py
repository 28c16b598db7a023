"""Readings at any step, which may change, brought to the whole hours of UTC. Times are seconds since 1970."""

import numpy as np

from spanlife._base._arrays import Floats

HOUR_S, DAY_S = 3600.0, 86_400.0
LONGEST_STEP_S = 1.05 * HOUR_S  # hours of solar time, and a logger's clock, are a little off
_SETTLED_ROWS = 6  # this many equal distances in a row are a time step, not a run of gaps


def row_steps_s(time_s: Floats) -> Floats:
    """The length of the interval that ends at each of these rising times, where rows may also be missing."""
    if len(time_s) < 2:
        return np.full(len(time_s), HOUR_S)
    since_s = np.diff(time_s, prepend=-np.inf)
    run = np.cumsum(~np.isclose(since_s, np.roll(since_s, 1), rtol=0.05))
    settled = np.flatnonzero(np.bincount(run)[run] >= _SETTLED_ROWS)
    if len(settled):
        following = np.searchsorted(settled, np.arange(len(time_s)))
        before_s, after_s = (since_s[settled[at.clip(0, len(settled) - 1)]] for at in (following - 1, following))
    else:
        before_s = after_s = np.full(len(time_s), np.quantile(since_s[1:], 0.5, method="lower"))
    # A row after a gap takes the time step of the rows that follow it.
    until_s = np.append(since_s[1:], since_s[-1])
    usual_s = np.where(np.isclose(until_s, before_s, rtol=0.05), before_s, after_s)
    follows = np.isclose(since_s, before_s, rtol=0.05) | np.isclose(since_s, after_s, rtol=0.05)
    return np.where(follows | (since_s < 1.5 * usual_s), since_s, usual_s)


def hour_means(end_s: Floats, length_s: Floats, values: Floats, hour_ends_s: Floats) -> Floats:
    """Average over hours, from the means of other intervals. The energy is kept, through its running sum."""
    from scipy.interpolate import PchipInterpolator  # slow to import

    since_s = np.diff(np.maximum.accumulate(end_s), prepend=-np.inf)
    end_s, length_s, values, since_s = (part[since_s > 0] for part in (end_s, length_s, values, since_s))
    if (length_s == HOUR_S).all() and not (end_s % HOUR_S).any():
        return _at_same_time(end_s, values, hour_ends_s)
    after_gap = since_s > 1.5 * length_s
    length_s, gaps = np.where(after_gap, length_s, since_s), np.flatnonzero(after_gap)
    knots_s = np.insert(end_s, gaps, end_s[gaps] - length_s[gaps])
    energy, covered_s = (np.cumsum(np.insert(part, gaps, 0.0)) for part in (values * length_s, length_s))
    edges_s = np.clip(np.append(hour_ends_s[:1] - HOUR_S, hour_ends_s), knots_s[0], knots_s[-1])
    in_hour_s = np.diff(np.interp(edges_s, knots_s, covered_s))
    # At the ends of a record the greater part of an hour will do, so that a year of rows gives a year of hours.
    is_first = (hour_ends_s - HOUR_S < knots_s[0]) & (in_hour_s > HOUR_S / 2)
    is_last = (hour_ends_s > knots_s[-1]) & (in_hour_s >= HOUR_S / 2)
    is_known = (in_hour_s > 0.8 * HOUR_S) | is_first | is_last
    return np.diff(PchipInterpolator(knots_s, energy)(edges_s)).clip(0.0) / np.where(is_known, in_hour_s, np.nan)


def nearest(time_s: Floats, values: Floats, hour_ends_s: Floats) -> Floats:
    """The reading next to each hour's end, within half an hour. Unlike interpolation, this flattens no peak."""
    after = np.searchsorted(time_s, hour_ends_s).clip(1, len(time_s) - 1)
    row = np.where(hour_ends_s - time_s[after - 1] <= time_s[after] - hour_ends_s, after - 1, after)
    age_s = hour_ends_s - time_s[row]
    return np.where((age_s > -HOUR_S / 2) & (age_s <= HOUR_S / 2), values[row], np.nan)


def interpolated(time_s: Floats, values: Floats, hour_ends_s: Floats) -> Floats:
    """Interpolate between readings that are at most an hour apart. Straight lines would flatten the day's swing."""
    from scipy.interpolate import PchipInterpolator  # slow to import

    after = np.searchsorted(time_s, hour_ends_s).clip(1, len(time_s) - 1)
    is_between = (time_s[after] - time_s[after - 1] <= LONGEST_STEP_S) & ~np.isin(hour_ends_s, time_s)
    is_between &= (time_s[0] < hour_ends_s) & (hour_ends_s < time_s[-1])
    return np.where(is_between, PchipInterpolator(time_s, values)(hour_ends_s), nearest(time_s, values, hour_ends_s))


def _at_same_time(time_s: Floats, values: Floats, wanted_s: Floats) -> Floats:
    row = np.searchsorted(time_s, wanted_s).clip(max=len(time_s) - 1)
    return np.where(time_s[row] == wanted_s, values[row], np.nan)
