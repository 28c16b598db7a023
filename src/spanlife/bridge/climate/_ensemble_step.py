"""Step `ensemble`: the field at both ends of each thermal key's range, and the scatter of the gradients that follows.

Damage comes from the tails of the gradients. So the life model sees the ensemble as two factors, one on the warm and
one on the cool gradients, each with the scatter of that tail.
"""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple, Self

import numpy as np
import pandas as pd
import shapely
from scipy import special

from spanlife._base._arrays import Floats
from spanlife._fast.heat._field import Field
from spanlife.bridge.climate._field_model import FieldInputs, run_field
from spanlife.bridge.climate._temperature_step import LONG_RECORD_YEARS, whole_years
from spanlife.bridge.evidence.sensors._comparison import PLACE_ERROR_M, Responses, covariance_left
from spanlife.case._base import CasePart
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.thermal._defaults import RANGE_DEVIATIONS, Range, possible
from spanlife.thermal._mesh import joined

TAIL_SHARE = 0.005  # of the hours: about those that do half of an open joint's damage
YEARLY_COV = 0.05  # of a year's warm tail; see docs/temperature.md
UNSEEN_COV = 0.03  # assumed: for effects without a key, and for what one season's sensors cannot show of decades
_COARSE_MESH_M = 0.05  # fine enough for differences between fields
_SHARES = special.ndtr(np.linspace(-3.6, 3.6, 37))
_PLANNED_DAYS = (0, 2, 3, 5, 7, 10, 14, 21, 30, 45, 60, 90, 120, 180, 270, 365)
_SENSOR_COVER_M = 0.08
_GREATEST_COV = 1.0  # a tail near zero has no meaningful factor


class RangedField(CasePart):
    field: FieldInputs
    ranges: dict[str, Range]

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        ranges = {key: ends for key, ends in case.thermal_ranges.items() if ends.low < ends.high}
        return cls(field=FieldInputs.of(case), ranges=ranges, **given)

    def revised(self, tables: Tables) -> Self:
        """Move the field, and the ranges with it, to any calibrated values."""
        field = self.field.revised(tables)
        ranges = {key: ends.about(field.value_of(key)) for key, ends in self.ranges.items()}
        return self.model_copy(update={"field": field, "ranges": ranges})

    def at(self, deviations: Floats) -> dict[str, float]:
        """Give the keys' values at these standard deviations."""
        return {key: possible(key, ends.at(u)) for (key, ends), u in zip(self.ranges.items(), deviations, strict=True)}


class Ensemble(NamedTuple):
    """Fields whose sensors are the points asked for, then those moved in y, and then in z."""

    middle: Field
    ends: list[tuple[Field, Field]]  # of each key
    reach: Floats  # how many deviations away they lie

    def slopes(self, low: Floats, high: Floats) -> Floats:
        """Turn values at the ends, with the key as last axis, into changes for one deviation."""
        return (high - low) / (2.0 * self.reach)

    def responses(self) -> Responses:
        here_c, *moved_c = np.split(self.middle.sensors_c, 3, axis=1)
        count = here_c.shape[1]
        ends_c = np.reshape([[f.sensors_c[:, :count] for f in pair] for pair in self.ends], (-1, 2, *here_c.shape))
        to_places_k = [(other_c - here_c)[..., None] * np.eye(count) for other_c in moved_c]
        return Responses(self.slopes(*ends_c.transpose(1, 2, 3, 0)), np.concatenate(to_places_k, axis=2))

    def tail_slopes(self) -> Floats:
        """Give the relative change of the warm and of the cool tail for one deviation, as [tail, key]."""
        middle_k = tails_k(self.middle.gradient_k)[:, None]
        ends_k = np.reshape([[tails_k(field.gradient_k) for field in pair] for pair in self.ends], (-1, 2, 2))
        low_k, high_k = ends_k.transpose(1, 2, 0)
        # The mean square of both sides, so that an asymmetric range is not taken for a narrow one.
        size_k = np.sqrt(((low_k - middle_k) ** 2 + (high_k - middle_k) ** 2) / 2.0) / self.reach
        return np.sign(high_k - low_k) * size_k / np.where(middle_k == 0.0, np.inf, middle_k)


def tails_k(gradient_k: Floats) -> Floats:
    """Give the mean gradient of the warmest and of the coolest hours."""
    rising_k, hours = np.sort(gradient_k), max(round(TAIL_SHARE * len(gradient_k)), 1)
    return np.array([rising_k[-hours:].mean(), rising_k[:hours].mean()])


def run_ensemble(
    inputs: RangedField, weather: pd.DataFrame, points_m: Sequence[tuple[float, float]], reach: Floats, threads: int = 1
) -> Ensemble:
    """Run the field as it is, and with each key in turn `reach` deviations lower and higher."""
    size_m = max(inputs.field.thermal.mesh_size_m, _COARSE_MESH_M)
    thermal = inputs.field.thermal.model_copy(update={"mesh_size_m": size_m})
    coarse = inputs.field.model_copy(update={"thermal": thermal})
    moved_m = [(y + dy, z + dz) for dy, dz in ((0, 0), (PLACE_ERROR_M, 0), (0, PLACE_ERROR_M)) for y, z in points_m]
    middle = run_field(coarse, weather, moved_m)

    def member(deviations: Floats) -> Field:
        return run_field(coarse.with_values(inputs.at(deviations)), weather, moved_m)

    with ThreadPoolExecutor(threads) as pool:
        ends = list(zip(pool.map(member, -np.diag(reach)), pool.map(member, np.diag(reach)), strict=True))
    return Ensemble(middle, ends, reach)


@step(
    "ensemble",
    when=lambda case: case.temperature.weather,
    reads=["weather", "temperature", "calibration", "thermal_covariance"],
    writes=["ensemble", "gradient_scatter"],
    resources=lambda work: Resources(2, 300, 2),
)
def ensemble_tables(inputs: RangedField, tables: Tables, context: Context) -> Tables:
    keys = list(inputs.ranges)
    hourly = tables["temperature"]
    covariance = np.eye(len(keys))
    if len(tables.get("thermal_covariance", ())):
        covariance = tables["thermal_covariance"][keys].to_numpy()
    reach = RANGE_DEVIATIONS * np.sqrt(np.minimum(np.diag(covariance), 1.0))
    weather = tables["weather"].loc[_representative_year(hourly)]
    ensemble = run_ensemble(inputs, weather, _sensor_places_m(inputs.field), reach, context.threads)
    middle_k = np.quantile(ensemble.middle.gradient_k, _SHARES)
    members = [
        pd.DataFrame(
            {
                "key": key,
                "end": end,
                "value": inputs.at(sign * reach)[key],
                "assumed": inputs.ranges[key].value,
                "gradient_k": middle_k,
                "shift_k": np.quantile(field.gradient_k, _SHARES) - middle_k,
            }
        )
        for key, pair in zip(keys, ensemble.ends, strict=True)
        for end, sign, field in zip(("low", "high"), (-1, 1), pair, strict=True)
    ]
    columns = ["key", "end", "value", "assumed", "gradient_k", "shift_k"]
    return {
        "ensemble": pd.concat(members) if members else pd.DataFrame(columns=columns),
        "gradient_scatter": _scatter_table(ensemble, covariance).assign(weather_cov=_weather_cov(hourly)),
    }


def _representative_year(hourly: pd.DataFrame) -> pd.Index:
    """Choose the year whose warm tail is most like the whole record's."""
    record_k = tails_k(hourly["gradient_k"].to_numpy())[0]
    years = list(whole_years(hourly).values()) or [hourly.head(8760)]
    return min(years, key=lambda year: abs(tails_k(year["gradient_k"].to_numpy())[0] - record_k)).index


def _weather_cov(hourly: pd.DataFrame) -> float:
    """Return the relative standard error of the gradients that comes from the record's limited length."""
    warm_k = np.array([tails_k(year["gradient_k"].to_numpy())[0] for year in whole_years(hourly).values()])
    yearly_cov = warm_k.std(ddof=1) / abs(warm_k.mean()) if len(warm_k) >= LONG_RECORD_YEARS else YEARLY_COV
    return float(yearly_cov / np.sqrt(max(len(hourly) / 8760, 1.0)))


def _sensor_places_m(field: FieldInputs) -> list[tuple[float, float]]:
    """Take the case's sensors if it has several, and else plan one near the top, the middle and the soffit."""
    if len(field.thermal.sensors_m) > 1:
        return list(field.thermal.sensors_m.values())
    concrete_m = joined([part.shape() for part in field.outlines])
    left_m, top_m, right_m, soffit_m = concrete_m.bounds
    cover_m = min(_SENSOR_COVER_M, (soffit_m - top_m) / 4)
    places_m = []
    for z_m in (top_m + cover_m, (top_m + soffit_m) / 2, soffit_m - cover_m):
        walls = shapely.get_parts(concrete_m.intersection(shapely.LineString([(left_m, z_m), (right_m, z_m)])))
        places_m.append((max(walls, key=lambda wall: wall.length).centroid.x, z_m))
    return places_m


def _scatter_table(ensemble: Ensemble, covariance: Floats) -> pd.DataFrame:
    """Tabulate the scatter of both factors now, and after further days of sensor readings in the warm season."""
    slopes = ensemble.tail_slopes()
    responses = ensemble.responses()
    rows = []
    hours = np.arange(len(ensemble.middle.gradient_k))
    warmest = np.argsort(ensemble.middle.gradient_k)[-max(len(hours) // 100, 1) :]
    from_season = np.abs(hours - np.median(warmest)).argsort(kind="stable").argsort()
    # Transform the keys so that their present distribution is standard normal.
    root = np.linalg.cholesky(covariance)
    every_key = np.ones(len(covariance), bool)
    responses, slopes = responses._replace(to_keys_k=responses.to_keys_k @ root), slopes @ root
    for days in _PLANNED_DAYS:
        known = np.repeat((from_season < 24 * days)[:, None], responses.to_keys_k.shape[1], axis=1)
        tails = slopes @ covariance_left(responses, known, every_key) @ slopes.T + UNSEEN_COV**2 * np.eye(2)
        warm_cov, cool_cov = np.sqrt(np.diag(tails))
        rows.append((days, *np.minimum([warm_cov, cool_cov], _GREATEST_COV), tails[0, 1] / warm_cov / cool_cov))
    return pd.DataFrame(rows, columns=["sensor_days", "warm_cov", "cool_cov", "correlation"])
