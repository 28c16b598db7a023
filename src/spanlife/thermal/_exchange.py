"""Heat that passes the surfaces: convection, long-wave radiation and sunshine, Sanio (4-13) to (4-38)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from spanlife._base._arrays import Floats, Integers
from spanlife.thermal._conduction import Material
from spanlife.thermal._mesh import Mesh
from spanlife.thermal._surfaces import SUN_ANGLES, Faces, Views

_GROUND_EMISSIVITY = 0.99
_AIR_CAPACITY_J_M3_K = 1.23 * 1008.0  # Sanio, Table 4.1
_UP, _VERTICAL, DOWN = -1, 0, 1


@dataclass(frozen=True)
class Properties:
    concrete: Material
    asphalt: Material
    ground_albedo: float
    soffit_wind_share: float = 1.0  # of the forced convection on the deck
    convection_factor: float = 1.0  # on a face that sees only sky
    ground_warming: float = 0.0  # share of the sun that the ground absorbs, and gives off again as long waves
    film_w_m2_k: float | None = None  # a fixed convection coefficient, for checks against closed forms


class Forcing(NamedTuple):
    """The weather at the end of each time step."""

    air_c: Floats
    forced_w_m2_k: Floats
    sky_w_m2: Floats  # long-wave
    ground_c: Floats  # in the shade
    diffuse_w_m2: Floats
    beam_w_m2: Floats  # on a face that looks at the sun's projection onto the section's plane
    sun_angle: Floats  # of that projection; see _surfaces


class Boundary(NamedTuple):
    """Constants of each face, and of each panel and cell where the names say so."""

    nodes: Integers
    length_m: Floats
    cell: Integers
    facing: Integers
    free_cubed: Floats  # factor in the cube of the free convection coefficient
    forced_share: Floats  # of the forced convection that Sanio (4-25) gives
    film_w_m2_k: float  # NaN unless it is fixed
    emissivity: Floats
    from_beam: Floats  # absorbed share: [angle, face]
    from_diffuse: Floats
    panel: Integers
    share_of_panel: Floats
    panel_from_panel: Floats  # irradiation per unit of black-body emission
    partner_starts: Integers  # of each panel; one more at the end
    partners: Integers  # the panels that reach it
    panel_from_sky: Floats
    panel_from_ground: Floats
    cell_capacity_j_m_k: Floats


def forced_convection_w_m2_k(wind_m_s: Floats) -> Floats:
    """Return the coefficient of forced convection at a wind speed, Sanio (4-25)."""
    return np.where(wind_m_s <= 5.0, 5.0 * wind_m_s, 7.15 * wind_m_s**0.78)


def boundary(mesh: Mesh, faces: Faces, views: Views, properties: Properties) -> Boundary:
    concrete, asphalt = properties.concrete, properties.asphalt
    absorptivity = np.where(faces.is_asphalt, asphalt.absorptivity, concrete.absorptivity)
    emissivity = np.where(faces.is_asphalt, asphalt.emissivity, concrete.emissivity)
    facing = np.where(np.abs(faces.normal[:, 1]) > np.sqrt(0.5), np.sign(faces.normal[:, 1]), _VERTICAL).astype(int)
    # Sanio, Table 4.2. The coefficient of an underside falls with its length: (4-23) is misprinted.
    free = np.select([facing == _UP, facing == DOWN], [14.13, 1.84 * faces.flow_length_m**-0.4], 9.7)

    share = faces.length_m / np.bincount(faces.panel, faces.length_m)[faces.panel]
    grey, sky, ground = (np.bincount(faces.panel, share * value) for value in (emissivity, views.sky, views.ground))
    # Grey surfaces reflect what they do not absorb; between two plates this gives Sanio (4-32).
    reflected = np.linalg.inv(np.eye(len(grey)) - views.panels * np.minimum(1.0 - grey, 1.0 - 1e-9))
    from_panel = reflected @ (views.panels * grey)
    cell_areas_m2 = [shapely.Polygon(ring).area for ring in mesh.solid_m.interiors]
    # Sanio (4-37), but the ground reflects only where it is lit. Diffuse light is a sun that stands at every angle.
    albedo = properties.ground_albedo
    height = np.sin((np.arange(SUN_ANGLES) + 0.5) * np.pi / SUN_ANGLES)
    taken = absorptivity * albedo + emissivity * (1.0 - albedo) * properties.ground_warming
    by_ground = height[:, None] * views.lit_ground * taken
    # A face has the deck's wind where it sees the sky, the soffit's towards the ground, and less in a recess.
    shelter = properties.soffit_wind_share
    stronger = 1.0 + (properties.convection_factor - 1.0) * views.sky
    wind_share = views.sky + shelter * views.ground + shelter**2 * (1.0 - views.sky - views.ground)
    return Boundary(
        nodes=faces.nodes,
        length_m=faces.length_m,
        cell=faces.cell,
        facing=facing,
        free_cubed=(stronger * free) ** 3,
        forced_share=stronger * wind_share,
        film_w_m2_k=np.nan if properties.film_w_m2_k is None else float(properties.film_w_m2_k),
        emissivity=emissivity.astype(float),
        from_beam=views.sunlit * absorptivity + by_ground,
        from_diffuse=views.sky * absorptivity + by_ground.sum(axis=0) / height.sum(),
        panel=faces.panel,
        share_of_panel=share,
        panel_from_panel=from_panel,
        partner_starts=np.append(0, np.count_nonzero(from_panel, axis=1).cumsum()).astype(np.uint32),
        partners=np.nonzero(from_panel)[1].astype(np.uint32),
        panel_from_sky=reflected @ sky,
        panel_from_ground=reflected @ ground * _GROUND_EMISSIVITY,  # Sanio (4-31)
        cell_capacity_j_m_k=_AIR_CAPACITY_J_M3_K * np.array(cell_areas_m2, float),
    )


def black_body_w_m2(celsius: Floats) -> Floats:
    return Stefan_Boltzmann * (celsius + zero_Celsius) ** 4


def convection_w_m2_k(surface: Boundary, surface_c: Floats, air_c: Floats, forced_w_m2_k: Floats) -> Floats:
    """Return the coefficient of each face, with free and forced convection combined: Sanio (4-19) to (4-21)."""
    if not np.isnan(surface.film_w_m2_k):
        return np.full(len(surface_c), surface.film_w_m2_k)
    buoyancy = np.abs(surface_c - air_c) / (air_c + zero_Celsius)
    free_cubed = surface.free_cubed * np.where(surface.facing == DOWN, buoyancy**0.6, buoyancy)
    forced_cubed = (surface.forced_share * forced_w_m2_k) ** 3
    are_opposed = (surface.facing * (surface_c - air_c) > 0.0) & (forced_cubed < 0.8**3 * free_cubed)
    return np.cbrt(np.where(are_opposed, free_cubed - forced_cubed, free_cubed + forced_cubed))


def radiation_w_m2(surface: Boundary, weather: Forcing, surface_c: Floats) -> Floats:
    """Return the net radiation into each face, under the weather of one step: Sanio (4-26) to (4-37)."""
    emitted = black_body_w_m2(surface_c)
    from_panels = surface.panel_from_panel @ np.bincount(surface.panel, surface.share_of_panel * emitted)
    from_sky = surface.panel_from_sky * weather.sky_w_m2
    from_ground = surface.panel_from_ground * black_body_w_m2(weather.ground_c)
    long_wave = surface.emissivity * ((from_panels + from_sky + from_ground)[surface.panel] - emitted)
    # The share of the beam that a face absorbs is tabulated by the sun's angle.
    place = np.clip(weather.sun_angle * SUN_ANGLES / np.pi - 0.5, 0.0, SUN_ANGLES - 1.0)
    row = min(int(place), SUN_ANGLES - 2)
    from_beam = (row + 1 - place) * surface.from_beam[row] + (place - row) * surface.from_beam[row + 1]
    return long_wave + surface.from_diffuse * weather.diffuse_w_m2 + from_beam * weather.beam_w_m2
