"""The keys of a bridge, its traffic and its scatter that other keys leave without effect."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from spanlife.bridge._messages import Say
from spanlife.bridge.code_check._keys import idle_by_kind_of_tendon
from spanlife.bridge.reliability._keys import OF_THE_WEATHER
from spanlife.bridge.traffic._keys import Growth
from spanlife.case._base import Idle, idle_keys
from spanlife.case._yaml import Place
from spanlife.traffic._vehicles import FLM3

if TYPE_CHECKING:
    from spanlife.bridge._case import FatigueCase


def idle_in_bridge(case: FatigueCase) -> Iterator[Idle]:
    """Yield the keys of a fatigue case that have no effect, except those of its measurements."""
    for rule in (_climate, _materials, _girder, _traffic, _weight_limits, _verification, _scatter):
        yield from rule(case)


def _climate(case: FatigueCase) -> Iterator[Idle]:
    if case.temperature.weather:
        if not case.temperature.ground_shadow and case.temperature.wind_factor is not None:
            yield Idle(("site", "clearance_m"), Say.no_shadow())
        return
    why = (Say.gradients_given(), Say.give_weather())
    monitoring = case.monitoring
    if monitoring and (monitoring.strain or monitoring.counts):  # the longitude sets the clock of their hours
        yield from idle_keys(("elevation_m", "clearance_m", "ground"), *why, ("site",))
    else:
        yield Idle(("site",), *why)
        yield Idle(("traffic", "history", "utc_offset_h"), *why)


def _unused_concretes(case: FatigueCase) -> list[str]:
    tested = case.monitoring.cores if case.monitoring else {}  # cores update variables that all concretes share
    return [name for name in case.concretes if name not in case.used_concretes() and name not in tested]


def _materials(case: FatigueCase) -> Iterator[Idle]:
    remedy = Say.name_in_parts()
    yield from idle_keys(_unused_concretes(case), Say.unused_concrete(), remedy, ("concretes",))
    miner = case.prestressing_steel.sn_curve.miner
    for name, joint in case.joints.items() if miner != "two-slope" else ():
        for number in range(len(joint.tendons)):
            yield Idle(("joints", name, "tendons", number, "sn_curve", "k2"), Say.no_second_slope(miner=miner))
    if case.prestress_loss.table or not case.prestress_loss.relaxation_1000h:
        reason = Say.no_relaxation()
        yield Idle(("prestressing_steel", "tensile_strength_mpa"), reason)
    if _loses_nothing(case):
        yield Idle(("prestress_loss", "scale"), Say.no_loss())
        yield from (Idle(("joints", name, "loss_factor"), Say.no_loss()) for name in case.joints)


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
    is_tested = test is not None and test.deflections is not None
    has_props = any(phase.props for phase in case.phases)
    with_line = [name for name, j in case.joints.items() if j.influence_line and j.moment_per_kelvin_knm is not None]
    with_line = [name for name in with_line if not _is_moved(case, name)]
    # The code check takes the span and the distance from a support from the girder.
    for name in with_line if not (case.verification and case.girder) else ():
        yield Idle(("joints", name, "position_m"), Say.own_statics())
    if is_tested:
        return
    if all(joint.moment_per_kelvin_knm is not None for joint in case.joints.values()) and not case.has_springs():
        remedy = Say.use_hardened_modulus()
        yield Idle(("girder", "stiffness"), Say.all_own_moments(), remedy)
    if has_props or any(phase.external_prestress for phase in case.phases):
        return
    if len(with_line) == len(case.joints) and not case.verification:
        yield Idle(("girder",), Say.all_own_statics())
    elif case.girder and len(case.girder.spans_m) == 1:
        keys = ("stiffness", "stiffness_factors", "support_stiffness_kn_m")
        yield from idle_keys(keys, Say.single_span(), within=("girder",))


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
        yield from idle_keys(drawn, Say.replayed(), within=("traffic", "history"))
    if types == 1 and not (names_road and isinstance(traffic.mix, str)):
        yield Idle(("traffic", "mix"), Say.one_vehicle())
    if all(lane.transverse_factor is not None for lane in traffic.lanes):
        yield Idle(("traffic", "transverse_factor"), Say.own_transverse_factors())
    if isinstance(traffic.lorries_per_year, Growth) and len(traffic.lorries_per_year.table or ()) < 2:
        key = "lorries_per_day" if traffic.lorries_per_day else "lorries_per_year"
        yield Idle(("traffic", key, "stepped"), Say.no_table())
    for lane in range(len(traffic.lanes)) if not _simulates_traffic(case) else ():
        place = ("traffic", "lanes", lane, "speed_km_h")
        yield Idle(place, Say.no_speed(), Say.add_history())
    if traffic.history and len(traffic.history.weight_modes) == types:
        yield Idle(("traffic", "history", "weight_cov"), Say.weight_modes())


def _verification(case: FatigueCase) -> Iterator[Idle]:
    given = case.verification
    if given is None:
        return
    within = ("verification",)
    with_rebar = [name for name, joint in case.joints.items() if joint.rebar]
    reason = Say.code_check_first()
    yield from idle_keys(("gradient_k", "lorries_per_year"), reason, within=("monitoring", "ladder"))
    if given.gradient_heat_k is not None and given.gradient_cool_k is not None:
        yield Idle((*within, "girder_type"), Say.both_gradients())
    yield from idle_by_kind_of_tendon(given, case.joints)
    if not with_rebar:
        yield from idle_keys(["rebar_curve", "bond_ratio"], Say.no_rebar(), within=within)
    for steel, names in (("tendon", list(case.joints)), ("rebar", with_rebar)):
        if all(name in given.joints and getattr(given.joints[name].lambda_1, steel) for name in names):
            reason = Say.own_tendon_factors() if steel == "tendon" else Say.own_rebar_factors()
            yield Idle((*within, "lambda_1", steel), reason)
    for name in (name for name in given.joints if name not in with_rebar):
        yield Idle((*within, "joints", name, "lambda_1", "rebar"), Say.joint_without_rebar())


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
        is_only_measure = place[0] == "phases" and case.phases[int(place[1])].measure_keys == {"weight_limit_kn"}
        remedy = Say.remove_phase_or_lower() if is_only_measure else Say.remove_or_lower()
        yield Idle((*place, "weight_limit_kn"), Say.heaviest_lorry(weight_kn=heaviest_kn), remedy)


def _scatter(case: FatigueCase) -> Iterator[Idle]:
    sampling = case.uncertainty
    if not sampling:
        return
    reasons = {f"concrete_strength.{name}": Say.unused_concrete() for name in _unused_concretes(case)}
    miner = case.prestressing_steel.sn_curve.miner
    if miner != "two-slope":
        reasons["sn_k2"] = Say.no_second_slope(miner=miner)
    if _loses_nothing(case) or not case.prestress_loss.scale:
        reasons["loss_scale"] = Say.no_loss_to_scale()
    if not (case.traffic.history and case.traffic.history.records):
        shares = case.traffic.build_mix(case.opened, case.horizon_years).shares.max(axis=0)
        reasons |= {f"lorry_weight.{n}": Say.no_such_lorry() for n, share in enumerate(shares, 1) if not share}
    if not case.phases and not any(_is_restrained(case, name) for name in case.joints):
        reasons |= dict.fromkeys(("gradient", *OF_THE_WEATHER), Say.no_thermal_moment())
    if set(sampling.variables) <= set(reasons) and case.monitoring:
        return  # the last variable switches the sampling on, and readings may bring their own scatter
    for name in sampling.variables:
        if name in reasons:
            yield Idle(("uncertainty", "variables", name), reasons[name])


def _is_restrained(case: FatigueCase, joint: str) -> bool:
    stated_knm = case.joints[joint].moment_per_kelvin_knm
    return bool(case.girder and len(case.girder.spans_m) > 1) if stated_knm is None else stated_knm != 0.0
