"""The stress of the tendons against the moment, written plainly. `_fast/_equilibrium.py` is its compiled form."""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from spanlife._base._arguments import rows, within
from spanlife._base._arrays import Floats
from spanlife.structure._concrete import ConcreteLaw, age_days, aged_law, hardening
from spanlife.structure._cross_section import CrossSection
from spanlife.structure._section import REBAR_MODULUS_MPA, Section

_LAYER = ("depth_m", "count", "area_mm2")
_SLICES = 400  # over the height of the section
_MOST_ITERATIONS = 100
_SETTLED_STRAIN = 1e-11


class _Slices(NamedTuple):
    depth_m: Floats
    area_m2: Floats
    law: ConcreteLaw


class _Steel(NamedTuple):
    depth_m: Floats
    stiffness_mn: Floats  # E·A
    prestrain: Floats


def tendon_rows(tendons: ArrayLike, section: CrossSection) -> tuple[Floats, Floats, Floats]:
    """Return each layer's depth in m, whole area in mm², and prestrain."""
    layers = rows("tendons", tendons, (*_LAYER, "prestrain"))
    if not len(layers):
        raise ValueError("tendons is empty. Give at least one layer.")
    return *_layers("tendons", layers[:, :3], section), within("prestrain", layers[:, 3], 1e-4, 0.01)


def _layers(name: str, layers: Floats, section: CrossSection) -> tuple[Floats, Floats]:
    depth_m, count, area_mm2 = layers.T
    within(f"depth_m of {name}", depth_m, 0.0, section.height_m)
    return depth_m, within(f"count of {name}", count, 0.01) * within(f"area_mm2 of {name}", area_mm2, 1.0)


def tendon_stresses(
    section: CrossSection,
    tendons: ArrayLike,
    moments_knm: ArrayLike,
    *,
    loss: float = 0.0,
    service_years: float = 0.0,
    rebar: ArrayLike = (),
    tendon_modulus_mpa: float = 195_000.0,
    normal_force_kn: float = 0.0,
) -> Floats:
    """Compute the stress in each layer of bonded tendons under bending moments, with the joint closed or open.

    Parameters
    ----------
    section
        The concrete at the joint.
    tendons
        One row for each layer, of [depth_m, count, area_mm2, prestrain], or a DataFrame with these columns.
        The area is that of one tendon. The prestrain is the tendon's strain less that of the concrete beside it.
    moments_knm
        The whole moments, in any shape. They include the secondary moment of prestress, but not the primary one.
        Sagging is positive.
    loss
        The share of the prestrain that has been lost.
    service_years
        The time since the concrete was 28 days old. It sets the concrete's strength and modulus.
    rebar
        Rows of [depth_m, count, area_mm2] for the reinforcement through the joint. Its modulus is 200,000 MPa.
    tendon_modulus_mpa
        The modulus of the tendons.
    normal_force_kn
        An outer force at the centroid of the concrete. Tension is positive.

    Returns
    -------
    numpy.ndarray
        The stresses in MPa, in the shape of `moments_knm` with a last axis for the layer.

    Raises
    ------
    ValueError
        If the section cannot carry a moment.

    Notes
    -----
    Sections stay plane, and bond is rigid. The concrete takes no tension. The steel is elastic, so compare the result
    with its proof strength. A warning tells if the concrete passes its peak strain.

    References
    ----------
    Sanio's dissertation, (4-3) to (4-5). The concrete's curve is that of EN 1992-1-1:2004, (3.14).

    Examples
    --------
    >>> beam = CrossSection([[[0, 0], [1, 0], [1, 1], [0, 1]]], strength_mpa=38)
    >>> tendon_stresses(beam, [[0.8, 2, 1000, 0.005]], [500, 1500])[:, 0].round().tolist()  # closed, then open
    [962.0, 1090.0]
    """
    moments_mnm = 1e-3 * within("moments_knm", moments_knm)
    within("loss", loss, -1.0, 0.99)
    within("service_years", service_years, 0.0, 1000.0)
    within("tendon_modulus_mpa", tendon_modulus_mpa, 150_000.0, 230_000.0)
    normal_mn = 1e-3 * float(within("normal_force_kn", normal_force_kn))
    depth_m, area_mm2, prestrain = tendon_rows(tendons, section)
    rebar_depth_m, rebar_mm2 = _layers("rebar", rows("rebar", rebar, _LAYER), section)

    prestrain_left = (1.0 - loss) * prestrain
    steel = _Steel(
        depth_m=np.append(depth_m, rebar_depth_m),
        stiffness_mn=1e-6 * np.append(tendon_modulus_mpa * area_mm2, REBAR_MODULUS_MPA * rebar_mm2),
        prestrain=np.append(prestrain_left, np.zeros(len(rebar_mm2))),
    )
    concrete = _slices(section._section, service_years)
    about_top_mnm = moments_mnm.ravel() + normal_mn * section._section.properties().centroid_m
    planes = _strain_planes(concrete, steel, normal_mn, about_top_mnm)
    if (-_strains(planes, concrete.depth_m) > concrete.law.peak_strain).any():
        warnings.warn("The concrete passes its peak strain, so these stresses are not valid.", stacklevel=2)
    stress_mpa = tendon_modulus_mpa * (prestrain_left + _strains(planes, depth_m))
    return stress_mpa.reshape(*moments_mnm.shape, len(depth_m))


def _slices(section: Section, service_years: float) -> _Slices:
    """Cut the concrete into thin horizontal slices, each with the curve of its concrete at this time."""
    slices = []
    for top_m, bottom_m, top_width_m, bottom_width_m, number, _ in zip(*section.strips, strict=True):
        count = int(np.ceil(_SLICES * (bottom_m - top_m) / section.height_m))
        along = (np.arange(count) + 0.5) / count
        depth_m = top_m + along * (bottom_m - top_m)
        area_m2 = (top_width_m + along * (bottom_width_m - top_width_m)) * (bottom_m - top_m) / count
        concrete = section.concretes[number]
        strength_mpa = np.full(count, concrete.strength_mpa)
        growth = hardening(age_days(np.array(service_years)), concrete.hardening_s)
        slices.append([depth_m, area_m2, *aged_law(strength_mpa, concrete.tangent_modulus_mpa(strength_mpa), growth)])
    depth_m, area_m2, *law = np.hstack(slices)
    return _Slices(depth_m, area_m2, ConcreteLaw(*law))


def _strains(planes: Floats, depth_m: Floats) -> Floats:
    """Return the strains [plane, depth]. A plane is the strain at the top, and the curvature."""
    return planes[:, :1] + planes[:, 1:] * depth_m


def _strain_planes(concrete: _Slices, steel: _Steel, normal_mn: float, about_top_mnm: Floats) -> Floats:
    """Find the planes whose inner forces balance the normal force and each moment, by Newton's method."""
    depth_m = np.append(concrete.depth_m, steel.depth_m)
    levers = np.array([np.ones_like(depth_m), depth_m])  # they sum forces to a normal force and a moment about the top
    outer = np.column_stack([np.full_like(about_top_mnm, normal_mn), about_top_mnm])

    def forces_mn(planes: Floats) -> Floats:
        in_concrete = concrete.area_m2 * concrete.law.stress_mpa(_strains(planes, concrete.depth_m))
        in_steel = steel.stiffness_mn * (steel.prestrain + _strains(planes, steel.depth_m))
        return np.hstack([in_concrete, in_steel])

    planes = np.tile([-1e-6, 0.0], (len(outer), 1))  # all concrete is compressed
    for _ in range(_MOST_ITERATIONS):
        forces = forces_mn(planes)
        stiffness_mn = (forces - forces_mn(planes - [1e-9, 0.0])) / 1e-9
        tangent = (stiffness_mn[:, None] * levers) @ levers.T + 1e-6 * np.eye(2)
        step = np.linalg.solve(tangent, (outer - forces @ levers.T)[..., None])[..., 0]
        greatest_change = np.abs(_strains(step, depth_m)).max(axis=1, keepdims=True)
        # A long step would overshoot where the joint opens.
        allowed_change = np.abs(_strains(planes, depth_m)).max(axis=1, keepdims=True) + 5e-4
        planes += step * allowed_change / np.maximum(greatest_change, allowed_change)
        if (greatest_change < _SETTLED_STRAIN).all():
            return planes
    moment_knm = 1e3 * about_top_mnm[greatest_change.argmax()]
    raise ValueError(f"The section cannot carry a moment of about {moment_knm:.0f} kNm. Check its sign and unit.")
