"""Whether a case's phases and measurements fit the bridge that it describes."""

from collections.abc import Iterator
from types import SimpleNamespace

import numpy as np

from spanlife.bridge.evidence._checks import faults_of_evidence
from spanlife.case._hints import unknown_names
from spanlife.case._yaml import Fault


def _phases(case: SimpleNamespace) -> Iterator[Fault]:
    before = case.opened
    end = case.opened + case.horizon_years
    lanes = set(range(1, len(case.traffic.lanes) + 1))
    for number, phase in enumerate(case.phases):
        place = ("phases", number)
        if not before < phase.from_year < end:
            text = (
                f"must lie after {before} and before the horizon in {end}. Sort the phases, with at most one in a year."
            )
            yield Fault((*place, "from_year"), text)
        before = phase.from_year
        yield from unknown_names((*place, "joints"), phase.joints, case.joints, "joints")
        if phase.closed_lanes and not set(phase.closed_lanes) < lanes:
            yield Fault((*place, "closed_lanes"), f"give numbers from 1 to {len(lanes)}, and leave a lane open.")
        if phase.closed_lanes and case.traffic.history and case.traffic.history.replay:
            text = "replayed lorries cannot change their lanes. Remove this, or traffic.history.replay."
            yield Fault((*place, "closed_lanes"), text)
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


def _campaigns(case: SimpleNamespace) -> Iterator[Fault]:
    sampling = case.uncertainty
    if not sampling:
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


CHECKS = (_phases, _props, faults_of_evidence, _campaigns)
