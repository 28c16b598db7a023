"""The layers that fatigue tests belong to."""

from dataclasses import replace

from spanlife.bridge._bridge import Bridge
from spanlife.bridge.evidence._tested_layers import Layer, all_layers, as_phrases
from spanlife.bridge.evidence.fatigue_tests._messages import Say
from spanlife.fatigue._sn_curve import SNCurve
from spanlife.report._notes import Notes


def curves_by_layer(bridge: Bridge) -> dict[Layer, SNCurve]:
    """Return each layer's S-N curve, in a form in which curves of the same effect are equal."""
    return {
        Layer(name, position): _comparable(curve)
        for name in bridge.joints
        for position, curve in enumerate(bridge.build_curves(name))
    }


def _comparable(curve: SNCurve) -> SNCurve:
    return curve if curve.miner == "two-slope" else replace(curve, k2=None)


def layers_with_steels_curve(bridge: Bridge) -> list[Layer]:
    """List the layers whose curve is the steel's, whether they repeat it as their own or not."""
    of_steel = _comparable(bridge.prestressing_steel.sn_curve.build())
    return [layer for layer, curve in curves_by_layer(bridge).items() if curve == of_steel]


def layers_of_fatigue_tests(bridge: Bridge, notes: Notes) -> list[Layer]:
    """Find the layers that tests of couplers clearly fit: those with the steel's curve, or the only other one."""
    curves = curves_by_layer(bridge)
    coupled = [layer for layer, tendon in all_layers(bridge).items() if tendon.coupled]
    fitting = layers_with_steels_curve(bridge)
    if not fitting and len({curves[layer] for layer in coupled}) == 1:
        fitting = coupled
    if not fitting:
        notes.add(Say.no_layer())
    elif others := [layer for layer in coupled if layer not in fitting]:
        notes.add(Say.own_curves_stay(layers=as_phrases(others)))
    elif len(fitting) < len(curves):
        notes.add(Say.of_couplers())
    return fitting


def note_unlike_curves(bridge: Bridge, tested: list[Layer], notes: Notes) -> None:
    """Warn where the case names layers with several S-N curves as tested, since they all get one curve."""
    curves = curves_by_layer(bridge)
    if others := [layer for layer in tested if curves[layer] != curves[tested[0]]]:
        notes.add(Say.unlike_curves(others=as_phrases(others), first=as_phrases(tested[:1])))
