"""Step `sensors`: the computed temperature field against sensors, and its calibration."""

from typing import Any, Self

import numpy as np
import pandas as pd

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife._base._message import Message, Severity
from spanlife.bridge._inputs import updates_table
from spanlife.bridge.climate._ensemble_step import RangedField
from spanlife.bridge.climate._field_model import FieldInputs, place_of, run_field
from spanlife.bridge.climate._temperature_step import weather_years
from spanlife.bridge.climate._weather_step import WeatherInputs, weather_table
from spanlife.bridge.evidence._case_update import RESULT_COLUMNS, contradiction_table
from spanlife.bridge.evidence._logger_channels import check_loggers, logged_channels, periods
from spanlife.bridge.evidence._messages import Say as SayOfEvidence
from spanlife.bridge.evidence._stretches import stretches
from spanlife.bridge.evidence.sensors._calibration import Fitted, fit_keys, memory_of_gaps_k
from spanlife.bridge.evidence.sensors._comparison import DAILY_ERROR_K, gradient_weights, naive_guess
from spanlife.bridge.evidence.sensors._faults import sensor_faults
from spanlife.bridge.evidence.sensors._keys import Sensors
from spanlife.bridge.evidence.sensors._messages import Say
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Resources, Tables, Workload, step

_LEAD = pd.Timedelta(days=30)  # of weather before the readings, if there is that much
_SETTLING_HOURS = 48
_THE_OTHER_WAY = ("sensor_contradictions", "other_calibration")
_SYMPTOMS = {
    "stuck": Say.stuck,
    "dead": Say.dead,
    "spiking": Say.spiking,
    "saturated": Say.saturated,
    "drifting": Say.drifting,
}


class SensorInputs(RangedField):
    sensors: Sensors
    keys: list[str]  # to calibrate
    weather: WeatherInputs

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        sensors = case.monitoring.sensors
        weather = WeatherInputs(site=case.site, weather=sensors.weather or case.temperature.weather)
        return super().of(case, sensors=sensors, keys=case.calibrated_keys, weather=weather, **given)


def sensor_series(inputs: FieldInputs, weather: pd.DataFrame, names: list[str]) -> tuple[Floats, Floats]:
    """Compute the hourly temperatures of the named sensors, and the gradient."""
    field = run_field(inputs, weather, [inputs.thermal.sensors_m[name] for name in names])
    return field.sensors_c, field.gradient_k


def _hourly_readings(sensors: Sensors, context: Context) -> pd.DataFrame:
    """Average each sensor's readings within a quarter of an hour of each full hour."""
    parts = []
    for time_s, values in logged_channels(sensors.files, list(sensors.channels.values()), "°C", "sensors", context):
        hour = np.round(time_s / 3600.0)
        near = np.abs(time_s - 3600.0 * hour) <= 900.0
        readings = pd.DataFrame(np.array(values).T[near], hour[near], list(sensors.channels))
        parts.append(readings.groupby(level=0).agg(["sum", "count"]))
    sums = pd.concat(parts).groupby(level=0).sum()
    readings = pd.DataFrame({name: sums[name]["sum"] / sums[name]["count"] for name in sensors.channels})
    if ((readings < -50) | (readings > 90)).any(axis=None):
        raise InputError(
            "monitoring.sensors: some readings are outside -50 to 90 °C. Check the unit, or name the code with "
            "'invalid'."
        )
    return readings.set_axis(pd.to_datetime(readings.index.to_numpy(np.int64) * 3600, unit="s", utc=True))


def _faults(measured_c: pd.DataFrame, computed_c: Floats) -> tuple[pd.DataFrame, list[Message]]:
    """Name the fault of each reading, or "", and return one warning for each sensor and kind of fault."""
    hourly_c = measured_c.asfreq("h")
    faults = sensor_faults(hourly_c, pd.DataFrame(computed_c, measured_c.index, measured_c.columns).asfreq("h"))
    warnings = []
    for name in faults:
        kinds = faults[name][hourly_c[name].notna()]
        for kind, symptom in _SYMPTOMS.items():
            if runs := stretches(kinds == kind):
                spans_s = (
                    (kinds.index[r.start].timestamp() - 900, kinds.index[r.stop - 1].timestamp() + 900) for r in runs
                )
                fault = symptom(sensor=name, periods=periods(spans_s))
                warnings.append(Say.faulty(fault=fault, hours=(kinds == kind).sum()))
    return faults.reindex(measured_c.index), warnings


def _resources(work: Workload) -> Resources:
    years = weather_years(work, work.case.monitoring.sensors)
    return Resources(20 * min(years, 3), 20 * years, 2)


@step(
    "sensors",
    stage="monitoring",
    when=lambda case: case.monitoring and case.monitoring.sensors,
    reads=["synthetic_sensors"],
    writes=["calibration", "calibrated", "thermal_covariance", "sensors", "sensor_errors", *_THE_OTHER_WAY],
    resources=_resources,
    check=lambda i, context: check_loggers(i.sensors.files, list(i.sensors.channels.values()), "°C", context),
)
def sensor_tables(inputs: SensorInputs, tables: Tables, context: Context) -> Tables:
    sensors, notes, field = inputs.sensors, context.notes, inputs.field
    names, readings = list(sensors.channels), _hourly_readings(sensors, context)
    weather_notes = Notes()
    weather = weather_table(inputs.weather, context.folder, weather_notes)
    for note in weather_notes if sensors.weather else ():
        # The sensors' weather need not cover a whole year.
        is_warning = note.kind == "warning" and note.message.identifier != "climate.uneven_seasons"
        notes.add(Say.of_weather(message=note.message), severity=None if is_warning else Severity.ASSUMPTION)
    weather = weather[weather["time"].between(readings.index.min() - _LEAD, readings.index.max())]
    measured_c = readings.reindex(weather["time"]).to_numpy(copy=True)
    measured_c[:_SETTLING_HOURS] = np.nan  # the weather before the record is not known
    until = sensors.calibrate_until if inputs.keys else None  # the case's check says that it then has no effect
    is_early = (weather["time"] < pd.Timestamp(until or "2200", tz="UTC")).to_numpy()
    if np.isfinite(measured_c[is_early]).sum(axis=0).min(initial=0 if not len(weather) else 2**31) < 48:
        raise InputError(
            "monitoring.sensors: a sensor has less than two days of readings within the weather and before "
            "calibrate_until. Give the weather of those days as monitoring.sensors.weather, and check the time "
            "zones."
        )

    before_c, before_k = sensor_series(field, weather, names)
    faults, warnings = _faults(pd.DataFrame(measured_c, pd.DatetimeIndex(weather["time"]), names), before_c)
    for warning in warnings:
        notes.add(warning)
    measured_c[faults.to_numpy() != ""] = np.nan
    usable = np.isfinite(measured_c[is_early]).sum(axis=0) >= 48
    if not usable.any():
        raise InputError(
            "monitoring.sensors: no sensor has two days of valid readings before calibrate_until. Give other files, or "
            f"remove the block. {' '.join(map(str, warnings))}"
        )
    for name in faults.columns[~usable]:
        notes.add(Say.left_out(sensor=name))
    names = list(faults.columns[usable])
    measured_c = measured_c[:, usable]
    before_c = before_c[:, usable]

    early_c = np.where(is_early[:, None], measured_c, np.nan)
    keys = [key for key in inputs.ranges if key in inputs.keys]
    if fixed := [key for key in inputs.keys if key not in keys]:
        notes.add(Say.no_range(keys=fixed))
    points_m = [field.thermal.sensors_m[name] for name in names]
    memory_k = memory_of_gaps_k(inputs, weather, points_m)
    fitted = Fitted({}, pd.DataFrame())
    if keys:
        fitted = fit_keys(inputs, weather, points_m, early_c, memory_k, keys, context.threads)
    values = {key: estimate.value for key, estimate in fitted.estimates.items()}
    if keys and len(names) == 1:
        notes.add(Say.one_sensor())
    synthetic = any(entry.is_synthetic for entry in sensors.files)
    if synthetic:
        notes.add(SayOfEvidence.synthetic(block="monitoring.sensors"))

    after_c, gradient_k = sensor_series(field.with_values(values), weather, names)
    is_settled = np.linalg.norm(memory_k, axis=2) <= DAILY_ERROR_K
    if unsettled := int((np.isfinite(measured_c) & ~is_settled).sum()):
        notes.add(Say.unsettled(readings=unsettled))
    series = {
        "settled": is_settled,
        "measured_c": measured_c,
        "uncalibrated_c": before_c,
        "computed_c": after_c,
        "naive_c": naive_guess(weather["air_temperature_c"].to_numpy(), early_c),
        "fault": faults[names].to_numpy(),
    }
    frames = [
        pd.DataFrame({"time": weather["time"], "sensor": name, **{key: value[:, i] for key, value in series.items()}})
        for i, name in enumerate(names)
    ]
    if len(names) > 1:
        weights, error_k = gradient_weights(after_c, gradient_k)
        gradients = {"measured_c": measured_c @ weights, "computed_c": gradient_k, "uncalibrated_c": before_k}
        gradients["settled"] = is_settled.all(axis=1)
        frames.append(pd.DataFrame({"time": weather["time"], "sensor": "gradient", **gradients, "fault": ""}))
        formula = " ".join(f"{weight:+.3f} × {name}" for weight, name in zip(weights, names, strict=True))
        notes.add(Say.gradient(formula=formula, error_k=error_k))
    period = np.where(np.tile(is_early, len(frames)) & bool(keys), "calibration", "test")
    table = pd.concat(frames, ignore_index=True).assign(period=period, synthetic=synthetic)
    errors_k = table[["uncalibrated_c", "computed_c", "naive_c"]].sub(
        table["measured_c"].where(table["settled"]), axis=0
    )
    errors = errors_k.groupby([table["sensor"], table["period"]], sort=False)
    rmse_k = errors.agg(lambda e: np.sqrt((e**2).mean()))
    summary = rmse_k.set_axis(["rmse_uncalibrated_k", "rmse_k", "rmse_naive_k"], axis=1)
    summary = summary.assign(bias_k=errors["computed_c"].mean(), hours=errors["computed_c"].count())
    results = [
        ("sensors", key, field.value_of(key), np.nan, *estimate, np.isfinite(early_c).sum(), synthetic)
        for key, estimate in fitted.estimates.items()
    ]
    alone = [("sensors", place_of(key), e.alone) for key, e in fitted.estimates.items() if np.isfinite(e.alone)]
    contradictions = [(Say.subject(), "weighed", fitted.surprise)] if alone else []
    return {
        "sensor_contradictions": contradiction_table(contradictions, notes),
        "other_calibration": updates_table(alone),
        "calibration": updates_table([("sensors", place_of(key), value) for key, value in values.items()]),
        "thermal_covariance": fitted.covariance,
        "calibrated": pd.DataFrame(results, columns=RESULT_COLUMNS),
        "sensors": table[table["time"] >= readings.index.min()],
        "sensor_errors": summary.query("hours > 0").reset_index(),
    }
