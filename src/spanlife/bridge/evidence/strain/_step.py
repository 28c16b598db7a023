"""Step `strain`: strain records become stress ranges per lorry, for the measured method."""

from collections.abc import Iterable, Iterator
from typing import Any, Self

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats, Integers
from spanlife._base._errors import InputError
from spanlife._base._message import Message
from spanlife.bridge._bridge import Bridge
from spanlife.bridge._inputs import MeasuredPart
from spanlife.bridge.evidence._logger_channels import check_loggers, listed, logged_channels, periods, utc
from spanlife.bridge.evidence._messages import Say as SayOfEvidence
from spanlife.bridge.evidence._stretches import stretches
from spanlife.bridge.evidence.strain._gauge_faults import GaugeFaults, gauge_faults, outstanding
from spanlife.bridge.evidence.strain._keys import Strain
from spanlife.bridge.evidence.strain._messages import Say
from spanlife.bridge.evidence.strain._silence import Marks, is_steady_wave, lorry_swing_mpa, shows_traffic
from spanlife.bridge.evidence.strain._windows import ChannelCount, Spectrum
from spanlife.fatigue._sn_curve import SNCurve, cycle_damage
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.traffic._profile import Profile

Pieces = Iterable[tuple[Floats, list[Floats]]]
_SHORT_DAYS = 14
_LEAST_RATE_HZ = 50.0
_LEFT_OUT = {"dead": Say.dead, "stuck": Say.stuck, "saturated": Say.saturated, "drifting": Say.drifting}


class StrainInputs(MeasuredPart):
    strain: Strain
    bridge: Bridge
    profile: Profile
    utc_offset_h: int

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        return super().of(case, strain=case.monitoring.strain, **given)


@step(
    "strain",
    stage="monitoring",
    when=lambda case: case.monitoring and case.monitoring.strain,
    reads=["updates", "synthetic_strain"],
    writes=["measured_ranges", "strain_hours"],
    resources=lambda work: Resources(work.bytes_of(work.case.monitoring.strain) / 1e8),
    check=lambda inputs, context: check_loggers(inputs.strain.files, list(inputs.strain.channels), "um/m", context),
)
def strain_tables(inputs: StrainInputs, tables: Tables, context: Context) -> Tables:
    pieces = logged_channels(inputs.strain.files, list(inputs.strain.channels), "um/m", "strain", context)
    return counted_record(inputs, pieces, context)


def counted_record(inputs: StrainInputs, pieces: Pieces, context: Context) -> Tables:
    """Count a record that comes in pieces of time and µm/m."""
    strain, bridge, notes = inputs.strain, inputs.bridge, context.notes
    keep_thermal = strain.thermal_cycles == "keep"
    counts = {name: ChannelCount(strain.gate_mpa, keep_thermal=keep_thermal) for name in strain.channels}
    span_s = [np.inf, -np.inf]
    per_um_m = 1e-6 * bridge.prestressing_steel.modulus_mpa
    with context.progress(None, "samples") as progress:
        for time_s, values, starts in _windows(pieces, strain.window_s):
            step_s = _sampling_steps_s(time_s, starts)
            for count, column in zip(counts.values(), values, strict=True):
                count.add(column * per_um_m, starts, time_s, step_s)
            span_s = [min(span_s[0], time_s[0]), time_s[-1]]
            progress(len(time_s) * len(values))
    synthetic = any(entry.is_synthetic for entry in strain.files)
    if synthetic:
        notes.add(SayOfEvidence.synthetic(block="monitoring.strain"))
    records = {name: count.windows() for name, count in counts.items()}
    typical_step_s = pd.concat([windows["step_s"] for windows in records.values()]).median()
    if typical_step_s > 1.01 / _LEAST_RATE_HZ:
        notes.add(Say.low_rate(rate_hz=1 / typical_step_s, least_hz=_LEAST_RATE_HZ))

    traffic = {name: shows_traffic(windows, strain.gate_mpa) for name, windows in records.items()}
    passages = pd.DataFrame({name: windows["passages"] * traffic[name] for name, windows in records.items()})
    channel_ranges, channel_hours = [], []
    lost_warnings: list[Message] = []
    for name, windows in records.items():
        gauge = strain.channels[name]
        others = passages.drop(columns=name).median(axis=1).fillna(0.0)
        faults = gauge_faults(windows, traffic[name], others[windows.index].to_numpy(), inputs.utc_offset_h)
        sound = faults.left_out == ""
        key = {"joint": gauge.joint, "layer": gauge.layer, "channel": name}
        drifts = np.cumsum(faults.left_out == "drifting")[sound]
        spectrum = counts[name].finish(windows[sound], np.diff(drifts, prepend=0) > 0)
        warnings = _fault_warnings(name, windows, faults)
        if windows["valid_s"][sound].sum() < 3599.0 or not spectrum.classes()[1].any():
            state = Say.is_unusable() if {"saturated", "drifting"} & set(faults.left_out) else Say.is_dead()
            warnings.append(Say.channel_left_out(channel=name, state=state))
            lost_warnings += warnings
            sound = np.zeros_like(sound)
        for warning in warnings:
            notes.add(warning, gauge.joint)
        channel_hours.append(
            _hourly_extremes(windows, np.where(sound | (faults.left_out != ""), faults.left_out, "dead")).assign(**key)
        )
        if sound.any():
            _note_doubts(name, windows[sound], traffic[name][sound], spectrum, _curve(inputs, name), notes, gauge.joint)
            channel_ranges.append(
                _per_lorry(name, spectrum, windows[sound], np.ptp(span_s), inputs, context).assign(**key)
            )
            if not sound.all() and inputs.profile == Profile():
                notes.add(Say.gaps_without_profile(channel=name), gauge.joint)
    if not channel_ranges:
        raise InputError(
            "monitoring.strain: all channels are dead or unusable. Check the files, their units and gate_mpa, or "
            f"remove the block. {' '.join(map(str, lost_warnings))}"
        )
    ranges = pd.concat(channel_ranges, ignore_index=True)
    worst = ranges.loc[ranges.groupby(["joint", "layer"])["damage_per_lorry"].idxmax(), "channel"]
    return {
        "measured_ranges": ranges[ranges["channel"].isin(worst)].assign(synthetic=synthetic),
        "strain_hours": pd.concat(channel_hours).assign(synthetic=synthetic),
    }


def _fault_warnings(name: str, windows: pd.DataFrame, faults: GaugeFaults) -> list[Message]:
    """Return one warning for each kind of fault of a channel, with its times."""

    def when(marked: Marks) -> list[Message]:
        return periods((windows["start_s"].iloc[r.start], windows["end_s"].iloc[r.stop - 1]) for r in stretches(marked))

    warnings = []
    for kind, say in _LEFT_OUT.items():
        marked = faults.left_out == kind
        if marked.any():
            warnings.append(say(channel=name, periods=when(marked), hours=windows["valid_s"][marked].sum() / 3600))
    counted = faults.left_out == ""
    for marked, say in ((faults.clipped & counted, Say.clipped_peaks), (faults.drifting & counted, Say.slow_drift)):
        if marked.any():
            warnings.append(say(channel=name, periods=when(marked)))
    return warnings


def _curve(inputs: StrainInputs, channel: str) -> SNCurve:
    gauge = inputs.strain.channels[channel]
    return inputs.bridge.build_curves(gauge.joint)[gauge.layer - 1]


def _note_doubts(
    name: str, windows: pd.DataFrame, traffic: Marks, spectrum: Spectrum, curve: SNCurve, notes: Notes, joint: str
) -> None:
    """Note what is counted though it might be a fault: outstanding peaks, faint days and quiet hours."""
    range_mpa, cycles = spectrum.classes()
    greatest_mpa = (windows["greatest_mpa"] - windows["least_mpa"]).to_numpy()
    share = cycle_damage(curve, greatest_mpa) / max(cycles.sum(axis=0) @ cycle_damage(curve, range_mpa), 1e-300)
    few = outstanding(windows, share)
    if len(few):
        upward = windows["greatest_mpa"] + windows["least_mpa"] > 2 * windows["level_mpa"]
        peak_s = np.where(upward, windows["greatest_at"], windows["least_at"])
        peaks = [Say.peak(time=utc(peak_s[i], "%Y-%m-%d %H:%M:%S"), range_mpa=greatest_mpa[i]) for i in few]
        notes.add(Say.few_peaks(channel=name, percent=100 * min(share[few].sum(), 1.0), peaks=listed(peaks)), joint)
    valid_s, start_s, end_s = (windows[column].to_numpy() for column in ("valid_s", "start_s", "end_s"))
    swing_mpa = max(lorry_swing_mpa(windows, traffic), windows["swing_mpa"].nlargest(36).min() / 2)
    faint = [run for run in stretches(windows["swing_mpa"] < 0.2 * swing_mpa) if valid_s[run].sum() > 3 * 86_400]
    if faint:
        when = periods((start_s[run.start], end_s[run.stop - 1]) for run in faint)
        notes.add(Say.faint(channel=name, periods=when), joint)
    if is_steady_wave(windows)[traffic].sum() > 0.9 * traffic.sum():
        notes.add(Say.steady_wave(channel=name), joint)
    if quiet := [run for run in stretches(~traffic) if valid_s[run].sum() >= 3 * 3600]:
        when = periods((start_s[run.start], end_s[run.stop - 1]) for run in quiet)
        notes.add(Say.quiet(channel=name, periods=when), joint)


def _hourly_extremes(windows: pd.DataFrame, left_out: np.ndarray) -> pd.DataFrame:
    """Each hour's extremes in the windows that count, and for how long and why others are left out."""
    sound = left_out == ""
    table = windows[["least_mpa", "greatest_mpa"]].where(pd.Series(sound, windows.index), axis=0)
    table = table.assign(
        time=pd.to_datetime(windows["start_s"] // 3600 * 3600, unit="s", utc=True),
        recorded_s=windows["valid_s"] * sound,
        left_out_s=windows["valid_s"] * ~sound,
        fault=pd.Series(left_out, windows.index, dtype=str).where(~sound),
    )
    rules = {"least_mpa": "min", "greatest_mpa": "max", "recorded_s": "sum", "left_out_s": "sum", "fault": "first"}
    return table.groupby("time").agg(rules).fillna({"fault": ""}).reset_index()


def _sampling_steps_s(time_s: Floats, starts: Integers) -> Floats:
    """The time between samples in each window: a median over spans that are long enough to even out rounded stamps."""
    steps = np.diff(starts)[:, None] - 1
    span = np.minimum(np.clip(steps // 64, 1, 100), steps)
    first = starts[:-1, None] + (steps - span) * np.arange(15) // 14
    return np.maximum(np.median(time_s[first + span] - time_s[first], axis=1) / np.maximum(span[:, 0], 1), 1e-9)


def _windows(pieces: Pieces, window_s: float) -> Iterator[tuple[Floats, list[Floats], Integers]]:
    """Cut a record into whole windows of the clock. The level may jump at a gap, so a window ends there too."""
    time_s, values = np.zeros(0), None

    def cut(time_s: Floats) -> Integers:
        steps_s = np.diff(time_s)
        after_gaps = np.flatnonzero(steps_s > window_s / 20) + 1
        window_numbers = np.unique(time_s[np.r_[0, after_gaps, 0 : len(time_s) : 16, -1]] // window_s)
        return np.unique(np.r_[0, np.searchsorted(time_s, window_s * window_numbers), after_gaps, len(time_s)])

    for new_s, new in pieces:
        time_s = np.append(time_s, new_s)
        values = new if values is None else [np.append(*pair) for pair in zip(values, new, strict=True)]
        starts = cut(time_s)
        if len(starts) > 2:
            yield time_s[: starts[-2]], [column[: starts[-2]] for column in values], starts[:-1]
            time_s, values = time_s[starts[-2] :], [column[starts[-2] :] for column in values]
    if values is not None:
        yield time_s, values, cut(time_s)


def _per_lorry(
    name: str, spectrum: Spectrum, windows: pd.DataFrame, span_s: float, inputs: StrainInputs, context: Context
) -> pd.DataFrame:
    """Tabulate a channel's cycles per lorry, by the lorries that the case expects in the recorded hours."""
    start_s = windows["start_s"].to_numpy()
    valid_s = windows["valid_s"].to_numpy()
    notes = context.notes
    bridge, local = inputs.bridge, pd.to_datetime(start_s + 3600 * inputs.utc_offset_h, unit="s")
    service_years = float(np.average(local.year + local.day_of_year / 365.25, weights=valid_s)) - bridge.opened
    if not 0.0 <= service_years <= bridge.horizon_years:
        raise InputError(
            f"monitoring.strain: the record is from {local[0]:%Y}, outside the service life. Check its dates."
        )
    profile = inputs.profile
    per_second = bridge.traffic.build_volume(bridge.opened).at(np.array([service_years]))[0] / 8760 / 3600
    flow = profile.flow(local.hour.to_numpy(), local.day_of_week.to_numpy(), local.month.to_numpy() - 1)
    lorries = pd.Series(per_second * valid_s * flow)
    if not lorries.sum():
        raise InputError(
            "monitoring.strain: the case has no lorries while the record was taken. Give traffic.lorries_per_year "
            "for that year."
        )
    range_mpa, cycles = spectrum.classes()
    steel = bridge.prestressing_steel
    if range_mpa.max() > steel.proof_strength_mpa / 2:
        notes.add(Say.huge_range(channel=name, range_mpa=range_mpa.max()))

    # Days are the independent readings of the ratio of damage to lorries.
    damage = pd.Series(cycles @ cycle_damage(_curve(inputs, name), range_mpa), spectrum.by_day)
    by_day = lorries.groupby((start_s // 86_400).astype(int)).sum()
    ratio, days = damage.sum() / by_day.sum(), len(by_day)
    residuals = damage.reindex(by_day.index, fill_value=0.0) - ratio * by_day
    error = (
        float(np.sqrt((residuals**2).sum() * days / (days - 1)) / damage.sum()) if days > 1 and damage.sum() else np.nan
    )
    recorded_days = valid_s.sum() / 86_400
    counted = {"cycles": cycles.sum(), "range_mpa": range_mpa.max(), "lorries": lorries.sum()}
    notes.add(Say.record(channel=name, days=recorded_days, span_days=span_s / 86_400, percent=100 * error, **counted))
    if recorded_days < _SHORT_DAYS - 0.5:
        notes.add(Say.too_short(channel=name, days=recorded_days, least_days=_SHORT_DAYS))
    if len(set(local.month % 12 // 3)) < 3:
        notes.add(Say.few_seasons(channel=name))
    if profile == Profile():
        notes.add(Say.no_profile())
    totals = cycles.sum(axis=0)
    columns = {"range_mpa": range_mpa, "cycles": totals, "cycles_per_lorry": totals / lorries.sum()}
    return pd.DataFrame(columns).assign(service_years=service_years, damage_per_lorry=ratio, relative_error=error)
