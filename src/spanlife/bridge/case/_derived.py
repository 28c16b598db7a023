"""From the values on a drawing to those of the model, where that takes more than one block."""

from typing import TypeVar

import numpy as np

from spanlife.bridge.case._bridge import Bridge
from spanlife.bridge.case._joints import Joint, Rebar
from spanlife.structure._girder import InfluenceLine

Layer = TypeVar("Layer", bound=Rebar)


def _filled(layer: Layer, key: str, value: float) -> Layer:
    """Set a derived key, which still counts as not written."""
    if not layer.derives(key):
        return layer
    filled = layer.model_copy(update={key: value})
    filled.model_fields_set.remove(key)
    return filled


def with_depths(joint: Joint, height_m: float) -> Joint:
    layers = {
        kind: [_filled(layer, "depth_m", height_m - (layer.height_m or 0.0)) for layer in getattr(joint, kind)]
        for kind in ("tendons", "rebar")
    }
    return joint.model_copy(update={kind: found for kind, found in layers.items() if found})


def with_prestrains(bridge: Bridge, name: str) -> Joint:
    """Give each layer the prestrain at which it has its stated stress. NaN if the section cannot carry its moments."""
    joint, modulus_mpa = bridge.joints[name], bridge.prestressing_steel.modulus_mpa
    is_stated = np.array([layer.derives("prestrain") for layer in joint.tendons])
    if not is_stated.any():
        return joint
    from spanlife.fatigue._stress import prestrains  # it loads a kernel

    def with_values(values: list[float]) -> Joint:
        layers = [_filled(layer, "prestrain", value) for layer, value in zip(joint.tendons, values, strict=True)]
        return joint.model_copy(update={"tendons": layers})

    stretched = with_values([(layer.stress_mpa or 0.0) / modulus_mpa for layer in joint.tendons])
    bridge = bridge.model_copy(update={"joints": {name: stretched.model_copy(update={"local_loss": 0.0})}})
    no_line = InfluenceLine(np.zeros(1), np.zeros(1))  # no lorry acts
    return with_values(prestrains(bridge.build_joint(name, lambda _: no_line, np.zeros_like), is_stated).tolist())
