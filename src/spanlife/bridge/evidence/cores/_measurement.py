"""What cores read of the variables, and how well."""

from collections.abc import Mapping

import numpy as np

from spanlife.bridge.evidence._measurements import Measurement, ageing_slope, modulus_slopes
from spanlife.structure._section import Section

_CORE = 0.10  # the scatter of one core
_CORE_TO_GIRDER = 0.05  # the error that all cores share
_OTHER_CONCRETE = 0.10  # the further error where a concrete was not tested


def core_strengths(section: Section, service_years: Mapping[str, float]) -> Measurement:
    """ln(strength) of some concretes, each tested at its own time."""
    by_name = {concrete.name: concrete for concrete in section.concretes}
    slopes = [
        {f"concrete_strength.{name}": 1.0 / by_name[name].strength_mpa, "hardening_s": ageing_slope(years)}
        for name, years in service_years.items()
    ]
    return Measurement(slopes, np.full(len(slopes), _CORE), _CORE_TO_GIRDER, reads="logarithm")


def core_moduli(section: Section, service_years: Mapping[str, float], *, untested: bool = False) -> Measurement:
    """ln(modulus) of some concretes. One variable serves all, so an `untested` one adds to the error."""
    slopes = [modulus_slopes(section, {name: 1.0}, years) for name, years in service_years.items()]
    shared = np.hypot(_CORE_TO_GIRDER, _OTHER_CONCRETE * untested)
    return Measurement(slopes, np.full(len(slopes), _CORE), shared, reads="logarithm")
