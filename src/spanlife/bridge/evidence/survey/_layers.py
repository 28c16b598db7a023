"""The layer that a surveyed depth belongs to."""

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.bridge.evidence._tested_layers import CLEARLY
from spanlife.bridge.evidence.survey._messages import Say
from spanlife.report._notes import Notes

_MISPLACED_M = 0.15  # a duct may well lie this far from its place on the drawing


def layer_of_depth(joint: str, depths_m: Floats, surveyed_m: float, notes: Notes) -> int | None:
    """Number the layer that a surveyed depth is of: the first if that is the nearest, or one that it clearly fits."""
    distances_m = np.abs(depths_m - surveyed_m)
    nearest = int(distances_m.argmin())
    if distances_m[nearest] == distances_m[0]:
        return 1
    others_m = distances_m[depths_m != depths_m[nearest]]
    may_be_first = distances_m[0] <= _MISPLACED_M
    if may_be_first or distances_m[nearest] > _MISPLACED_M or others_m.min() < CLEARLY * distances_m[nearest]:
        notes.add(Say.no_layer(joint=joint), joint)
        return None
    notes.add(Say.other_layer(layer=nearest + 1, joint=joint), joint)
    return nearest + 1
