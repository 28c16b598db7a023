"""The public girder."""

import numpy as np
from numpy.typing import ArrayLike

from spanlife._base._arguments import within
from spanlife._base._arrays import Floats
from spanlife.structure._beam import Beam
from spanlife.structure._concrete import THERMAL_EXPANSION_PER_K
from spanlife.structure._cross_section import CrossSection


class Girder:
    """A continuous beam on rigid supports, solved by the three-moment equations.

    Parameters
    ----------
    spans_m
        The length of each span, from the first support.
    stiffness_factors
        A factor on the bending stiffness of each span. By default all are 1.

    Notes
    -----
    It holds for a straight, uncracked girder whose stiffness is constant within each span. Shear deformation is
    left out. Sagging moments are positive.

    References
    ----------
    Sanio's dissertation, section 4.2.

    Examples
    --------
    >>> Girder([20]).influence_line(10, [5, 10]).tolist()  # a simple beam: a·b/L
    [2.5, 5.0]
    """

    def __init__(self, spans_m: ArrayLike, stiffness_factors: ArrayLike | None = None) -> None:
        spans = np.atleast_1d(within("spans_m", spans_m, 0.1, 1000.0))
        factors = np.ones(len(spans)) if stiffness_factors is None else stiffness_factors
        factors = within("stiffness_factors", factors, 0.01, 100.0)
        if not spans.size or spans.ndim != 1 or factors.shape != spans.shape:
            raise ValueError("Give a list of spans_m, and one of stiffness_factors for each span.")
        self._beam = Beam(tuple(spans), tuple(factors))
        self._length_m = float(spans.sum())

    def influence_line(self, joint_m: float, positions_m: ArrayLike) -> Floats:
        """Compute the moment at a joint under a load of 1 kN at each position.

        Parameters
        ----------
        joint_m
            The place of the joint, from the first support.
        positions_m
            The places of the load. A load beyond the ends of the girder causes no moment.

        Returns
        -------
        numpy.ndarray
            The ordinates in kNm per kN, in the shape of `positions_m`.
        """
        within("joint_m", joint_m, 0.0, self._length_m)
        load_m = within("positions_m", positions_m)
        ordinates_m = self._beam.ordinates_m(joint_m, load_m.ravel()).reshape(load_m.shape)
        return np.where((load_m > 0.0) & (load_m < self._length_m), ordinates_m, 0.0)

    def thermal_moment(self, joint_m: float, section: CrossSection, service_years: float = 0.0) -> float:
        """Compute the restraint moment at a joint when the top is 1 K warmer than the soffit.

        The free curvature is 10⁻⁵ / h per kelvin, where h is the height of the section.

        Parameters
        ----------
        joint_m
            The place of the joint, from the first support.
        section
            The cross-section of the girder.
        service_years
            The time whose modulus is taken. At 0 the concrete is 28 days old.

        Returns
        -------
        float
            The moment in kNm per kelvin.
        """
        within("joint_m", joint_m, 0.0, self._length_m)
        curvature_per_m = THERMAL_EXPANSION_PER_K / section.height_m
        return self._beam.restraint_factor(joint_m) * section.bending_stiffness(service_years) * curvature_per_m
