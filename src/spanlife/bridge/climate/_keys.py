"""The case's site and thermal properties."""

from collections.abc import Iterator
from operator import attrgetter
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import AfterValidator, Field

from spanlife.bridge.climate._weather_keys import Weather
from spanlife.bridge.structure._section_keys import Point
from spanlife.case._base import METRES, Between, Block, Name, Share, Whole, check_shares
from spanlife.case._yaml import Fault
from spanlife.thermal._defaults import GROUNDS, PUBLISHED, USUAL_CLEARANCE_M, Range, ThermalKey, wind_range

if TYPE_CHECKING:
    from spanlife.thermal._sun import Site as SunSite

Conductivity = Annotated[float, Between(0.1, 10, "The unit is W/(m K).")]
Capacity = Annotated[float, Between(0.5, 5, "The unit is MJ/(m³ K): density times specific heat.")]


class Site(Block):
    latitude_deg: Annotated[float, Between(-90, 90)]
    """North is positive."""
    longitude_deg: Annotated[float, Between(-180, 180)]
    """East is positive."""
    elevation_m: Annotated[float, Between(-500, 6000)] = 0.0
    """Above sea level. Used only where sunshine is modelled from cloud cover."""
    axis_azimuth_deg: Annotated[float, Between(0, 360)]
    """Direction of +x, clockwise from north. Seen along +x, +y is to the right."""
    clearance_m: Annotated[float, Between(0.1, 1000, METRES)] | None = None
    """From the soffit to the ground or water. It sets the shadow there, and the deck's wind. By default 5 m."""
    ground: Literal["grass", "pavement", "water"] | None = None
    """What lies under and beside the bridge. By default grass, with a wider range of its albedo."""

    def build(self) -> "SunSite":
        from spanlife.thermal._sun import Site as SunSite  # pvlib is slow to import

        return SunSite(**self.model_dump(include=set(SunSite._fields)))


class ConcreteSurface(Block):
    conductivity_w_m_k: Conductivity = PUBLISHED["concrete.conductivity_w_m_k"].value
    """Of the reinforced concrete. The manual's page on temperature has each default's range and source."""
    capacity_mj_m3_k: Capacity = PUBLISHED["concrete.capacity_mj_m3_k"].value
    """Density times specific heat."""
    absorptivity: Share = PUBLISHED["concrete.absorptivity"].value
    """Short-wave."""
    emissivity: Share = 0.9
    """Long-wave."""


class AsphaltSurface(Block):
    conductivity_w_m_k: Conductivity = PUBLISHED["asphalt.conductivity_w_m_k"].value
    """Of the whole surfacing, with its sealing."""
    capacity_mj_m3_k: Capacity = PUBLISHED["asphalt.capacity_mj_m3_k"].value
    """Density times specific heat."""
    absorptivity: Share = PUBLISHED["asphalt.absorptivity"].value
    """Short-wave."""
    emissivity: Share = PUBLISHED["asphalt.emissivity"].value
    """Long-wave."""


class Thermal(Block):
    concrete: ConcreteSurface = ConcreteSurface()
    """Thermal properties of all parts."""
    asphalt: AsphaltSurface = AsphaltSurface()
    """Thermal properties of the surfacing."""
    ground_albedo: Share | None = None
    """Share of the sunshine that the ground reflects. By default that of `site.ground`."""
    ground_shadow: bool = True
    """Whether the bridge shades the ground under it."""
    wind_factor: Annotated[float, Between(0, 3)] | None = None
    """The wind at the deck over that of the weather files. By default it follows from the deck's height, for files
    of a station's wind at 10 m. Give 1 for a mast on the bridge."""
    soffit_wind_share: Share = PUBLISHED["soffit_wind_share"].value
    """The wind under the soffit over that at the deck. Between webs it is less again."""
    convection_factor: Annotated[float, Between(0, 3)] = PUBLISHED["convection_factor"].value
    """On the convection of (4-19) to (4-25), as far as a face sees the sky."""
    sunshine_factor: Annotated[float, Between(0, 3)] = 1.0
    """The sunshine at the bridge over that of the weather files."""
    sensors_m: Annotated[dict[Name, Point], Field(max_length=100)] = {}
    """Points [y, z] whose temperature is recorded, as column `sensor.NAME_c`."""
    mesh_size_m: Annotated[float, Between(0.002, 0.2, METRES)] = 0.025
    """Spacing of the mesh at the surfaces. It grows further in."""
    steps_per_hour: Annotated[Whole, Between(1, 60)] = 2
    """Time steps of the temperature field."""


def _classes(rows: list[tuple[float, float]]) -> list[tuple[float, float]]:
    check_shares([share for _, share in rows])
    return rows


Gradients = Annotated[
    list[tuple[Annotated[float, Between(-30, 40, "A row is [gradient in K, share].")], float]],
    Field(min_length=1, max_length=2000),
    AfterValidator(_classes),
]


class Temperature(Thermal):
    weather: Weather | None = None
    """The weather under which the temperature field is computed."""
    gradients: Gradients | None = None
    """Instead of weather: rows of [gradient in K, share of the time]. Positive means a warmer top."""
    ranges: dict[ThermalKey, tuple[Annotated[float, Field(ge=0)], float]] = {}
    """By thermal key: the 5 % and the 95 % value, in place of the published range. Two equal ends fix the key."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("weather", "gradients")
        for name in sorted(self.model_fields_set & self.unused()):
            yield Fault((name,), "has no effect where the gradients are given. Remove it, or give weather.")

    def unused(self) -> set[str]:
        return set() if self.weather else {*Thermal.model_fields, "ranges"}

    def ranges_at(self, site: Site, depth_m: float) -> dict[str, Range]:
        """Give each thermal key's value and range. A published range moves with a value that the case gives."""
        clearance_m = site.clearance_m or USUAL_CLEARANCE_M
        usual = PUBLISHED | {"ground_albedo": GROUNDS[site.ground].albedo}
        usual["wind_factor"] = wind_range(clearance_m + depth_m)
        given = {key: attrgetter(key)(self) for key in usual}
        ranges = {key: usual[key] if value is None else usual[key].about(value) for key, value in given.items()}
        spread = 2.0 if site.clearance_m is None and self.ground_shadow else 1.0
        ranges["clearance_m"] = Range(clearance_m / spread, clearance_m, clearance_m * spread)
        return ranges | {key: Range(low, ranges[key].value, high) for key, (low, high) in self.ranges.items()}
