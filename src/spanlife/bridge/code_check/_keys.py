"""The case's code check. A value that is left out is the code's, and the report lists it."""

from collections.abc import Iterator, Mapping
from types import SimpleNamespace
from typing import Annotated, Literal

from pydantic import Field

from spanlife.bridge.code_check._messages import Say
from spanlife.bridge.structure._joint_keys import Joint, Tendon
from spanlife.bridge.structure._material_keys import TwoSlopeCurve
from spanlife.case._base import SHARE, Between, Block, Idle, Name, Whole
from spanlife.case._hints import nearest
from spanlife.case._yaml import Fault

GirderType = Literal["box", "beam", "slab"]
TendonKind = Literal["coupler", "steel-duct", "plastic-duct"]
_DUCTS: tuple[TendonKind, ...] = ("steel-duct", "plastic-duct")
_Lambda = Annotated[float, Between(0.3, 4)]


class CodeCurve(TwoSlopeCurve):
    def faults(self) -> Iterator[Fault]:
        if self.k2 is None:
            yield Fault(("k2",), "is missing. The codes' curves have two slopes: give the one below the knee.")
        yield from super().faults()

    def kind(self) -> TendonKind | None:
        """Tell the kind of tendon that the curve is for, by its name or by the code's values for a duct."""
        if self.name:
            return next((duct for duct in _DUCTS if self.name.startswith(duct)), "coupler")
        curve = self.with_rule("two-slope")
        return next((duct for duct in _DUCTS if curve == CodeCurve(name=duct).with_rule("two-slope")), None)


class Lambda1(Block):
    tendon: _Lambda | None = None
    """For the couplers. At a joint that has none, it also stands for `uncoupled`."""
    uncoupled: _Lambda | None = None
    """For tendons that run through the joint in a duct."""
    rebar: _Lambda | None = None
    """For the reinforcement."""


class JointVerification(Block):
    lambda_1: Lambda1 = Lambda1()
    """In place of the case's."""
    at_support: bool | None = None
    """Whether it lies at an inner support. By default it does within 15 % of its span from one."""
    tendon_curves: dict[Whole, CodeCurve] = {}
    """A characteristic curve by the layer's number. That of a duct also selects the duct's λ1."""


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
    """On the tendons' force at the joint."""
    secondary_factors: (
        Annotated[list[Annotated[float, Between(0.4, 1.6, SHARE)]], Field(min_length=1, max_length=4)] | None
    ) = None
    """On the secondary moment. Each is tried, and the worst counts. By default 1, or 0.9 and 1.1 by the German code."""
    tendon_curve: CodeCurve | None = None
    """The characteristic S-N curve of the layers with coupled tendons. By default the code's for couplers."""
    rebar_curve: CodeCurve | None = None
    """The characteristic S-N curve of the reinforcement. By default the code's for straight bars of today's steel."""
    steel_factor: Annotated[float, Between(1, 2, "It divides the knee range.")] | None = None
    """The partial factor on the fatigue strength."""
    load_factor: Annotated[float, Between(1, 2)] | None = None
    """The partial factor on the stress ranges, in both checks."""
    gradient_heat_k: Annotated[float, Between(0, 40)] | None = None
    """The characteristic gradient with the top warmer, under 50 mm of surfacing."""
    gradient_cool_k: Annotated[float, Between(-30, 0, "A cooler top is negative.")] | None = None
    """The characteristic gradient with the top cooler, under this deck's surfacing. By default the code's, which is
    1.1 times as great on a bare deck."""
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

    def curve_given_for(self, joint: str, number: int, layer: Tendon) -> CodeCurve | None:
        """Return the characteristic curve that the case gives for a tendon layer, which is numbered from 1."""
        own = self.joints.get(joint, JointVerification()).tendon_curves.get(number)
        return own or (self.tendon_curve if layer.coupled else None)

    def kinds_of_tendon(self, name: str, joint: Joint) -> list[TendonKind]:
        """Tell the kind of each layer. λ1 belongs to a curve, so a given curve of a known kind decides."""
        kinds: list[TendonKind] = []
        for number, layer in enumerate(joint.tendons, 1):
            curve = self.curve_given_for(name, number, layer)
            duct: TendonKind = "steel-duct" if layer.duct == "steel" else "plastic-duct"
            kinds.append((curve and curve.kind()) or ("coupler" if layer.coupled else duct))
        return kinds


def idle_by_kind_of_tendon(given: Verification, joints: Mapping[str, Joint]) -> Iterator[Idle]:
    """Find the keys for a kind of tendon that the case does not have."""
    in_ducts = [name for name, joint in joints.items() if set(given.kinds_of_tendon(name, joint)) != {"coupler"}]
    reason = Say.no_uncoupled_layer()
    if not in_ducts:
        yield Idle(("verification", "lambda_1", "uncoupled"), reason)
    for name in given.joints:
        if name not in in_ducts:
            yield Idle(("verification", "joints", name, "lambda_1", "uncoupled"), reason)
    if not any(layer.coupled for joint in joints.values() for layer in joint.tendons):
        yield Idle(("verification", "tendon_curve"), Say.no_coupled_tendon(), Say.give_tendon_curves())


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
