"""The keys of a bridge, its traffic and its scatter that other keys leave without effect."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from spanlife.bridge.code_check._keys import idle_by_kind_of_tendon
from spanlife.bridge.reliability._keys import OF_THE_WEATHER
from spanlife.bridge.traffic._keys import Growth
from spanlife.case._base import Idle, idle_keys
from spanlife.case._yaml import Place
from spanlife.traffic._vehicles import FLM3

if TYPE_CHECKING:
    from spanlife.bridge._case import FatigueCase


def idle_in_bridge(case: FatigueCase) -> Iterator[Idle]:
    """The idle keys of a fatigue case, but for those of its measurements."""
    for rule in (_climate, _materials, _girder, _traffic, _weight_limits, _verification, _scatter):
        yield from rule(case)


def _climate(case: FatigueCase) -> Iterator[Idle]:
    if case.temperature.weather:
        if not case.temperature.ground_shadow and case.temperature.wind_factor is not None:
            yield Idle(("site", "clearance_m"), "the ground has no shadow, and the wind has its own factor")
        return
    why, monitoring = ("the gradients are given", "Remove it, or give temperature.weather"), case.monitoring
    if monitoring and (monitoring.strain or monitoring.counts):  # the longitude sets the clock of their hours
        yield from idle_keys(("elevation_m", "clearance_m", "ground"), *why, ("site",))
    else:
        yield Idle(("site",), *why)
        yield Idle(("traffic", "history", "utc_offset_h"), *why)


def _unused_concretes(case: FatigueCase) -> list[str]:
    tested = case.monitoring.cores if case.monitoring else {}  # cores tell of variables that serve all concretes
    return [name for name in case.concretes if name not in case.used_concretes() and name not in tested]


def _materials(case: FatigueCase) -> Iterator[Idle]:
    remedy = "Remove it, or name it in section.parts"
    yield from idle_keys(_unused_concretes(case), "no part is made of it", remedy, ("concretes",))
    steel, layers = (
        case.prestressing_steel,
        [(name, n) for name, j in case.joints.items() for n in range(len(j.tendons))],
    )
    for name, number in layers if steel.sn_curve.miner != "two-slope" else ():
        yield Idle(
            ("joints", name, "tendons", number, "sn_curve", "k2"),
            f"Miner's rule '{steel.sn_curve.miner}' has no such slope",
        )
    if case.prestress_loss.table or not case.prestress_loss.relaxation_1000h:
        reason = "no relaxation is computed, so it only bounds the prestrain"
        yield Idle(("prestressing_steel", "tensile_strength_mpa"), reason)
    if _loses_nothing(case):
        yield Idle(("prestress_loss", "scale"), "the table has no loss")
        yield from (Idle(("joints", name, "loss_factor"), "the table has no loss") for name in case.joints)


def _loses_nothing(case: FatigueCase) -> bool:
    table = case.prestress_loss.table
    return table is not None and not any(share for _, share in table)


def _is_moved(case: FatigueCase, name: str) -> bool:
    """Tell whether a survey or a sample moves the joint along the girder, which changes its permanent moment."""
    surveyed = case.monitoring.survey.joints.get(name) if case.monitoring and case.monitoring.survey else None
    is_sampled = case.uncertainty and "joint_position" in case.uncertainty.variables
    return case.is_on_girder(name) and bool(is_sampled or (surveyed and surveyed.position_m))


def _girder(case: FatigueCase) -> Iterator[Idle]:
    test = case.monitoring.load_test if case.monitoring else None
    is_tested, has_props = test is not None and test.deflections is not None, any(p.props for p in case.phases)
    with_line = [name for name, j in case.joints.items() if j.influence_line and j.moment_per_kelvin_knm is not None]
    with_line = [name for name in with_line if not _is_moved(case, name)]
    # The code check takes the span and the distance from a support from the girder.
    for name in with_line if not (case.verification and case.girder) else ():
        yield Idle(("joints", name, "position_m"), "the joint has its own influence line and moment per kelvin")
    if is_tested:
        return
    if all(joint.moment_per_kelvin_knm is not None for joint in case.joints.values()) and not case.has_springs():
        remedy = "Remove it, and compute those moments with the hardened modulus"
        yield Idle(("girder", "stiffness"), "every joint has its own moment per kelvin", remedy)
    if has_props or any(phase.external_prestress for phase in case.phases):
        return
    if len(with_line) == len(case.joints) and not case.verification:
        yield Idle(("girder",), "every joint has its own influence line and moment per kelvin")
    elif case.girder and len(case.girder.spans_m) == 1:
        keys = ("stiffness", "stiffness_factors", "support_stiffness_kn_m")
        yield from idle_keys(keys, "the moments of a single span do not depend on stiffness", within=("girder",))


def _simulates_traffic(case: FatigueCase) -> bool:
    strain = case.monitoring and case.monitoring.strain
    return bool(case.traffic.history or case.combination or (strain and any(f.is_synthetic for f in strain.files)))


def _traffic(case: FatigueCase) -> Iterator[Idle]:
    traffic, types = case.traffic, len(case.traffic.vehicles())
    # A named mix also sets Q of the code check, or else the number of lorries on the ladder's first rung.
    if case.verification:
        names_road = case.verification.traffic_factor is None
    else:
        names_road = bool(case.monitoring and not case.monitoring.ladder.lorries_per_year)
    if traffic.history and traffic.history.replay:
        drawn = ("days",) if case.combination else ("days", "least_gap_m", "platoons", "jams")
        yield from idle_keys(drawn, "the lorries are replayed as they were recorded", within=("traffic", "history"))
    if types == 1 and not (names_road and isinstance(traffic.mix, str)):
        yield Idle(("traffic", "mix"), "there is one type of vehicle")
    if all(lane.transverse_factor is not None for lane in traffic.lanes):
        yield Idle(("traffic", "transverse_factor"), "every lane has its own, which replaces it")
    if isinstance(traffic.lorries_per_year, Growth) and len(traffic.lorries_per_year.table or ()) < 2:
        key = "lorries_per_day" if traffic.lorries_per_day else "lorries_per_year"
        yield Idle(("traffic", key, "stepped"), "there is no table with rows to step between")
    for lane in range(len(traffic.lanes)) if not _simulates_traffic(case) else ():
        place = ("traffic", "lanes", lane, "speed_km_h")
        yield Idle(place, "only simulated traffic has a speed", "Remove it, or add traffic.history")
    if traffic.history and len(traffic.history.weight_modes) == types:
        yield Idle(("traffic", "history", "weight_cov"), "weight_modes replaces it for every lorry")


def _verification(case: FatigueCase) -> Iterator[Idle]:
    if (given := case.verification) is None:
        return
    within, with_rebar = ("verification",), [name for name, joint in case.joints.items() if joint.rebar]
    reason = "the code check is the ladder's first rung"
    yield from idle_keys(("gradient_k", "lorries_per_year"), reason, within=("monitoring", "ladder"))
    if given.gradient_heat_k is not None and given.gradient_cool_k is not None:
        yield Idle((*within, "girder_type"), "both gradients are given")
    yield from idle_by_kind_of_tendon(given, case.joints)
    if not with_rebar:
        yield from idle_keys(["rebar_curve", "bond_ratio"], "no joint has rebar", "Remove it", within)
    for steel, names in (("tendon", list(case.joints)), ("rebar", with_rebar)):
        if all(name in given.joints and getattr(given.joints[name].lambda_1, steel) for name in names):
            yield Idle((*within, "lambda_1", steel), f"no joint takes it: each has its own, or has no {steel}")
    for name in (name for name in given.joints if name not in with_rebar):
        yield Idle((*within, "joints", name, "lambda_1", "rebar"), "the joint has no rebar")


def _weight_limits(case: FatigueCase) -> Iterator[Idle]:
    history = case.traffic.history
    if history and (history.records or history.weight_cov or history.weight_modes):
        return
    ladder = [FLM3] if case.monitoring and not case.verification else []
    heaviest_kn = max(sum(vehicle.axle_loads_kn) for vehicle in (*case.traffic.unlimited_vehicles(), *ladder))
    limits: dict[Place, float | None] = {("traffic",): case.traffic.weight_limit_kn}
    limits |= {("phases", number): phase.weight_limit_kn for number, phase in enumerate(case.phases)}
    for place, limit_kn in limits.items():
        if limit_kn and limit_kn < heaviest_kn:
            return  # a higher limit after this one lifts it
        reason = f"the heaviest lorry weighs {heaviest_kn:g} kN"
        is_only_measure = place[0] == "phases" and case.phases[int(place[1])].measure_keys == {"weight_limit_kn"}
        yield Idle(
            (*place, "weight_limit_kn"), reason, f"Remove {'the phase' if is_only_measure else 'it'}, or lower it"
        )


def _scatter(case: FatigueCase) -> Iterator[Idle]:
    if not (sampling := case.uncertainty):
        return
    reasons = {f"concrete_strength.{name}": "no part is made of this concrete" for name in _unused_concretes(case)}
    if (miner := case.prestressing_steel.sn_curve.miner) != "two-slope":
        reasons["sn_k2"] = f"Miner's rule '{miner}' has no such slope"
    if _loses_nothing(case) or not case.prestress_loss.scale:
        reasons["loss_scale"] = "there is no loss to scale"
    if not (case.traffic.history and case.traffic.history.records):
        shares = case.traffic.build_mix(case.opened, case.horizon_years).shares.max(axis=0)
        reasons |= {f"lorry_weight.{n}": "the mix has no such lorry" for n, share in enumerate(shares, 1) if not share}
    if not case.phases and not any(_is_restrained(case, name) for name in case.joints):
        reasons |= dict.fromkeys(("gradient", *OF_THE_WEATHER), "a gradient causes no moment at any joint")
    if set(sampling.variables) <= set(reasons) and case.monitoring:
        return  # the last variable switches the sampling on, and readings may bring their own scatter
    for name in sampling.variables:
        if name in reasons:
            yield Idle(("uncertainty", "variables", name), reasons[name])


def _is_restrained(case: FatigueCase, joint: str) -> bool:
    stated_knm = case.joints[joint].moment_per_kelvin_knm
    return bool(case.girder and len(case.girder.spans_m) > 1) if stated_knm is None else stated_knm != 0.0
