"""A case's temperature field: its keys with their ranges, and its run under a table of weather."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from operator import attrgetter
from typing import Any, Self

import numpy as np
import pandas as pd
import shapely

from spanlife._base._errors import InputError
from spanlife._fast.heat._field import Field, FieldModel
from spanlife.bridge._inputs import Key, MeasuredPart, changed
from spanlife.bridge.climate._keys import Site, Thermal
from spanlife.bridge.structure._section_keys import Outline
from spanlife.case._base import narrowed
from spanlife.thermal._conduction import Material
from spanlife.thermal._defaults import GROUNDS, USUAL_CLEARANCE_M, possible
from spanlife.thermal._exchange import Properties
from spanlife.thermal._forcing import bridged, step_forcing
from spanlife.thermal._mesh import Mesh, build_mesh, joined


class FieldInputs(MeasuredPart):
    """What the field is computed from. Keys that the case leaves to the site have their values here."""

    site: Site
    thermal: Thermal
    surfacing_m: float
    outlines: list[Outline]

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        outlines = [narrowed(Outline, part) for part in case.section.parts.values()]
        by_site = {key: case.thermal_ranges[key].value for key in ("ground_albedo", "wind_factor")}
        site = case.site.model_copy(update={"clearance_m": case.site.clearance_m or USUAL_CLEARANCE_M})
        thermal = narrowed(Thermal, case.temperature, **by_site)
        surfacing_m = case.section.surfacing_m
        return super().of(case, site=site, thermal=thermal, surfacing_m=surfacing_m, outlines=outlines, **given)

    def value_of(self, key: str) -> float:
        return attrgetter(".".join(map(str, place_of(key))))(self)

    def with_values(self, values: Mapping[str, float]) -> Self:
        return changed(self, [(place_of(key), possible(key, value)) for key, value in values.items()])

    def mesh(self) -> Mesh:
        return _mesh(joined([part.shape() for part in self.outlines]), self.surfacing_m, self.thermal.mesh_size_m)


_mesh: Callable[[shapely.Geometry, float, float], Mesh] = lru_cache(maxsize=4)(build_mesh)


def place_of(key: str) -> Key:
    """Find a thermal key within `FieldInputs`."""
    return ["site" if key == "clearance_m" else "thermal", *key.split(".")]


def run_field(
    inputs: FieldInputs,
    weather: pd.DataFrame,
    points_m: Sequence[tuple[float, float]] = (),
    threads: int = 1,
    progress: Callable[[int], object] = lambda _: None,
) -> Field:
    """Compute the field in each hour of the weather, with the temperatures at these points."""
    thermal, ground = inputs.thermal, GROUNDS[inputs.site.ground]
    assert thermal.ground_albedo is not None and thermal.wind_factor is not None
    materials = (Material(**dict(thermal.concrete)), Material(**dict(thermal.asphalt)))
    convection = (thermal.soffit_wind_share, thermal.convection_factor)
    properties = Properties(*materials, thermal.ground_albedo, *convection, ground.warming)
    clearance_m = inputs.site.clearance_m if thermal.ground_shadow else None
    model = FieldModel(inputs.mesh(), properties, points_m, thermal.steps_per_hour, clearance_m)
    factors = dict.fromkeys(("global_horizontal_w_m2", "diffuse_horizontal_w_m2"), thermal.sunshine_factor)
    factors["wind_speed_m_s"] = thermal.wind_factor
    local = weather.assign(**{name: weather[name] * factor for name, factor in factors.items()})
    fields, masks = [], []
    for stretch, recorded in bridged(local):
        forcing = step_forcing(stretch, inputs.site.build(), thermal.steps_per_hour, ground.lag_h)
        try:
            fields.append(model.run(forcing, threads, progress))
        except ArithmeticError as error:
            raise InputError(f"temperature.steps_per_hour: {error}.") from None
        masks.append(recorded)
    hourly = [np.concatenate([field[i] for field in fields])[np.concatenate(masks)] for i in range(4)]
    greatest = max(fields, key=lambda field: field.gradient_k.max()).extreme_fields_c[0]
    least = min(fields, key=lambda field: field.gradient_k.min()).extreme_fields_c[1]
    worst = [max(field[i] for field in fields) for i in (5, 6, 7)]
    return Field._make([*hourly, np.array([greatest, least]), *worst])
