"""Which tendon layers a test is of. Where the case does not say, a test changes only those that it clearly fits."""

from collections.abc import Iterable
from typing import NamedTuple

from spanlife.bridge._bridge import Bridge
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
    return [
        layer
        for layer in all_layers(bridge)
        if (listed := numbers.get(layer.joint, [])) == "all" or layer.position + 1 in list(listed)
    ]


def in_words(layers: Iterable[Layer]) -> str:
    numbers: dict[str, list[str]] = {}
    for layer in layers:
        numbers.setdefault(layer.joint, []).append(str(layer.position + 1))
    return "; ".join(f"joint {joint}, layer {' and '.join(listed)}" for joint, listed in numbers.items())
