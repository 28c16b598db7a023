"""The tendon layers that a test belongs to. If the case names none, a test changes only those that it clearly fits."""

from collections.abc import Iterable
from typing import NamedTuple

from spanlife._base._message import Message
from spanlife.bridge._bridge import Bridge
from spanlife.bridge.evidence._messages import Say
from spanlife.bridge.evidence._shared_keys import LayerNumbers
from spanlife.bridge.structure._joint_keys import Tendon

CLEARLY = 2.0  # the next best layer must be so many times as far from the readings


class Layer(NamedTuple):
    joint: str
    position: int  # in the joint's list, from 0

    @property
    def key(self) -> list[str | int]:
        return ["joints", self.joint, "tendons", self.position]


def all_layers(bridge: Bridge) -> dict[Layer, Tendon]:
    return {Layer(name, n): layer for name, joint in bridge.joints.items() for n, layer in enumerate(joint.tendons)}


def named_layers(bridge: Bridge, numbers: LayerNumbers) -> list[Layer]:
    named = {layer: numbers.get(layer.joint, []) for layer in all_layers(bridge)}
    return [layer for layer, listed in named.items() if listed == "all" or layer.position + 1 in list(listed)]


def as_phrases(layers: Iterable[Layer]) -> list[Message]:
    """Name these layers, joint by joint."""
    by_joint: dict[str, list[int]] = {}
    for layer in layers:
        by_joint.setdefault(layer.joint, []).append(layer.position + 1)
    return [
        Say.layers_of_joint(numbers=numbers, joint=joint)
        if numbers[1:]
        else Say.layer_of_joint(number=numbers[0], joint=joint)
        for joint, numbers in by_joint.items()
    ]
