"""The keys of measured geometry."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field

from spanlife.bridge.evidence._shared_keys import Combined, Readings, unknown_layer
from spanlife.bridge.evidence.survey._messages import Say
from spanlife.case._base import Between, Block, Idle, Name, Whole
from spanlife.case._hints import unknown_names
from spanlife.case._yaml import Fault


class JointSurvey(Block):
    position_m: Readings | None = None
    """A list, or a file with a column of this name."""
    tendon_depth_m: Readings | None = None
    """Of one layer. The others move with it."""
    layer: Annotated[Whole, Field(ge=1)] | None = None
    """The layer whose depth was surveyed. By default the first, unless the readings clearly fit another."""
    width_m: dict[Name, Readings] = {}
    """The overall width of parts of the joint's own section."""


class Survey(Combined):
    width_m: dict[Name, Readings] = {}
    """The overall width, by part. It scales the part for the stresses, not for the temperature field. A joint's own
    section follows where its part is as wide as the girder's."""
    joints: dict[Name, JointSurvey] = {}
    """By name."""


class Keys(Block):
    survey: Survey | None = None
    """Measured geometry."""


class Truth(Block):
    width_factor: Annotated[float, Between(0.8, 1.2)] = 1.0
    """On a part's width: mean of 6 readings, which scatter by 0.025 m."""


def faults(survey: Survey, case: Any) -> Iterator[Fault]:
    yield from unknown_names(("width_m",), survey.width_m, case.section.parts, "parts")
    yield from unknown_names(("joints",), survey.joints, case.joints, "joints")
    for name, surveyed in survey.joints.items():
        if name not in case.joints:
            continue
        joint = case.joints[name]
        yield from unknown_layer(("joints", name, "layer"), surveyed.layer or 1, joint)
        place = ("joints", name, "width_m")
        if joint.section:
            yield from unknown_names(place, surveyed.width_m, joint.section.parts, "parts of its own section")
        elif surveyed.width_m:
            yield Fault(place, "the joint has no section of its own. Use monitoring.survey.width_m.")


def idle(survey: Survey, case: Any) -> Iterator[Idle]:
    if not (survey.width_m or survey.joints):
        yield Idle((), Say.no_readings())
    for name, surveyed in survey.joints.items():
        if not case.is_on_girder(name):
            remedy = Say.give_own_statics()
            yield Idle(("joints", name, "position_m"), Say.no_position(), remedy)
        if not surveyed.tendon_depth_m:
            yield Idle(("joints", name, "layer"), Say.no_depth())
