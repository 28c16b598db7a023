"""Convection and radiation for WIDTH stretches of weather at once. The plain forms are in `thermal/_exchange.py`."""

import numpy as np
from scipy.constants import Stefan_Boltzmann, zero_Celsius

from spanlife._base._arrays import Floats
from spanlife._fast._compile import helper
from spanlife._fast._simd import WIDTH, Pack, absolute, get, pack, power, put, where
from spanlife.thermal._exchange import DOWN, Boundary, Forcing
from spanlife.thermal._surfaces import SUN_ANGLES


@helper
def _black_body_w_m2(celsius: Pack) -> Pack:
    squared = (celsius + zero_Celsius) * (celsius + zero_Celsius)
    return Stefan_Boltzmann * squared * squared


@helper
def convection_w_m2_k(surface: Boundary, face: int, surface_c: Pack, air_c: Pack, forced: Pack) -> Pack:
    """Free and forced convection, combined by Sanio (4-19) to (4-21)."""
    if not np.isnan(surface.film_w_m2_k):
        return pack(surface.film_w_m2_k)
    buoyancy = absolute(surface_c - air_c) / (air_c + zero_Celsius)
    free_cubed = surface.free_cubed[face] * (power(buoyancy, 0.6) if surface.facing[face] == DOWN else buoyancy)
    forced_cubed = surface.forced_share[face] ** 3 * forced * forced * forced
    opposed = (surface.facing[face] * (surface_c - air_c) > 0.0) & (forced_cubed < 0.8**3 * free_cubed)
    return power(where(opposed, free_cubed - forced_cubed, free_cubed + forced_cubed), 1 / 3)


@helper
def radiation(
    surface: Boundary, forcing: Forcing, step: int, surface_c: Floats, panels: Floats, gain_w_m2: Floats
) -> None:
    """Net radiation into each face. `panels` is a work array [2, panel]."""
    count = len(surface.panel_from_sky)
    diffuse = get(forcing.diffuse_w_m2, step)
    for panel in range(count):
        put(panels, (0, panel), 0.0)
    for face in range(len(surface.length_m)):
        emitted = _black_body_w_m2(get(surface_c, face))
        panel_sum = (0, surface.panel[face])
        put(panels, panel_sum, get(panels, panel_sum) + surface.share_of_panel[face] * emitted)
        put(gain_w_m2, face, surface.from_diffuse[face] * diffuse - surface.emissivity[face] * emitted)
    sky, ground = get(forcing.sky_w_m2, step), _black_body_w_m2(get(forcing.ground_c, step))
    for panel in range(count):
        arriving = surface.panel_from_sky[panel] * sky + surface.panel_from_ground[panel] * ground
        for entry in range(surface.partner_starts[panel], surface.partner_starts[panel + 1]):
            other = surface.partners[entry]
            arriving += surface.panel_from_panel[panel, other] * get(panels, (0, other))
        put(panels, (1, panel), arriving)
    for face in range(len(surface.length_m)):
        put(gain_w_m2, face, get(gain_w_m2, face) + surface.emissivity[face] * get(panels, (1, surface.panel[face])))
    for slot in range(WIDTH):
        beam = forcing.beam_w_m2[step, slot]
        if beam > 0.0:
            place = min(max(forcing.sun_angle[step, slot] * SUN_ANGLES / np.pi - 0.5, 0.0), SUN_ANGLES - 1.0)
            row = min(int(place), SUN_ANGLES - 2)
            lower, upper = beam * (row + 1 - place), beam * (place - row)
            for face in range(len(surface.length_m)):
                gain_w_m2[face, slot] += lower * surface.from_beam[row, face] + upper * surface.from_beam[row + 1, face]


@helper
def radiation_slope_w_m2_k(surface: Boundary, face: int, surface_c: Pack) -> Pack:
    """How much more a face emits for each kelvin."""
    return 4.0 * surface.emissivity[face] * _black_body_w_m2(surface_c) / (surface_c + zero_Celsius)
