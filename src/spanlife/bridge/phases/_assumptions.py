"""What each measure of a case assumes, in the report's words."""

from collections.abc import Sequence

from spanlife.bridge._bridge import Bridge
from spanlife.fatigue._joint import Joint
from spanlife.report._notes import Notes

_TONNES_ON_SIGNS = (36.0, 60.0)  # a limit in kN of this size may well be one in tonnes; 3.5 t are 34.3 kN


def note_countermeasures(bridge: Bridge, name: str, joints: Sequence[Joint], notes: Notes) -> None:
    """Note what each phase's measures assume. `joints` is the joint `name` in each phase."""
    if bridge.traffic.weight_limit_kn:
        _note_weight_limit(bridge, 0, "From the opening", notes)
    for number, phase in enumerate(bridge.phases, 1):
        since = f"From {phase.from_year}"
        if phase.weight_limit_kn:
            _note_weight_limit(bridge, number, since, notes)
        if phase.closed_lanes:
            notes.assume(
                f"{since}, the closing of lanes is taken as fully obeyed. All their lorries move to the open lanes, "
                "and cause no further jams."
            )
        if phase.closed_lanes is not None:
            closed_before = bridge.measures(number - 1).latest("closed_lanes", [])
            for lane in sorted(set(closed_before) - set(phase.closed_lanes)):
                notes.assume(f"{since}, lane {lane} is open again, and its lorries return to it.")
        if phase.weather or phase.gradient_factor is not None or phase.gradient_shift_k is not None:
            notes.assume(
                f"{since}, the gradients change at once and for good. If a new surfacing changes them, give its weight "
                "as added_moment_knm."
            )
        if added_knm := phase.added_moment_knm(name):
            notes.assume(f"{since}, the added {added_knm:g} kNm last: creep does not relax them.", name)
        if phase.props:
            _note_props(bridge, number, name, joints, notes)
        if phase.external_prestress:
            _note_external_prestress(name, joints[number], since, notes)


def _note_weight_limit(bridge: Bridge, phase: int, since: str, notes: Notes) -> None:
    traffic, shares = bridge.traffic_in(phase), bridge.build_mix(phase).shares[-1]
    limited_kn, full_kn = (
        shares @ [sum(vehicle.axle_loads_kn) for vehicle in vehicles]
        for vehicles in (traffic.vehicles(), traffic.unlimited_vehicles())
    )
    if (limit_kn := traffic.weight_limit_kn) and _TONNES_ON_SIGNS[0] <= limit_kn <= _TONNES_ON_SIGNS[1]:
        notes.alarm(
            f"{since}, the weight limit of {limit_kn:g} kN is only {limit_kn / 9.81:.1f} t. If {limit_kn:g} t are "
            f"meant, give weight_limit_kn: {9.81 * limit_kn:.0f}."
        )
    notes.warn(
        f"{since}, the weight limit of {traffic.weight_limit_kn:g} kN is taken as fully obeyed. It removes "
        f"{100 * (1 - limited_kn / full_kn):.0f} % of the model lorries' weight, and no further lorries carry that "
        "freight. A few heavy lorries that ignore the limit can undo most of its gain."
    )


def _note_props(bridge: Bridge, number: int, name: str, joints: Sequence[Joint], notes: Notes) -> None:
    phase, before, after = bridge.phases[number - 1], joints[number - 1].statics, joints[number].statics
    notes.assume(
        f"From {phase.from_year}, jacking the props adds {after.mean.jacking_knm[0] - before.mean.jacking_knm[0]:.0f} "
        "kNm. That lasts: neither creep nor settlement relaxes it, and the props never lift off.",
        name,
    )
    ends_m = before.influence_line.position_m[[0, -1]]
    if any(prop.force_kn and not ends_m[0] < prop.position_m < ends_m[1] for prop in phase.props):
        notes.alarm(
            f"A prop of {phase.from_year} stands beyond the joint's influence line, which runs from {ends_m[0]:g} to "
            f"{ends_m[1]:g} m, so its force_kn adds no moment. Extend the line, or give added_moment_knm.",
            name,
        )
    system, change = after.systems[-1], phase.joints.get(name)
    for key, joint_value in (("influence_line", system.own_line), ("moment_per_kelvin_knm", system.own_per_kelvin_knm)):
        if joint_value is not None and getattr(change, key, None) is None:
            notes.alarm(
                f"The props of {phase.from_year} cannot change the joint's own {key}. Give the new one under that "
                "phase's joints.",
                name,
            )


def _note_external_prestress(name: str, joint: Joint, since: str, notes: Notes) -> None:
    tendon, section = joint.statics.external[-1], joint.statics.section
    text = f"{since}, the external prestress of {tendon.force_kn:g} kN stays constant."
    if tendon.before is None:
        notes.assume(f"{text} Its secondary moment is taken to be within added_moment_knm.", name)
        return
    eccentricity_m = tendon.depth_m - section.elastic(0.0).centroid_m
    secondary_knm = joint.statics.mean.secondary_share[-1, 0] * tendon.force_kn * eccentricity_m
    notes.warn(
        f"{text} The case gives no secondary moment for it, so that of a straight tendon along the whole girder is "
        f"used: {secondary_knm:.0f} kNm. For a draped or shorter tendon, give it as added_moment_knm under that "
        "phase's joints.",
        name,
    )
