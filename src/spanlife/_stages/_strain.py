"""Stage `monitoring`: strain records become stress ranges per lorry, for the measured method."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from spanlife._arrays import Floats, Integers
from spanlife._errors import InputError
from spanlife._stages._job import Context, Tables
from spanlife._stages._logging import logged
from spanlife.case._bridge import Bridge
from spanlife.case._monitoring import Strain
from spanlife.monitoring._strain import ChannelCount
from spanlife.traffic._profile import Profile

Pieces = Iterable[tuple[Floats, list[Floats]]]
_SHORT_DAYS = 14
_LEAST_RATE_HZ = 50.0


def strain_tables(settings: Mapping[str, Any], context: Context, pieces: Pieces | None = None) -> Tables:
    """`pieces` of time and µm/m stand in for the files."""
    given, bridge, notes = Strain(**settings["strain"]), Bridge(**settings["bridge"]), context.notes
    counts = {
        name: ChannelCount(given.gate_mpa, keep_thermal=given.thermal_cycles == "keep") for name in given.channels
    }
    steps_s: list[float] = []
    span_s, per_um_m = [np.inf, -np.inf], 1e-6 * bridge.prestressing_steel.modulus_mpa
    with context.progress(None, "samples") as progress:
        for time_s, values, starts in _windows(
            pieces or logged(given.files, list(given.channels), "um/m", "strain", context), given.window_s
        ):
            step_s = float(np.median(np.diff(time_s[:2000]))) if len(time_s) > 1 else 0.0
            for count, column in zip(counts.values(), values, strict=True):
                count.add(column * per_um_m, starts, time_s[starts[:-1]], step_s)
            steps_s, span_s = [*steps_s[-100:], step_s], [min(span_s[0], time_s[0]), time_s[-1]]
            progress(len(time_s) * len(values))
    if any(entry.is_synthetic for entry in given.files):
        notes.warn("The strain record is synthetic: it was generated from a stated truth.")
    if np.median(steps_s) > 1.01 / _LEAST_RATE_HZ:
        notes.warn(
            f"The strain is sampled at {1 / np.median(steps_s):.3g} Hz. Below {_LEAST_RATE_HZ:g} Hz the peaks of "
            "passing axles are cut, and the damage is too low."
        )

    found, shown = [], []
    for name, count in counts.items():
        gauge, windows = given.channels[name], count.finish()
        if windows[1].sum() < 3600.0 or not count.spectrum.classes()[1].any():
            notes.warn(
                f"The channel {name} is dead: it has less than an hour of readings that move by more than the gate. "
                "It is left out.",
                gauge.joint,
            )
            continue
        key = {"joint": gauge.joint, "layer": gauge.layer, "channel": name}
        found.append(_per_lorry(name, count, windows, np.ptp(span_s), bridge, settings, context).assign(**key))
        hours = pd.DataFrame(
            {"least_mpa": windows[2], "greatest_mpa": windows[3]},
            pd.to_datetime(windows[0] // 3600 * 3600, unit="s", utc=True).rename("time"),
        )
        shown.append(
            hours.groupby(level=0).agg({"least_mpa": "min", "greatest_mpa": "max"}).reset_index().assign(**key)
        )
    if not found:
        raise InputError(
            "monitoring.strain: all channels are dead. Check the files, their units and gate_mpa, or remove the block."
        )
    ranges = pd.concat(found, ignore_index=True)
    worst = ranges.loc[ranges.groupby(["joint", "layer"])["damage_per_lorry"].idxmax(), "channel"]
    synthetic = any(entry.is_synthetic for entry in given.files)
    return {
        "measured_ranges": ranges[ranges["channel"].isin(worst)].assign(synthetic=synthetic),
        "strain_hours": pd.concat(shown).assign(synthetic=synthetic),
    }


def _windows(pieces: Pieces, window_s: float) -> Iterator[tuple[Floats, list[Floats], Integers]]:
    """Whole windows of the clock, whatever the pieces are. The level may jump at a gap, so one ends there too."""
    time_s, values = np.zeros(0), None

    def cut(time_s: Floats) -> Integers:
        steps_s = np.diff(time_s)
        if steps_s.min(initial=0.0) < -1e-3:
            when = pd.Timestamp(time_s[steps_s.argmin()], unit="s")
            raise InputError(
                f"monitoring.strain: after {when:%Y-%m-%d %H:%M:%S} UTC the time goes back. List the files in order, "
                "with no overlap, and check time_zone and date_order."
            )
        clock = np.searchsorted(
            time_s,
            window_s
            * np.unique(
                time_s[np.r_[0, np.flatnonzero(steps_s > window_s / 20) + 1, 0 : len(time_s) : 16, -1]] // window_s
            ),
        )
        return np.unique(np.r_[0, clock, np.flatnonzero(steps_s > window_s / 20) + 1, len(time_s)])

    for new_s, new in pieces:
        time_s, values = (
            np.append(time_s, new_s),
            new if values is None else [np.append(*pair) for pair in zip(values, new, strict=True)],
        )
        starts = cut(time_s)
        if len(starts) > 2:
            yield time_s[: starts[-2]], [column[: starts[-2]] for column in values], starts[:-1]
            time_s, values = time_s[starts[-2] :], [column[starts[-2] :] for column in values]
    if values is not None:
        yield time_s, values, cut(time_s)


def _per_lorry(
    name: str,
    count: ChannelCount,
    windows: Floats,
    span_s: float,
    bridge: Bridge,
    settings: Mapping[str, Any],
    context: Context,
) -> pd.DataFrame:
    """From weeks to a year, by the lorries that the case expects in the very hours that were recorded."""
    start_s, valid_s, notes = windows[0], windows[1], context.notes
    local = pd.to_datetime(start_s + 3600 * settings["utc_offset_h"], unit="s")
    service_years = float(np.average(local.year + local.day_of_year / 365.25, weights=valid_s)) - bridge.opened
    if not 0.0 <= service_years <= bridge.horizon_years:
        raise InputError(
            f"monitoring.strain: the record is from {local[0]:%Y}, outside the service life. Check its dates."
        )
    profile = Profile.of(settings["profile"])
    per_second = bridge.traffic.build_volume(bridge.opened).at(np.array([service_years]))[0] / 8760 / 3600
    lorries = pd.Series(
        per_second
        * valid_s
        * profile.flow(local.hour.to_numpy(), local.day_of_week.to_numpy(), local.month.to_numpy() - 1)
    )
    if not lorries.sum():
        raise InputError(
            "monitoring.strain: the case has no lorries while the record was taken. Give traffic.lorries_per_year "
            "for that year."
        )
    range_mpa, cycles = count.spectrum.classes()
    steel = bridge.prestressing_steel
    if range_mpa.max() > steel.proof_strength_mpa / 2:
        notes.warn(
            f"The channel {name} has a range of {range_mpa.max():.0f} MPa. Is that a spike, a code for a missing "
            "value (key 'invalid') or a wrong unit?"
        )

    # Days are the independent readings of the ratio of damage to lorries.
    damage = pd.Series(cycles @ steel.sn_curve.build().damage(range_mpa), count.spectrum.by_day)
    by_day = lorries.groupby((start_s // 86_400).astype(int)).sum()
    ratio, days = damage.sum() / by_day.sum(), len(by_day)
    left = damage.reindex(by_day.index, fill_value=0.0) - ratio * by_day
    error = float(np.sqrt((left**2).sum() * days / (days - 1)) / damage.sum()) if days > 1 and damage.sum() else np.nan
    recorded_days = valid_s.sum() / 86_400
    notes.check(
        f"The channel {name} has {recorded_days:.1f} days of readings within {span_s / 86_400:.1f}, and "
        f"{cycles.sum():,.0f} cycles up to {range_mpa.max():.1f} MPa under {lorries.sum():,.0f} expected lorries. "
        f"From day to day, its damage has a standard error of {100 * error:.0f} %."
    )
    if recorded_days < _SHORT_DAYS - 0.5:
        notes.warn(
            f"The record of {name} is too short: {recorded_days:.1f} days may miss the rare, heavy events. Record at "
            f"least {_SHORT_DAYS}."
        )
    if len(set(local.month % 12 // 3)) < 3:
        notes.warn(
            f"The record of {name} is from one or two seasons. It is scaled to the year by the traffic alone, so it "
            "gives too little damage if the joint opens under greater gradients than it saw, and too much if it saw "
            "the worst."
        )
    if profile == Profile():
        notes.assume("With no traffic profile, the hours of the strain record are taken to have the year's mean flow.")
    columns = {
        "range_mpa": range_mpa,
        "cycles": cycles.sum(axis=0),
        "cycles_per_lorry": cycles.sum(axis=0) / lorries.sum(),
    }
    return pd.DataFrame(columns).assign(service_years=service_years, damage_per_lorry=ratio, relative_error=error)
