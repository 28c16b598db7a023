"""Whether a case's phases and measurements fit the bridge that it describes."""

from collections.abc import Collection, Iterable, Iterator
from types import SimpleNamespace

import numpy as np

from spanlife.bridge.structure._joint_keys import Joint
from spanlife.case._base import DataFile, blocks
from spanlife.case._hints import nearest
from spanlife.case._yaml import Fault, Place


def _unknown(place: Place, names: Iterable[str], known: Collection[str], what: str) -> Iterator[Fault]:
    for name in (name for name in names if name not in known):
        remedy = nearest(name, list(known)) if known else "Add it there."
        yield Fault(place, f"'{name}' is not among the {what}. {remedy}")


def _phases(case: SimpleNamespace) -> Iterator[Fault]:
    before, end, lanes = case.opened, case.opened + case.horizon_years, set(range(1, len(case.traffic.lanes) + 1))
    for number, phase in enumerate(case.phases):
        place = ("phases", number)
        if not before < phase.from_year < end:
            text = f"must lie after {before} and before the horizon in {end}. Sort the phases, one to a year."
            yield Fault((*place, "from_year"), text)
        before = phase.from_year
        yield from _unknown((*place, "joints"), phase.joints, case.joints, "joints")
        if phase.closed_lanes and not set(phase.closed_lanes) < lanes:
            yield Fault((*place, "closed_lanes"), f"give numbers from 1 to {len(lanes)}, and leave a lane open.")
        if phase.weather and not case.temperature.weather:
            text = "the case has gradients, not weather. Use gradient_factor and gradient_shift_k."
            yield Fault((*place, "weather"), text)


def _props(case: SimpleNamespace) -> Iterator[Fault]:
    for number, phase in enumerate(case.phases):
        place = ("phases", number, "props")
        if phase.props and case.girder is None:
            yield Fault(place, "need a girder. Add one, or give the joints' new influence lines instead.")
        elif phase.props:
            supports_m = np.cumsum([0.0, *case.girder.spans_m])
            for index, prop in enumerate(phase.props):
                if prop.position_m >= supports_m[-1] or np.abs(supports_m - prop.position_m).min() < 0.1:
                    text = "is on a support, or off the girder. Give a place within a span."
                    yield Fault((*place, index, "position_m"), text)
            for name, joint in case.joints.items():
                for key in ("influence_line", "moment_per_kelvin_knm"):
                    if getattr(joint, key) is not None and getattr(phase.joints.get(name), key, None) is None:
                        text = f"joint {name} has its own {key}, which props cannot change."
                        yield Fault(place, f"{text} Give the new one under this phase's joints.")


def _names(case: SimpleNamespace) -> Iterator[Fault]:
    if not (monitoring := case.monitoring):
        return
    yield from _unknown(("monitoring", "cores"), monitoring.cores, case.concretes, "concretes")
    if monitoring.survey:
        yield from _unknown(("monitoring", "survey", "width_m"), monitoring.survey.width_m, case.section.parts, "parts")
        yield from _unknown(("monitoring", "survey", "joints"), monitoring.survey.joints, case.joints, "joints")
    yield from _surveyed_joints(case)
    yield from _tested_layers(case)
    if monitoring.sensors:
        channels, points = monitoring.sensors.channels, case.temperature.sensors_m
        yield from _unknown(("monitoring", "sensors", "channels"), channels, points, "points of temperature.sensors_m")
    for place, block in blocks(monitoring, ("monitoring",)):
        name, layer, year = (getattr(block, key, None) for key in ("joint", "layer", "year"))
        yield from _unknown((*place, "joint"), [name] if name else [], case.joints, "joints")
        if name in case.joints and layer:
            yield from _too_great((*place, "layer"), layer, case.joints[name])
        if year and not case.opened <= year <= case.opened + case.horizon_years:
            yield Fault((*place, "year"), "is outside the service life. Mend it.")
        if isinstance(block, DataFile) and block.is_synthetic:
            if not monitoring.synthetic:
                yield Fault(place, "needs a truth to be generated from. Add monitoring.synthetic.")
            if {"cores", "weather", "area_mm2", "proof_strength_mpa", "joints"} & set(place):
                yield Fault(place, "this record cannot be generated. Give readings.")


def _too_great(place: Place, number: int, joint: Joint) -> Iterator[Fault]:
    if number > len(joint.tendons):
        yield Fault(place, f"this joint has {len(joint.tendons)} layers. Give one of them.")


def _surveyed_joints(case: SimpleNamespace) -> Iterator[Fault]:
    survey = case.monitoring.survey
    for name in (name for name in survey.joints if name in case.joints) if survey else ():
        place, surveyed, joint = ("monitoring", "survey", "joints", name), survey.joints[name], case.joints[name]
        yield from _too_great((*place, "layer"), surveyed.layer or 1, joint)
        if joint.section:
            yield from _unknown((*place, "width_m"), surveyed.width_m, joint.section.parts, "parts of its own section")
        elif surveyed.width_m:
            yield Fault((*place, "width_m"), "the joint has no section of its own. Use monitoring.survey.width_m.")


def _tested_layers(case: SimpleNamespace) -> Iterator[Fault]:
    for block in ("steel_tests", "fatigue_tests"):
        place, layers = ("monitoring", block, "layers"), getattr(getattr(case.monitoring, block), "layers", {})
        yield from _unknown(place, layers, case.joints, "joints")
        for name, numbers in layers.items():
            if name in case.joints and numbers != "all":
                yield from _too_great((*place, name), max(numbers), case.joints[name])


def _needs(case: SimpleNamespace) -> Iterator[Fault]:
    if not (monitoring := case.monitoring):
        return
    if monitoring.sensors and not case.temperature.weather:
        yield Fault(("monitoring", "sensors"), "need a temperature field. Give temperature.weather.")
    prestress = monitoring.prestress
    if prestress and (prestress.creep or prestress.shrinkage) and case.prestress_loss.model != "b3":
        text = "specimens update model B3. Give prestress_loss.model: b3, or remove them."
        yield Fault(("monitoring", "prestress"), text)
    if (test := monitoring.load_test) and test.deflections:
        if case.girder is None:
            yield Fault(("monitoring", "load_test", "deflections"), "need a girder. Add one.")
        if "props" in test.fit and not any(phase.props for phase in case.phases if phase.from_year <= test.year):
            yield Fault(("monitoring", "load_test", "fit"), f"there are no props in {test.year}. Remove them here.")


def _campaigns(case: SimpleNamespace) -> Iterator[Fault]:
    if not (sampling := case.uncertainty):
        return
    for title, campaign in sampling.campaigns.items() if not case.temperature.weather else ():
        if set(campaign.variables or ()) - set(sampling.variables):
            text = (
                "the gradients are given, so they have no scatter of their own. Declare the variable, or give weather."
            )
            yield Fault(("uncertainty", "campaigns", title, "variables"), text)
    if sampling.decision and sampling.decision.until <= case.assessed:
        text = f"must lie after the assessment in {case.assessed}. Give the year up to which the joint must last."
        yield Fault(("uncertainty", "decision", "until"), text)


CHECKS = (_phases, _props, _names, _needs, _campaigns)
