"""The case's code check. A value that is left out is the code's, and the report lists it."""

from collections.abc import Iterator
from types import SimpleNamespace
from typing import Annotated, Literal

from spanlife.bridge.case._materials import LayerCurve
from spanlife.case._base import SHARE, Between, Block, Name, Whole
from spanlife.case._hints import nearest
from spanlife.case._yaml import Fault

GirderType = Literal["box", "beam", "slab"]
_Lambda = Annotated[float, Between(0.3, 4)]


class CodeCurve(LayerCurve):
    def faults(self) -> Iterator[Fault]:
        if self.k2 is None:
            yield Fault(("k2",), "is missing. The codes' curves have two slopes: give the one below the knee.")
        yield from super().faults()


class Lambda1(Block):
    tendon: _Lambda | None = None
    """For the couplers."""
    rebar: _Lambda | None = None
    """For the reinforcement."""


class JointVerification(Block):
    lambda_1: Lambda1 = Lambda1()
    """In place of the case's."""
    at_support: bool | None = None
    """Whether it lies at an inner support. By default it does within 15 % of its span from one."""
    tendon_curves: dict[Whole, CodeCurve] = {}
    """A characteristic curve by the layer's number, as for tendons that run through the joint uncoupled."""


class Verification(Block):
    code: Literal["en1992-2", "din-en1992-2"]
    """EN 1992-2 with its recommended values, or with the German ones."""
    girder_type: GirderType | None = None
    """For the code's gradients. By default a section with a cell is a box; say `slab` for a voided slab."""
    lambda_1: Lambda1 = Lambda1()
    """From figures NN.1 and NN.2 of EN 1992-2. By default from an unverified fit of them."""
    joints: dict[Name, JointVerification] = {}
    """What holds for one joint alone, by its name."""
    gradients: Literal["code", "site"] = "code"
    """For the damage sum: the worst of the code's frequent gradients all the time, or the case's own distribution."""
    prestress_factor: Annotated[float, Between(0.4, 1.2, SHARE)] | None = None
    """On the tendons' force at the joint, but not on the secondary moment."""
    tendon_curve: CodeCurve | None = None
    """The characteristic S-N curve of the tendons. By default the code's for couplers."""
    rebar_curve: CodeCurve | None = None
    """The characteristic S-N curve of the reinforcement. By default the code's for straight bars of today's steel."""
    steel_factor: Annotated[float, Between(1, 2, "It divides the knee range.")] | None = None
    """The partial factor on the fatigue strength."""
    load_factor: Annotated[float, Between(1, 2)] | None = None
    """The partial factor on the stress ranges, in both checks."""
    gradient_heat_k: Annotated[float, Between(0, 40)] | None = None
    """The characteristic gradient with the top warmer, under 50 mm of surfacing."""
    gradient_cool_k: Annotated[float, Between(-30, 0, "A cooler top is negative.")] | None = None
    """The same with the top cooler."""
    surfacing_factor: Annotated[float, Between(0.1, 2)] | None = None
    """On the warm gradient. By default from `section.surfacing_m`."""
    frequent_factor: Annotated[float, Between(0, 1, SHARE)] | None = None
    """On both gradients."""
    axle_factor: Annotated[float, Between(0.5, 3)] | None = None
    """On the axles of FLM3, at all joints. By default 1.75 at an inner support, and 1.40 elsewhere."""
    surface_factor: Annotated[float, Between(1, 2)] | None = None
    """For the roughness of the road, in λ."""
    traffic_factor: Annotated[float, Between(0.3, 2)] | None = None
    """Q, in λ. By default from the named mix and the curve's k2, or else 1."""
    bond_ratio: Annotated[float, Between(0.05, 1, SHARE)] | None = None
    """ξ, the tendons' bond strength over the bars'. By default 0.3, or 0.5 if the steel's grade is a strand."""


def joints_to_verify(case: SimpleNamespace) -> Iterator[Fault]:
    """Find the joints and layers that the code check names, but the case does not have."""
    for name, own in case.verification.joints.items() if case.verification else ():
        place = ("verification", "joints", name)
        if name not in case.joints:
            yield Fault(place, f"there is no such joint. {nearest(name, list(case.joints))}")
            continue
        layers = len(case.joints[name].tendons)
        for number in (number for number in own.tendon_curves if not 1 <= number <= layers):
            yield Fault((*place, "tendon_curves", str(number)), f"there is no such layer. Use 1 to {layers}.")
