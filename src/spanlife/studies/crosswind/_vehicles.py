"""Vehicles: from the wind over their length to how near they come to failure. Failure is at a utilisation of one."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from scipy import optimize, signal

from spanlife._base._arrays import Floats
from spanlife.studies.crosswind._kernels import (
    GRAVITY_M_S2,
    LorryParameters,
    RailParameters,
    lorry_criteria,
    rail_unloading,
)
from spanlife.studies.crosswind._wind import Wind
from spanlife.uncertainty._spectral import Harmonics

STEP_S = 0.01
ANGLES_RAD = np.linspace(0.0, np.pi / 2, 721)
COEFFICIENTS = ("side", "lift", "roll", "pitch", "yaw")
UNLOADING_LIMIT = 0.9  # Wetzel (6.6)
_LINES = 50
_LONGEST_WAVE_M = {"rail-dynamic": 150.0, "lorry": 100.0}

Parameters = Mapping[str, Floats]  # by the case's keys, for each sample; the coefficients' factors too


class Felt(NamedTuple):
    """The wind over the vehicle's length, as [sample, time]."""

    mean_m_s: Floats
    variance: Floats


@dataclass(frozen=True)
class Vehicle:
    kind: Literal["rail-static", "rail-dynamic", "lorry"]
    values: Mapping[str, float]
    curves: Mapping[str, Floats]  # at ANGLES_RAD
    roughness: float = 0.0  # a factor on the spectra of the track or the road
    smoothing: Literal["none", "gm", "2-hz"] = "none"

    @property
    def criteria(self) -> list[str]:
        return ["rollover", "lane departure"] if self.kind == "lorry" else ["wheel unloading"]

    @property
    def rough_variables(self) -> int:
        return 2 * _LINES * {"rail-static": 0, "rail-dynamic": 3, "lorry": 1}[self.kind] * bool(self.roughness)

    def utilisation(self, wind: Wind, felt: Felt, speed_m_s: Floats, p: Parameters, rough: Floats) -> Floats:
        """Return how near the vehicle is to failure, as [sample, criterion, time], one time shorter than the wind."""
        lever = np.array([1.0, 1.0, *[self.values["reference_length_m"]] * 3])
        pressure = 0.5 * p["air_density_kg_m3"] * p["reference_area_m2"]
        factors = lever * np.column_stack([pressure * p.get(name, 0.0) for name in COEFFICIENTS])
        curves = np.array([self.curves.get(name, 0.0 * ANGLES_RAD) for name in COEFFICIENTS])
        travelled_m = np.cumsum(speed_m_s) * STEP_S
        if self.kind == "lorry":
            criteria = np.zeros((len(factors), 2, len(speed_m_s) - 1))
            road = self._surface(rough, travelled_m)
            window_m_s = self.values["length_m"] ** 2 / wind.speed_m_s / 12.0
            slowest_m_s = speed_m_s.min()
            substeps = int(np.ceil(max(4.0, 30.0 / slowest_m_s, self.fastest_per_s(slowest_m_s) * STEP_S / 0.4)))
            airflow = np.stack(felt, axis=1), speed_m_s, wind.angle_rad, curves, factors
            lorry_criteria(self.lorry_parameters(p), *airflow, road, window_m_s, STEP_S, substeps, criteria)
            return criteria
        along, across = speed_m_s + felt.mean_m_s * np.sin(wind.angle_rad), felt.mean_m_s * np.cos(wind.angle_rad)
        square, place = along**2 + across**2 + felt.variance, np.arctan2(np.abs(across), np.abs(along)) / ANGLES_RAD[1]
        cell = np.minimum(place.astype(np.intp), len(ANGLES_RAD) - 2)
        place -= cell

        def load(i: int) -> Floats:
            coefficient = curves[i][cell] + place * np.diff(curves[i])[cell]
            return factors[:, i, None] * (square if i == 1 else np.copysign(square, across)) * coefficient

        if self.kind == "rail-static":
            unloading = load(2)[:, :-1] / (GRAVITY_M_S2 * p["mass_kg"] * p["contact_half_spacing_m"])[:, None]
        else:
            unloading = np.zeros((len(factors), len(speed_m_s) - 1))
            parameters = RailParameters(*(p.get(name, 0.0 * pressure) for name in RailParameters._fields))
            substeps = int(np.ceil(max(5.0, self.fastest_per_s(0.0) * STEP_S / 0.15)))
            loads = np.stack([load(i) for i in range(3)], axis=1)
            rail_unloading(parameters, loads, self._surface(rough, travelled_m), STEP_S, substeps, unloading)
        if self.smoothing == "gm":
            unloading = signal.lfilter(np.full(20, 0.05), 1.0, unloading)
        if self.smoothing != "none":
            low_pass = signal.butter(4, 5.0 if self.smoothing == "gm" else 2.0, fs=1.0 / STEP_S, output="sos")
            unloading = signal.sosfilt(low_pass, unloading)
        return unloading[:, None] / UNLOADING_LIMIT

    def lorry_parameters(self, p: Parameters) -> LorryParameters:
        """Gather the kernel's parameters, with the roll inertia of a heavier or higher body, Wetzel (7.8)."""
        body_kg, above_m = self.values["body_mass_kg"], self.values["centre_above_axis_m"]
        higher = body_kg / 3 * (p["centre_above_axis_m"] ** 2 - above_m**2)
        heavier = (p["body_mass_kg"] - body_kg) / 3 * (self.values["width_m"] ** 2 / 4 + p["centre_above_axis_m"] ** 2)
        inertia = np.maximum(p["roll_inertia_kg_m2"] + higher + heavier, 0.1 * p["roll_inertia_kg_m2"])
        return LorryParameters(*(p[name] for name in LorryParameters._fields))._replace(roll_inertia_kg_m2=inertia)

    def _surface(self, rough: Floats, travelled_m: Floats) -> Floats:
        """Return the track's three motions as the mean over the wheelsets, or the road's height under each axle. The
        pattern repeats after its longest wave, which is long beside a gust."""
        if not rough.any():
            return np.zeros((1, 3, len(travelled_m)))
        longest_m, v = _LONGEST_WAVE_M[self.kind], self.values
        omega = 2.0 * np.pi * np.arange(1, _LINES + 1) / longest_m  # rad/m
        if self.kind == "lorry":  # ISO 8608, class B
            spectra, places_m = [4e-6 / omega**2] * 2, [v["to_front_axle_m"], -v["to_rear_axle_m"]]
        else:  # the German spectra for low disturbance
            shape = (0.8246 * np.cos(omega * v["bogie_distance_m"] / 2)) ** 2 / (
                (omega**2 + 0.0206**2) * (omega**2 + 0.8246**2)
            )
            shape *= np.cos(omega * v.get("wheelbase_m", 0.0) / 2) ** 2
            cross = omega**2 / (v["contact_half_spacing_m"] ** 2 * (omega**2 + 0.438**2))
            spectra, places_m = [2.119e-7 * shape, 4.032e-7 * shape, 4.032e-7 * shape * cross], [0.0] * 3
        parts = np.split(rough, rough.shape[1] // (2 * _LINES), axis=1)
        profiles = []
        for n, (density, at_m) in enumerate(zip(spectra, places_m, strict=True)):
            waves = Harmonics(omega[0], np.sqrt(self.roughness * density * omega[0]))
            profiles.append(waves.at(parts[n % len(parts)], travelled_m + at_m))
        return np.stack(profiles, axis=1)

    def poles(self, speed_m_s: float, *, free_roll: bool = True) -> Floats:
        """Return the poles of the linear motion, in 1/s; of a lorry, the lateral ones with its driver, Wetzel
        (7.22)."""
        v = self.values
        if self.kind != "lorry":
            return _rail_poles(v)
        slip, turn, yaw, y, steer, roll, vroll = np.eye(7)
        front = -v["friction"] * v["front_cornering_n"] * (slip + v["to_front_axle_m"] * turn / speed_m_s - steer)
        rear = -v["friction"] * v["rear_cornering_n"] * (slip - v["to_rear_axle_m"] * turn / speed_m_s)
        coupling = v["body_mass_kg"] * v["centre_above_axis_m"] * free_roll
        moment = (GRAVITY_M_S2 * coupling - v["roll_stiffness_nm"]) * roll - v["roll_damping_nm_s"] * vroll
        inertia = v["roll_inertia_kg_m2"] + coupling * v["centre_above_axis_m"]
        masses = np.array([[v["chassis_mass_kg"] + v["body_mass_kg"], coupling], [coupling, inertia]])
        ay, aroll = np.linalg.solve(masses, np.array([front + rear, moment]))
        vy = speed_m_s * (slip + yaw)
        steering = (-v["gain_per_m"] * (y + v["preview_s"] * vy + 0.5 * v["preview_s"] ** 2 * ay) - steer) / v["lag_s"]
        turning = (v["to_front_axle_m"] * front - v["to_rear_axle_m"] * rear) / v["yaw_inertia_kg_m2"]
        return np.linalg.eigvals(np.array([ay / speed_m_s - turn, turning, turn, vy, steering, vroll, aroll]))

    def fastest_per_s(self, speed_m_s: float) -> float:
        v = self.values
        bouncing = (v["vertical_stiffness_n_m"] + v.get("stop_stiffness_n_m", 0.0)) / v["body_mass_kg"]
        stop_decay = v.get("stop_damping_kg_s", 0.0) / v["body_mass_kg"]
        return float(max(np.abs(self.poles(speed_m_s)).max(), np.sqrt(bouncing), stop_decay))

    def critical_speed_m_s(self, *, free_roll: bool = True) -> float:
        """Find the speed from which the driver loses the lorry even without wind. Above 200 m/s it is infinite."""
        speeds = np.linspace(2.0, 200.0, 100)
        growth = np.array([self.poles(v, free_roll=free_roll).real.max() for v in speeds])
        if (growth <= 0.0).all() or growth[0] > 0.0:
            return np.inf if growth[0] <= 0.0 else 0.0
        first = int(np.argmax(growth > 0.0))
        return optimize.brentq(
            lambda v: self.poles(v, free_roll=free_roll).real.max(), speeds[first - 1], speeds[first]
        )


def _rail_poles(v: Mapping[str, float]) -> Floats:
    """Return the poles of the body's sway, bounce and roll, and of the bogie frames' bounce and roll."""
    y, z, roll, frame_z, frame_roll = np.eye(5)
    lever, weight = v["centre_above_springs_m"], GRAVITY_M_S2 * v["body_mass_kg"]
    arm = v["centre_height_m"] - lever - v.get("frame_height_m", 0.0)
    sway, primary = (
        y - lever * roll - arm * frame_roll,
        (v.get("primary_stiffness_n_m", 0.0), v.get("primary_damping_kg_s", 0.0)),
    )
    springs = [  # each one's travel, stiffness and damping
        (sway, v["lateral_stiffness_n_m"], v["lateral_damping_kg_s"]),
        (z - frame_z, v["vertical_stiffness_n_m"], v["vertical_damping_kg_s"]),
        (roll - frame_roll, v["roll_stiffness_nm"], v["roll_damping_nm_s"]),
        (frame_z, *primary),
        (v.get("primary_half_spacing_m", 0.0) * frame_roll, *primary),
    ]
    sinking = np.diag(lever * roll + arm * frame_roll) + np.outer(sway, frame_roll) + np.outer(frame_roll, sway)
    stiffness = sum(k * np.outer(travel, travel) for travel, k, _ in springs) - weight * sinking
    damping = sum(c * np.outer(travel, travel) for travel, _, c in springs) + np.zeros((5, 5))
    names = "body_mass_kg", "body_mass_kg", "roll_inertia_kg_m2", "frame_mass_kg", "frame_roll_inertia_kg_m2"
    masses = np.array([[v[name]] for name in names if name in v])
    size = len(masses)
    forces = [-matrix[:size, :size] / masses for matrix in (stiffness, damping)]
    return np.linalg.eigvals(np.block([[np.zeros((size, size)), np.eye(size)], forces]))
