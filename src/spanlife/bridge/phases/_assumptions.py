"""What each measure of a case assumes, in the report's words."""

from collections.abc import Sequence

from spanlife._base._message import Message
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.phases._messages import Say
from spanlife.fatigue._joint import Joint
from spanlife.report._notes import Notes

_TONNES_ON_SIGNS = (36.0, 60.0)  # a limit in kN of this size may well be one in tonnes; 3.5 t are 34.3 kN


def note_countermeasures(bridge: Bridge, name: str, joints: Sequence[Joint], notes: Notes) -> None:
    """Note what each phase's measures assume. `joints` is the joint `name` in each phase."""
    if bridge.traffic.weight_limit_kn:
        _note_weight_limit(bridge, 0, Say.from_opening(), notes)
    for number, phase in enumerate(bridge.phases, 1):
        year = phase.from_year
        if phase.weight_limit_kn:
            _note_weight_limit(bridge, number, Say.from_year(year=year), notes)
        if phase.closed_lanes:
            notes.add(Say.closed_lanes(year=year))
        if phase.closed_lanes is not None:
            closed_before = bridge.measures(number - 1).latest("closed_lanes", [])
            for lane in sorted(set(closed_before) - set(phase.closed_lanes)):
                notes.add(Say.lane_reopened(year=year, lane=lane))
        if phase.weather or phase.gradient_factor is not None or phase.gradient_shift_k is not None:
            notes.add(Say.gradients_change(year=year))
        if added_knm := phase.added_moment_knm(name):
            notes.add(Say.added_moment(year=year, moment_knm=added_knm), name)
        if phase.props:
            _note_props(bridge, number, name, joints, notes)
        if phase.external_prestress:
            _note_external_prestress(name, joints[number], year, notes)


def _note_weight_limit(bridge: Bridge, phase: int, since: Message, notes: Notes) -> None:
    traffic, shares = bridge.traffic_in(phase), bridge.build_mix(phase).shares[-1]
    limited_kn, full_kn = (
        shares @ [sum(vehicle.axle_loads_kn) for vehicle in vehicles]
        for vehicles in (traffic.vehicles(), traffic.unlimited_vehicles())
    )
    limit_kn = traffic.weight_limit_kn
    if limit_kn and _TONNES_ON_SIGNS[0] <= limit_kn <= _TONNES_ON_SIGNS[1]:
        notes.add(Say.limit_in_tonnes(since=since, limit_kn=limit_kn, tonnes=limit_kn / 9.81, meant_kn=9.81 * limit_kn))
    notes.add(Say.limit_obeyed(since=since, limit_kn=limit_kn, per_cent=100 * (1 - limited_kn / full_kn)))


def _note_props(bridge: Bridge, number: int, name: str, joints: Sequence[Joint], notes: Notes) -> None:
    phase = bridge.phases[number - 1]
    before, after = joints[number - 1].statics, joints[number].statics
    added_knm = after.mean.jacking_knm[0] - before.mean.jacking_knm[0]
    notes.add(Say.jacking(year=phase.from_year, moment_knm=added_knm), name)
    ends_m = before.influence_line.position_m[[0, -1]]
    if any(prop.force_kn and not ends_m[0] < prop.position_m < ends_m[1] for prop in phase.props):
        notes.add(Say.prop_beyond_line(year=phase.from_year, start_m=ends_m[0], end_m=ends_m[1]), name)
    system, change = after.systems[-1], phase.joints.get(name)
    for key, joint_value in (("influence_line", system.own_line), ("moment_per_kelvin_knm", system.own_per_kelvin_knm)):
        if joint_value is not None and getattr(change, key, None) is None:
            notes.add(Say.props_and_own_value(year=phase.from_year, key=key), name)


def _note_external_prestress(name: str, joint: Joint, year: int, notes: Notes) -> None:
    tendon, section = joint.statics.external[-1], joint.statics.section
    if tendon.before is None:
        notes.add(Say.external_prestress(year=year, force_kn=tendon.force_kn), name)
        return
    eccentricity_m = tendon.depth_m - section.elastic(0.0).centroid_m
    secondary_knm = joint.statics.mean.secondary_share[-1, 0] * tendon.force_kn * eccentricity_m
    notes.add(Say.straight_tendon(year=year, force_kn=tendon.force_kn, secondary_knm=secondary_knm), name)
