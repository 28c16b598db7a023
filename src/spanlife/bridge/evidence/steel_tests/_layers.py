"""The layers that a tested area belongs to."""

import numpy as np

from spanlife.bridge._bridge import Bridge
from spanlife.bridge.evidence._tested_layers import CLEARLY, Layer, all_layers, as_phrases
from spanlife.bridge.evidence.steel_tests._messages import Say
from spanlife.report._notes import Notes

_SAME_AREA = 0.005  # a diameter and a rounded area of one tendon differ by less
_FITTING_AREA = 0.2  # readings that are further off are of other tendons


def layers_of_area(bridge: Bridge, tested_mm2: float, notes: Notes) -> list[Layer]:
    """Find the layers of the one kind of tendon that this tested area clearly fits."""
    areas_mm2 = {layer: tendon.area_mm2 for layer, tendon in all_layers(bridge).items()}
    distances = {layer: abs(area_mm2 / tested_mm2 - 1.0) for layer, area_mm2 in areas_mm2.items()}
    nearest = min(distances, key=lambda layer: distances[layer])
    fitting = [layer for layer in areas_mm2 if np.isclose(areas_mm2[layer], areas_mm2[nearest], _SAME_AREA, 0.0)]
    rivals = [layer for layer in areas_mm2 if layer not in fitting and distances[layer] < _FITTING_AREA]
    if distances[nearest] >= _FITTING_AREA:
        notes.add(Say.no_layer())
        return []
    if any(distances[layer] < CLEARLY * distances[nearest] for layer in rivals):
        notes.add(Say.several_kinds())
        return []
    if rivals:
        notes.add(Say.similar_tendons(area_mm2=areas_mm2[nearest], layers=as_phrases(rivals)))
    elif len(fitting) < len(areas_mm2):
        notes.add(Say.nearest_tendons(area_mm2=areas_mm2[nearest]))
    return fitting


def note_unlike_areas(bridge: Bridge, tested: list[Layer], notes: Notes) -> None:
    """Warn where the case names layers of several kinds of tendon as tested, since they all get one area."""
    tendons = all_layers(bridge)
    first_mm2 = tendons[tested[0]].area_mm2
    if others := [layer for layer in tested if not np.isclose(tendons[layer].area_mm2, first_mm2, _SAME_AREA, 0.0)]:
        notes.add(Say.unlike_areas(others=as_phrases(others), first=as_phrases(tested[:1])))
