"""The information that is expected from cores."""

from spanlife.bridge.evidence.cores._measurement import core_moduli, core_strengths
from spanlife.bridge.value_of_information._campaigns import Expectation, Planner


def expectation(planner: Planner, count: int, taken: int) -> Expectation:
    """The cores are shared equally among the concretes."""
    joint = planner.sampled.model.joint
    girder = joint.statics.section
    concretes = [section.concretes[part.concrete].name for section in (girder, joint.section) for part in section.parts]
    years = dict.fromkeys(concretes, float(planner.age))
    with_scatter = {name: age for name, age in years.items() if f"concrete_strength.{name}" in planner.scattering}
    return Expectation(
        [core_strengths(girder, with_scatter), core_moduli(girder, years)], share_of_count=1.0 / len(years)
    )
