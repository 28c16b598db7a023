"""From what a case states, in any of several ways, to the one way in which later code reads each thing.

| Later code reads | The case may state instead |
|---|---|
| A section's `parts` | `box`, `t_beams`, `slab` |
| Strengths, moduli and S-N curves | Their names |
| `area_mm2`, `lorries_per_year` | `diameter_mm`, `lorries_per_day` |
| `depth_m` | `height_m` |
| `prestrain` | `force_kn`, `stress_mpa` |

Each block fills in the keys of the first three rows as it is made. The other two take several blocks, and `resolve`
fills them in. No derived value is ever written out (see `WithDerivedKeys`), so none outlives a change of the case.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, TypeVar

from spanlife.bridge.structure._joint_keys import Joint, Rebar

if TYPE_CHECKING:
    from spanlife.bridge._bridge import StatedBridge

Layer = TypeVar("Layer", bound=Rebar)


def resolve(bridge: StatedBridge) -> dict[str, Joint]:
    """Return the joints with every layer's depth and prestrain. It is NaN if a section cannot carry its moments."""
    return {name: _with_prestrains(bridge, name, _with_depths(bridge, joint)) for name, joint in bridge.joints.items()}


def _filled(layer: Layer, key: str, value: float) -> Layer:
    """Set a derived key, which still counts as not written."""
    if not layer.derives(key):
        return layer
    filled = layer.model_copy(update={key: value})
    filled.model_fields_set.remove(key)
    return filled


def _with_depths(bridge: StatedBridge, joint: Joint) -> Joint:
    height_m = (joint.section or bridge.section).height_m
    layers = {
        kind: [_filled(layer, "depth_m", height_m - (layer.height_m or 0.0)) for layer in getattr(joint, kind)]
        for kind in ("tendons", "rebar")
    }
    return joint.model_copy(update={kind: found for kind, found in layers.items() if found})


def _with_prestrains(bridge: StatedBridge, name: str, joint: Joint) -> Joint:
    """Give each layer the prestrain at which it has its stated force or stress."""
    if not any(math.isnan(layer.prestrain) for layer in joint.tendons):
        return joint
    from spanlife._fast.life._stress import prestrains  # it loads a kernel

    def with_values(values: list[float]) -> Joint:
        layers = [_filled(layer, "prestrain", value) for layer, value in zip(joint.tendons, values, strict=True)]
        return joint.model_copy(update={"tendons": layers})

    alone = bridge.model_copy(update={"joints": {name: joint}})
    stresses_mpa = [layer.stress_mpa or 0.0 for layer in joint.tendons]
    return with_values(prestrains(alone.build_unloaded_joint(name), stresses_mpa).tolist())
