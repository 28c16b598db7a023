"""A load test updates the stiffness of girder, supports and props, and the lanes' transverse factors."""

from itertools import combinations

import numpy as np

from spanlife._base._message import Message
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.evidence._case_update import CaseUpdate
from spanlife.bridge.evidence._readings import Estimate
from spanlife.bridge.evidence._shared_keys import Weighed
from spanlife.bridge.evidence._weighing import Readings, estimate_of, ratio, weigh
from spanlife.bridge.evidence.load_test._fit import Test, quality
from spanlife.bridge.evidence.load_test._keys import LoadTest
from spanlife.bridge.evidence.load_test._measurement import girder_stiffness
from spanlife.bridge.evidence.load_test._messages import Say
from spanlife.bridge.evidence.survey._update import POSITION
from spanlife.formats.tables._table import Column
from spanlife.traffic._vehicles import Vehicle
from spanlife.uncertainty._statistics import Z_95

FRONT, DEFLECTION = Column("front_axle_m", "m", ("front_axle",)), Column("deflection_mm", "mm", ("deflection",))
_REPLACING = Weighed(combine="replace")
STRAINS = [Column(name) for name in ("lane", "sign", "in_lane", "at_centre")]


def standing_test(
    bridge: Bridge, loading: LoadTest, front_axle_m: np.ndarray, position_m: np.ndarray, service_years: float
) -> Test:
    assert loading.vehicle
    vehicle = Vehicle("test", tuple(loading.vehicle.axle_loads_kn), tuple(loading.vehicle.axle_gaps_m))
    return Test(vehicle, front_axle_m, position_m, 1e3 * bridge.build_section().stiffness_at_mnm2(service_years))


def load_test(loading: LoadTest, update: CaseUpdate) -> None:
    if loading.deflections:
        _deflections(loading, update)
    if loading.strains:
        table = update.read(loading.strains, "load_test_strains", STRAINS, 1)
        lanes = update.bridge.traffic.build_lanes()
        lane, sign = table.within(STRAINS[0], 1, len(lanes)), table.text(STRAINS[1]).str.lower()
        table.refuse(
            ~sign.isin(["sagging", "hogging"]).to_numpy(bool),
            lambda i: f"the sign is '{sign.iloc[i]}'. Write sagging or hogging.",
        )
        in_lane, at_centre = (table.numbers(column, required=True) for column in STRAINS[2:])
        table.refuse(
            (in_lane * at_centre <= 0.0) | (np.abs(in_lane) > 5 * np.abs(at_centre)),
            lambda _: "in_lane over at_centre must lie between 0 and 5. Check both.",
        )
        covs = []
        for number in np.unique(lane).astype(int).tolist():
            factors = {"sagging": lanes[number - 1].sagging_factor, "hogging": lanes[number - 1].hogging_factor}
            for name in sign[lane == number].unique():
                # Sanio (5-5) is the share of one web of two. The whole section takes twice that.
                ratios = (in_lane / at_centre)[(lane == number) & (sign == name).to_numpy(bool)]
                how = loading if "transverse_factor" in update.declared() or not loading.deflections else _REPLACING
                estimate = estimate_of(update, how, "transverse_factor", ratios, factors[name], factors[name] or 1.0)
                if np.isfinite(estimate.alone):
                    covs.append(estimate.std / estimate.value)
                else:
                    estimate = estimate._replace(std=np.nan)
                update.record(f"Transverse factor of lane {number}, {name}", factors[name], estimate, len(ratios))
                factors[name] = float(estimate.value)
            update.set(["traffic", "lanes", number - 1, "transverse_factor"], factors)
        if len(covs) == 2 * len(lanes):  # one variable serves all lanes and both signs
            update.scatter("transverse_factor", "lognormal", cov=max(covs))


def _deflections(loading: LoadTest, update: CaseUpdate) -> None:
    assert loading.deflections
    bridge = update.bridge
    table = update.read(loading.deflections, "deflections", [FRONT, POSITION, DEFLECTION])
    age_years = float(loading.year - bridge.opened)  # whatever girder.stiffness says, the tested girder has hardened
    girder = bridge.build_girder(bridge.phase_in(loading.year), age_years)
    assert girder
    length_m, measured_mm = girder.supports_m[-1], table.within(DEFLECTION, -500, 500)
    front_m, at_m = table.within(FRONT, 0, length_m + 60), table.within(POSITION, 0, length_m)
    test = standing_test(bridge, loading, front_m, at_m, age_years)
    parts = [list(part) for size in range(len(loading.fit) + 1) for part in combinations(loading.fit, size)]
    fits = {
        "fitted " + " and ".join(part) if part else "as in the case": test.calibrate(girder, measured_mm, part)
        for part in parts
    }
    predictions = {name: fit.predicted_mm for name, fit in fits.items()}
    for column, name in enumerate(table.names):
        if name.lower().startswith("model."):
            predictions[name[6:]] = table.numbers(column, required=True)
    bias = quality(predictions["as in the case"], measured_mm)[0]
    if not 0.2 < bias < 5.0:
        raise table.fault(
            None, f"the deflections are {bias:.2g} times those of the case. Give them in mm, with down positive."
        )
    used_name, used = list(fits.items())[-1]
    rows = [
        (name, *quality(mm, measured_mm), np.sqrt(np.mean((mm - measured_mm) ** 2)), name == used_name)
        for name, mm in predictions.items()
    ]
    update.ranking = sorted(rows, key=lambda row: np.nan_to_num(np.hypot(row[1] - 1.0, row[2]), nan=np.inf))
    update.plot("load-test", "before", predictions["as in the case"], measured_mm)
    update.plot("load-test", "fitted", used.predicted_mm, measured_mm)

    for number, (name, estimate) in enumerate(used.factors.items(), 1):
        if name == "supports":
            spring_kn_m = Estimate(*(min(v * test.stiffness_knm2, 1e300) for v in estimate[:3]))
            update.record("Stiffness of the supports, kN/m", np.inf, spring_kn_m, len(table))
            springs_kn_m = [estimate.value * test.stiffness_knm2] * len(girder.supports_m)
            update.set(["girder", "support_stiffness_kn_m"], springs_kn_m)
        else:
            update.record(
                f"Factor on the {'stiffness of the props' if name == 'props' else name}", 1.0, estimate, len(table)
            )
        if estimate.high > 3.0 * estimate.value:
            update.notes.add(Say.poorly_determined(parameter=_parameter(name, number)))
    _note_own_lines(loading, update)
    if of_spans := [estimate for name, estimate in used.factors.items() if name.startswith("stiffness")]:
        in_concrete = _weigh_stiffness(loading, of_spans, update)
        update.set(["girder", "stiffness_factors"], [float(f / in_concrete) for f in used.girder.stiffness_factors])
    for number, phase in enumerate(bridge.phases[: bridge.phase_in(loading.year)] if "props" in used.factors else []):
        for place, prop in enumerate(phase.props):
            stiffness_kn_m = prop.stiffness_kn_m * used.factors["props"].value
            update.set(["phases", number, "props", place, "stiffness_kn_m"], stiffness_kn_m)


def _parameter(name: str, number: int) -> Message:
    """Name the fitted parameter with this number. Those of the spans come first."""
    named = {"stiffness": Say.stiffness(), "supports": Say.supports(), "props": Say.props()}
    return named.get(name, Say.span(number=number))


def _note_own_lines(loading: LoadTest, update: CaseUpdate) -> None:
    """Warn where the test changes the girder's static system, which the user's own values cannot follow."""
    bridge = update.bridge
    if set(loading.fit) <= {"stiffness"}:
        return
    for name, joint in bridge.joints.items():
        for key in ("influence_line", "moment_per_kelvin_knm"):
            if bridge.measures(len(bridge.phases)).latest(key, getattr(joint, key), name) is not None:
                update.notes.add(Say.own_value_stays(key=key), name)


def _weigh_stiffness(loading: LoadTest, factors: list[Estimate], update: CaseUpdate) -> float:
    """Update the concrete with the spans' fitted factors. Return the part of these that the concrete takes over."""
    logs, errors = np.log([(estimate.value, estimate.high / estimate.value) for estimate in factors]).T
    errors, section = np.maximum(errors / Z_95, 1e-9), update.bridge.build_section()
    measurement = girder_stiffness(section, loading.year - update.bridge.opened, errors.min())
    specimens = np.array([np.average(logs, weights=errors**-2)])
    update.taken["load-test"] = 1
    posterior = weigh(update, loading, Readings(Say.stiffness(), measurement, [specimens]))
    cov = np.hypot(errors.max(), measurement.shared)
    if posterior:
        quantity = "Factor on the stiffness, weighed with the case"
        update.record(quantity, 1.0, ratio(posterior, 0, specimens), 1, posterior.std_before[0])
    elif cov < (update.prior_std("concrete_modulus", 1.0) or 0.0):
        update.scatter("concrete_modulus", "lognormal", cov=cov)
    takes_girders_moment = any(joint.moment_per_kelvin_knm is None for joint in update.bridge.joints.values())
    if takes_girders_moment and not update.bridge.is_aged():
        update.notes.add(Say.restraint_too_low())
    return float(np.exp(specimens[0])) if posterior else 1.0
