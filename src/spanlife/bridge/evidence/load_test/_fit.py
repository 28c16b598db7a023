"""A girder fitted to the deflections of a load test, and how good a model is: Sanio (5-6) to (5-9)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.bridge.evidence._readings import Estimate
from spanlife.structure._beam import Beam
from spanlife.traffic._vehicles import Vehicle

_SIGNIFICANT = 0.05  # of the greatest deflection; the ratio of two smaller ones is noise
_SOFT_M3 = 10.0  # where the search for the supports' flexibility starts
_PRIOR_LOG_STD = 1.0  # holds a span that the test did not reach near the others


class Calibration(NamedTuple):
    girder: Beam
    factors: dict[str, Estimate]  # on the stiffness of spans and props; for the supports, 1 over their flexibility
    predicted_mm: Floats


@dataclass(frozen=True)
class Test:
    vehicle: Vehicle
    front_axle_m: Floats
    position_m: Floats
    stiffness_knm2: float  # the section's EI, to which the girder's factors refer

    def predicted_mm(self, girder: Beam) -> Floats:
        total = np.zeros(len(self.position_m))
        for load_kn, behind_m in zip(self.vehicle.axle_loads_kn, self.vehicle.behind_front_m, strict=True):
            axle_m = self.front_axle_m - behind_m
            on_bridge = (axle_m >= 0.0) & (axle_m <= girder.supports_m[-1])
            total += load_kn * np.where(on_bridge, girder.deflection_m3(self.position_m, axle_m), 0.0)
        return 1e3 * total / self.stiffness_knm2

    def calibrate(self, girder: Beam, measured_mm: Floats, fit: Sequence[str]) -> Calibration:
        """Least squares in the logarithms of the stiffnesses. Raises ValueError if there are too few readings."""
        from scipy.optimize import least_squares  # slow to import

        spans = len(girder.spans_m) if "stiffness-by-span" in fit else int("stiffness" in fit)
        names = [f"stiffness of span {n + 1}" for n in range(spans)] if spans > 1 else ["stiffness"] * spans
        names += [name for name in ("supports", "props") if name in fit]
        freedom = len(measured_mm) - len(names)
        if not names:
            return Calibration(girder, {}, self.predicted_mm(girder))
        if freedom < 2:
            raise ValueError(f"{len(measured_mm)} readings cannot determine {len(names)} parameters")

        def changed(logs: Floats) -> Beam:
            value, fitted = dict(zip(names, np.exp(logs), strict=True)), girder
            if spans:
                factors = np.array(girder.stiffness_factors or np.ones(len(girder.spans_m))) * np.exp(logs[:spans])
                fitted = replace(fitted, stiffness_factors=tuple(factors))
            if "supports" in value:
                fitted = replace(fitted, support_flexibility_m3=(1.0 / value["supports"],) * len(girder.supports_m))
            return replace(fitted, props=tuple((at_m, soft / value.get("props", 1.0)) for at_m, soft in girder.props))

        logs = np.array([-np.log(_SOFT_M3) if name == "supports" else 0.0 for name in names])
        noise_mm = 0.02 * np.abs(measured_mm).max()
        for _ in range(2):  # the second round knows the noise

            def misfit(p: Floats, noise_mm: float = noise_mm) -> Floats:
                apart = (p[:spans] - p[:spans].mean()) / _PRIOR_LOG_STD if spans > 1 else []
                return np.append((self.predicted_mm(changed(p)) - measured_mm) / noise_mm, apart)

            solution = least_squares(misfit, logs, bounds=(-12.0, 7.0))
            logs, used_mm = solution.x, noise_mm
            noise_mm = max(used_mm * np.linalg.norm(solution.fun[: len(measured_mm)]) / np.sqrt(freedom), 1e-9)
        covariance = np.linalg.inv(solution.jac.T @ solution.jac + 1e-4 * np.eye(len(logs)))
        errors = np.sqrt(np.diag(covariance)) * noise_mm / used_mm
        factors = {n: Estimate.of(v, e, freedom, is_log=True) for n, v, e in zip(names, logs, errors, strict=True)}
        return Calibration(changed(logs), factors, self.predicted_mm(changed(logs)))


def quality(predicted: Floats, measured: Floats) -> tuple[float, float]:
    """Return the bias b and the scatter V: Sanio (5-6) to (5-9). V omits pairs of opposite sign or near zero."""
    bias = float(predicted @ measured / (predicted @ predicted or np.nan))
    usable = (predicted * measured > 0.0) & (np.abs(measured) > _SIGNIFICANT * np.abs(measured).max())
    if usable.sum() < 2:
        return bias, np.nan
    return bias, float(np.sqrt(np.expm1(np.log(measured[usable] / predicted[usable]).var(ddof=1))))
