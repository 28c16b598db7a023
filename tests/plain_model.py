"""The spectrum method written out plainly, with no code of spanlife: the reference for its kernels.

The section is cut into thin slices with Shapely, each moment is solved by SciPy, and the girder by the
stiffness method. It reads a case as a dict.
"""

import numpy as np
import shapely
from scipy import optimize


class PlainSection:
    def __init__(self, case, joint, slices=1500):
        self.case, self.joint = case, case["joints"][joint]
        rows = []
        for part in case["section"]["parts"].values():
            shape, concrete = (
                shapely.Polygon(part["outline_m"], part.get("holes_m")),
                case["concretes"][part["concrete"]],
            )
            z = np.linspace(shape.bounds[1], shape.bounds[3], slices)
            pieces = shapely.intersection(shape, shapely.box(-99, z[:-1], 99, z[1:]))
            strength = concrete["mean_strength_mpa"]
            modulus = concrete.get("modulus_mpa", 21500 * (strength / 10) ** (1 / 3))
            rows += [(p.area, p.centroid.y, strength, modulus, concrete["hardening_s"]) for p in pieces if p.area]
        self.area, self.z, self.strength, self.modulus, self.s = np.array(rows).T
        self.height = max(z for part in case["section"]["parts"].values() for _, z in part["outline_m"])

    def stiffness_knm2(self, years=0.0):
        weight = self.area * self.modulus * np.exp(0.3 * self.s * (1 - np.sqrt(28 / (28 + 365.25 * years))))
        return 1e3 * weight @ (self.z - np.average(self.z, weights=weight)) ** 2

    def loss(self, years):
        return np.interp(years, *np.array(self.case["prestress_loss"]["table"], float).T)

    def tendon_stresses(self, years, added_knm):
        return self.steel_stresses(years, added_knm)[: len(self.joint["tendons"])]

    def steel_stresses(self, years, added_knm):
        growth = np.exp(self.s * (1 - np.sqrt(28 / (28 + 365.25 * years))))
        fc, ec = self.strength * growth, self.modulus * growth**0.3
        peak = np.minimum(0.7 * fc**0.31, 2.8) / 1000
        left, ep = 1 - self.loss(years), self.case["prestressing_steel"]["modulus_mpa"]
        steel = [(t, ep, t["prestrain"] * left) for t in self.joint["tendons"]]
        steel += [(bar, 200_000, 0.0) for bar in self.joint.get("rebar", [])]
        depth, area, modulus, prestrain = np.array(
            [(s["depth_m"], s["count"] * s["area_mm2"] / 1e6, e, p) for s, e, p in steel]
        ).T
        moment = (
            self.joint["permanent_moment_knm"] + self.joint.get("secondary_moment_knm", 0) * left + added_knm
        ) / 1e3

        def steel_stress(plane):
            return modulus * (prestrain + (plane[0] + plane[1] * depth) / 1e3)

        def residual(plane):
            eta = np.maximum(-(plane[0] + plane[1] * self.z) / 1e3, 0) / peak
            k = ec * peak / fc
            concrete = -fc * (k * eta - eta**2) / (1 + (k - 2) * eta) * self.area
            bars = steel_stress(plane) * area
            normal, centroid = self.joint.get("normal_force_kn", 0) / 1e3, np.average(self.z, weights=self.area)
            return [concrete.sum() + bars.sum() - normal, concrete @ self.z + bars @ depth - moment - normal * centroid]

        plane = optimize.least_squares(residual, [-0.1, 0.0], xtol=1e-14, ftol=1e-14, gtol=1e-14, x_scale=0.1).x
        assert np.abs(residual(plane)).max() < 1e-6
        return steel_stress(plane)


def beam_moment(spans, joint_m, load_m=None, curvature_times_ei=0.0):
    """The sagging moment at the joint, from two-node beam elements, under a unit load or a free curvature."""
    supports = np.round(np.append(0, np.cumsum(spans)), 9)
    x = np.unique(np.round([*supports, joint_m, joint_m if load_m is None else load_m], 9))
    stiffness, force = np.zeros((2 * len(x), 2 * len(x))), np.zeros(2 * len(x))
    for i, a in enumerate(np.diff(x)):
        rows = [[12, 6 * a, -12, 6 * a], [6 * a, 4 * a * a, -6 * a, 2 * a * a]]
        rows += [[-12, -6 * a, 12, -6 * a], [6 * a, 2 * a * a, -6 * a, 4 * a * a]]
        stiffness[2 * i : 2 * i + 4, 2 * i : 2 * i + 4] += np.array(rows) / a**3
    force[1], force[-1] = curvature_times_ei, -curvature_times_ei  # a warmer top arches the beam upwards
    if load_m is not None:
        force[2 * np.argmin(np.abs(x - load_m))] -= 1.0
    free = np.setdiff1d(np.arange(len(force)), 2 * np.searchsorted(x, supports))
    w = np.zeros(len(force))
    w[free] = np.linalg.solve(stiffness[np.ix_(free, free)], force[free])
    i = np.argmin(np.abs(x - joint_m))
    a, (w1, r1, w2, r2) = x[i + 1] - x[i], w[2 * i : 2 * i + 4]
    return (6 * (w2 - w1) / a - 4 * r1 - 2 * r2) / a + curvature_times_ei


def plain_damage(case, joint):
    """The damage of each layer at the horizon, for own vehicles, listed shares and linear growth."""
    section, given, traffic = PlainSection(case, joint, 400), case["joints"][joint], case["traffic"]
    spans, curve = case["girder"]["spans_m"], case["prestressing_steel"]["sn_curve"]
    x = np.linspace(0, sum(spans), round(10 * sum(spans)) + 1)
    line = np.array([beam_moment(spans, given["position_m"], at) for at in x])
    per_kelvin = beam_moment(spans, given["position_m"], None, section.stiffness_knm2() * 1e-5 / section.height)
    front, peaks = np.arange(0, sum(spans) + 30, 0.05), []
    for lorry in traffic["model"]:
        axles = zip(lorry["axle_loads_kn"], np.append(0, np.cumsum(lorry["axle_gaps_m"])), strict=True)
        moment = traffic["transverse_factor"] * sum(p * np.interp(front - back, x, line, 0, 0) for p, back in axles)
        peaks.append((moment.min(), moment.max()))
    edges, (points, weights) = [row[0] for row in case["prestress_loss"]["table"]], np.polynomial.legendre.leggauss(3)
    damage = 0.0
    for start, end in zip(edges, [*edges[1:], case["horizon_years"]], strict=True):
        for years, span in zip(start + (points + 1) / 2 * (end - start), weights / 2 * (end - start), strict=True):
            lorries = traffic["lorries_per_year"]["at_opening"] + traffic["lorries_per_year"]["growth_per_year"] * years
            aged = case["girder"].get("stiffness") == "aged"
            restraint = per_kelvin * section.stiffness_knm2(years * aged) / section.stiffness_knm2()
            for gradient, time_share in case["temperature"]["gradients"]:
                for pair, share in zip(peaks, traffic["mix"], strict=True):
                    low, high = (section.tendon_stresses(years, gradient * restraint + m) for m in pair)
                    ratio = np.abs(high - low) / curve["knee_range_mpa"]
                    each = ratio ** np.where(ratio >= 1, curve["k1"], curve["k2"]) / float(curve["knee_cycles"])
                    damage += span * lorries * time_share * share * each
    return damage
