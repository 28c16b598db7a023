"""What a load test reads of the variables, and how well."""

import numpy as np

from spanlife.bridge.evidence._measurements import Measurement, modulus_at_mpa, modulus_slopes
from spanlife.structure._section import Section

_DEFLECTIONS = 0.02  # the least error of the fit
_TEST_TO_GIRDER = 0.05  # parapets, surfacing and shear also shape the deflections


def girder_stiffness(section: Section, service_years: float, fit_error: float = 0.0) -> Measurement:
    """ln(EI), as a load test reads it."""
    names = [section.concretes[part.concrete].name for part in section.parts]
    moduli_mpa = np.array([modulus_at_mpa(section, name, service_years) for name in names])
    stiffer = moduli_mpa * (1.0 + 1e-4 * np.vstack([np.zeros(len(names)), np.eye(len(names))]))
    stiffness = section.properties(stiffer[:, section.strips.part].T).second_moment
    of_parts = np.log(stiffness[1:] / stiffness[0]) / 1e-4  # a part's share is the same by its modulus and its width
    shares = {name: of_parts[np.array(names) == name].sum() for name in names}
    widths = {
        f"part_width.{part.name}": share / part.width_m for part, share in zip(section.parts, of_parts, strict=True)
    }
    slopes = modulus_slopes(section, shares, service_years) | widths
    return Measurement([slopes], np.array([max(fit_error, _DEFLECTIONS)]), _TEST_TO_GIRDER, reads="logarithm")
