"""The spectrum of the ground's acceleration at the lines of the simulation: from a formula, a table or a record."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import fft

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife.formats.structures._accelerogram import G_M_S2, Accelerogram, read_accelerogram
from spanlife.report._notes import Notes
from spanlife.studies.first_passage import _theory
from spanlife.studies.first_passage._case import FirstPassageCase, GroundMotion, Record
from spanlife.studies.first_passage._messages import Say
from spanlife.uncertainty._spectral import Harmonics

_TAPERED = 0.1  # of the strong phase, at each end; a sharp cut would leak into the weak, slow lines
_LEAST_VALUES = 32


def ground_spectrum(case: FirstPassageCase, folder: Path, notes: Notes) -> pd.DataFrame:
    """Tabulate the one-sided density. Only that of a record has an error."""
    motion = case.ground_motion
    lines_rad_s = motion.cutoff_rad_s / motion.lines * np.arange(1, motion.lines + 1)
    if motion.record:
        duration_s = 2.0 * np.pi / lines_rad_s[0] * (1 + (case.window == "both-periods"))
        density, error = _of_record(motion.record, folder, lines_rad_s, duration_s, notes)
    else:
        density, error = _stated(motion, lines_rad_s), np.zeros(motion.lines)
    if not density.any():
        raise InputError("ground_motion: the spectrum is zero at all lines. Check it and cutoff_rad_s.")
    return pd.DataFrame({"frequency_rad_s": lines_rad_s, "density_m2_s3": density, "standard_error": error})


def _stated(motion: GroundMotion, frequency_rad_s: Floats) -> Floats:
    if soil := motion.kanai_tajimi:
        filters = (soil.ground_rad_s, soil.ground_damping), (soil.high_pass_rad_s, soil.high_pass_damping)
        return _theory.kanai_tajimi(frequency_rad_s, soil.level_m2_s3, *filters)
    if motion.table:
        at_rad_s, density = np.array(motion.table).T
        return np.interp(frequency_rad_s, at_rad_s, density, left=0.0, right=0.0)
    return np.full(len(frequency_rad_s), (motion.white_noise_m2_s3 or 0.0) / np.pi)


def band_densities(values: Floats, step_s: float, lines_rad_s: Floats, widths_rad_s: Floats) -> tuple[Floats, Floats]:
    """Return the periodogram's mean over a band around each line, and its standard error for a stationary process.

    The periodogram is scaled so that its integral is the mean square of the values.
    """
    count = len(values)
    from_end = (np.minimum(np.arange(count), np.arange(count)[::-1]) + 0.5) / count
    taper = np.sin(np.pi / 2 * np.minimum(from_end / _TAPERED, 1.0)) ** 2
    points = 2 * fft.next_fast_len(4 * count)
    power = np.abs(fft.rfft(taper * values, points)) ** 2
    below = np.r_[0.0, np.cumsum(power[1:] + power[:-1])]
    below *= np.mean(values**2) / below[-1]
    at_rad_s = 2.0 * np.pi * fft.rfftfreq(points, step_s)
    low, high = lines_rad_s - widths_rad_s / 2, np.minimum(lines_rad_s + widths_rad_s / 2, at_rad_s[-1])
    density = (np.interp(high, at_rad_s, below) - np.interp(low, at_rad_s, below)) / (high - low)
    # A band of B Hz over T seconds holds B·T independent values, and a taper makes them fewer.
    independent = (high - low) / (2.0 * np.pi) * count * step_s * np.mean(taper**2) ** 2 / np.mean(taper**4)
    return density, density / np.sqrt(np.maximum(independent, 1.0))


def _strong_phase(keys: Record, record: Accelerogram, values: Floats) -> slice:
    if keys.strong_phase_s:
        first, last = (round((time_s - record.start_s) / record.step_s) for time_s in keys.strong_phase_s)
        if first < 0 or last > len(values):
            end_s = record.start_s + len(values) * record.step_s
            raise InputError(
                f"ground_motion.record.strong_phase_s: the record lasts from {record.start_s:g} to {end_s:g} s. "
                "Choose times within it."
            )
    else:
        arias = np.cumsum(values**2)
        first, last = np.searchsorted(arias, [0.05 * arias[-1], 0.95 * arias[-1]]).tolist()
    if last - first < _LEAST_VALUES or not np.ptp(values[first:last]):
        raise InputError(
            f"{keys.file}: the strong phase has {last - first} values, or only equal ones. A spectrum needs at least "
            f"{_LEAST_VALUES}. Check the record for a spike, and strong_phase_s."
        )
    return slice(first, last)


def _of_record(
    keys: Record, folder: Path, lines_rad_s: Floats, duration_s: float, notes: Notes
) -> tuple[Floats, Floats]:
    record = read_accelerogram(folder / keys.file, keys.options(), keys.rate_hz)
    spacing_rad_s = lines_rad_s[0]
    if lines_rad_s[-1] > (1.0 + 1e-4) * np.pi / record.step_s:
        raise InputError(
            f"ground_motion.cutoff_rad_s: with a step of {record.step_s:g} s, {keys.file} holds nothing above "
            f"{np.pi / record.step_s:.4g} rad/s. Lower the cutoff."
        )
    values = keys.scale * (record.acceleration_m_s2 - record.acceleration_m_s2.mean())
    phase = _strong_phase(keys, record, values)
    strong = values[phase]
    widths_rad_s = np.maximum(keys.smoothing * lines_rad_s, spacing_rad_s)
    density, error = band_densities(strong, record.step_s, lines_rad_s, widths_rad_s)
    start_s, end_s = (record.start_s + index * record.step_s for index in (phase.start, phase.stop))
    peak_m_s2, variance = np.abs(values).max(), np.mean(strong**2)
    strong_s = end_s - start_s
    peak_g = peak_m_s2 / G_M_S2
    sizes = {"std_m_s2": np.sqrt(variance), "peak_m_s2": peak_m_s2, "peak_g": peak_g}
    notes.add(Say.record_as_stationary(file=keys.file, start_s=start_s, end_s=end_s, **sizes))
    if peak_g < 0.005:
        notes.add(Say.weak_record(file=keys.file, peak_g=peak_g))
    kept = density.sum() * spacing_rad_s / variance
    notes.add(Say.variance_lost(percent=100 * kept) if kept < 0.9 else Say.variance_kept(percent=100 * kept))
    if duration_s < 0.9 * strong_s:
        lines_needed = np.ceil(len(lines_rad_s) * strong_s / duration_s)
        notes.add(Say.too_short(duration_s=duration_s, strong_s=strong_s, lines=lines_needed))
    _report_peak(values, record.step_s, Harmonics(spacing_rad_s, np.sqrt(density * spacing_rad_s)), strong_s, notes)
    return density, error


def _report_peak(values: Floats, step_s: float, lines: Harmonics, duration_s: float, notes: Notes) -> None:
    """Tell if the record, up to the cutoff, has a peak that the stationary process would seldom reach."""
    is_kept = 2.0 * np.pi * fft.rfftfreq(len(values), step_s) <= lines.frequencies_rad_s[-1]
    peak_m_s2 = np.abs(fft.irfft(fft.rfft(values) * is_kept, len(values))).max()
    rate = _theory.gaussian_rate(lines, lines.deviations**2 / lines.spacing_rad_s, peak_m_s2)
    chance = -np.expm1(-2.0 * duration_s * rate)
    if chance < 0.02:
        notes.add(Say.milder_than_record(probability=chance))


def report_scatter(ground: pd.DataFrame, responses: Mapping[str, Floats], notes: Notes) -> None:
    """Tell how unsure a record's spectrum is where each response draws on it, given the responses' spectra."""
    density = ground["density_m2_s3"].to_numpy()
    scatter = ground["standard_error"].to_numpy() / np.where(density > 0.0, density, 1.0)
    name, line = max(((name, own.argmax()) for name, own in responses.items()), key=lambda pair: scatter[pair[1]])
    frequency_rad_s = ground["frequency_rad_s"].iloc[line]
    notes.add(Say.one_record(percent=100 * scatter[line], frequency_rad_s=frequency_rad_s, response=name))
