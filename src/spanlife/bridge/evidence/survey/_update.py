"""A survey updates the widths of the section, and the places of joints and tendons."""

import numpy as np

from spanlife.bridge.evidence._case_update import CaseUpdate
from spanlife.bridge.evidence._restating import new_position, new_width, sections_with
from spanlife.bridge.evidence._shared_keys import Readings
from spanlife.bridge.evidence._weighing import estimate_of, move_correlated_variables
from spanlife.bridge.evidence.survey._keys import JointSurvey, Survey
from spanlife.bridge.evidence.survey._layers import layer_of_depth
from spanlife.bridge.evidence.survey._messages import Say
from spanlife.formats.tables._table import Column

POSITION, WIDTH = Column("position_m", "m", ("position",)), Column("width_m", "m", ("width",))
_DEPTH = Column("tendon_depth_m", "m", ("tendon_depth",))
_SAME_WIDTH_M = 1e-3


def survey(geometry: Survey, update: CaseUpdate) -> None:
    for part, readings in geometry.width_m.items():
        _width_of_girder(geometry, part, readings, update)
    for name, surveyed in geometry.joints.items():
        for part, readings in surveyed.width_m.items():
            _width(geometry, part, readings, [name], update)
        if surveyed.position_m:
            _position(geometry, name, surveyed.position_m, update)
        if surveyed.tendon_depth_m:
            _depth(geometry, name, surveyed, update)
    move_correlated_variables(update)


def _widths_m(update: CaseUpdate, part: str) -> dict[str | None, float]:
    sections = sections_with(update.bridge, part)
    return {joint: float(np.ptp(section.parts[part].shape().bounds[::2])) for joint, section in sections.items()}


def _width_of_girder(geometry: Survey, part: str, readings: Readings, update: CaseUpdate) -> None:
    """A joint's own section follows the girder's where it repeats that width, and has no readings of its own."""
    widths_m = _widths_m(update, part)
    surveyed = [name for name, joint in geometry.joints.items() if part in joint.width_m]
    unsurveyed = [joint for joint in widths_m if joint not in surveyed]
    fitting = [joint for joint in unsurveyed if abs(widths_m[joint] - widths_m[None]) < _SAME_WIDTH_M]
    others = [joint for joint in unsurveyed if joint and joint not in fitting]
    for joint in others:
        update.notes.add(Say.own_width_stays(part=part, joint=joint), joint)
    std_m = _width(geometry, part, readings, fitting, update)
    update.scatter(f"part_width.{part}", "normal", of_all=not others, std=std_m)


def _width(geometry: Survey, part: str, readings: Readings, of: list[str | None], update: CaseUpdate) -> float:
    """Update a part in these sections, which are equally wide. Return the scatter that is left."""
    variable, width_m = f"part_width.{part}", _widths_m(update, part)[of[0]]
    values = update.readings(readings, WIDTH, width_m)
    estimate = estimate_of(update, geometry, variable, values, width_m)
    quantity = f"Width of {part}, m" if of[0] is None else f"Width of {part} in {of[0]}, m"
    update.record(quantity, width_m, estimate, len(values), update.prior_std(variable, width_m))
    update.set_all(new_width(update.bridge, part, estimate.value / width_m, of))
    update.taken["survey"] = len(values)
    return estimate.std


def _position(geometry: Survey, name: str, readings: Readings, update: CaseUpdate) -> None:
    position_m = update.bridge.joints[name].position_m
    if not (position_m and update.bridge.is_on_girder(name)):
        return
    values = update.readings(readings, POSITION, position_m)
    estimate = estimate_of(update, geometry, "joint_position", values, position_m)
    if abs(estimate.value - position_m) > 2.0:
        raise ValueError(f"joint {name} is over 2 m from where the case has it, so its moments do not hold")
    std_before = update.prior_std("joint_position", position_m)
    update.record(f"Position of {name}, m", position_m, estimate, len(values), std_before)
    update.set_all(new_position(update.bridge, name, estimate.value))
    if all(other in geometry.joints and geometry.joints[other].position_m for other in update.bridge.joints):
        update.scatter("joint_position", "normal", std=estimate.std)


def _depth(geometry: Survey, name: str, surveyed: JointSurvey, update: CaseUpdate) -> None:
    assert surveyed.tendon_depth_m
    bridge = update.bridge
    depths_m = np.array([layer.depth_m for layer in bridge.joints[name].tendons])
    possible_m = [depths_m[surveyed.layer - 1]] if surveyed.layer else depths_m
    values = update.readings(surveyed.tendon_depth_m, _DEPTH, *possible_m)
    number = surveyed.layer or layer_of_depth(name, depths_m, float(values.mean()), update.notes)
    if number is None:
        return
    depth_m = depths_m[number - 1]
    estimate = estimate_of(update, geometry, "tendon_depth", values, depth_m)
    std_before = update.prior_std("tendon_depth", depth_m)
    update.record(f"Depth of layer {number} in {name}, m", depth_m, estimate, len(values), std_before)
    for layer, moved_m in enumerate(depths_m + estimate.value - depth_m):
        if not 0.0 < moved_m < (bridge.joints[name].section or bridge.section).height_m:
            raise ValueError(f"the depths put layer {layer + 1} of joint {name} outside the section")
        update.set(["joints", name, "tendons", layer, "depth_m"], moved_m)
    if all(other in geometry.joints and geometry.joints[other].tendon_depth_m for other in bridge.joints):
        update.scatter("tendon_depth", "normal", std=estimate.std)
