"""Sections from a few dimensions: a box, T-beams and a slab."""

from collections.abc import Iterator
from typing import Annotated

import numpy as np

from spanlife.case._base import METRES, Between, Block, Name, Whole
from spanlife.case._yaml import Fault

Width = Annotated[float, Between(0.2, 80, METRES)]
Thickness = Annotated[float, Between(0.05, 10, METRES)]
Corners = list[tuple[float, float]]


def _rectangle(middle_m: float, width_m: float, top_m: float, bottom_m: float) -> Corners:
    left_m, right_m = middle_m - width_m / 2, middle_m + width_m / 2
    return [(left_m, top_m), (right_m, top_m), (right_m, bottom_m), (left_m, bottom_m)]


class _Shape(Block):
    concrete: Name
    """A name from `concretes`."""
    height_m: Annotated[float, Between(0.2, 20, METRES)]
    """From the top of the concrete to the soffit."""
    deck_width_m: Width
    """The effective width, with the cantilevers."""
    edge_thickness_m: Thickness | None = None
    """At the tips of the cantilevers, from where they thicken evenly. By default they do not taper."""

    def outlines(self) -> dict[str, Corners]:
        """The corners of each part, by its name."""
        raise NotImplementedError

    def _deck(self, thickness_m: float, between_m: float) -> Corners:
        """Draw the deck, whose cantilevers begin `between_m` apart."""
        tip_m, root_m, edge_m = self.deck_width_m / 2, between_m / 2, self.edge_thickness_m or thickness_m
        right = dict.fromkeys([(tip_m, 0.0), (tip_m, edge_m), (root_m if edge_m < thickness_m else tip_m, thickness_m)])
        return [*right, *((-y, z) for y, z in reversed(right))]

    def _fit(self, thickness_m: float, between_m: float, key: str) -> Iterator[Fault]:
        if between_m > self.deck_width_m + 1e-9:
            yield Fault((key,), f"makes the girder {between_m:g} m wide, which is more than its deck. Correct one.")
        if (self.edge_thickness_m or 0.0) > thickness_m:
            yield Fault(
                ("edge_thickness_m",), f"is more than the {thickness_m:g} m at the cantilever's root. Lower it."
            )


class Slab(_Shape):
    soffit_width_m: Width | None = None
    """Of the full depth, between the cantilevers. Give it with `edge_thickness_m`."""

    def faults(self) -> Iterator[Fault]:
        if (self.soffit_width_m is None) != (self.edge_thickness_m is None):
            yield Fault((), "give both soffit_width_m and edge_thickness_m for a slab with cantilevers, or neither.")
        yield from self._fit(self.height_m, self.soffit_width_m or 0.0, "soffit_width_m")

    def outlines(self) -> dict[str, Corners]:
        return {"deck": self._deck(self.height_m, self.soffit_width_m or self.deck_width_m)}


class _Webbed(_Shape):
    deck_thickness_m: Thickness
    """Over and between the webs."""
    web_thickness_m: Thickness
    """Of one web."""

    def _webs(self, count: int, spacing_m: float, bottom_m: float) -> dict[str, Corners]:
        middles_m = (np.arange(count) - (count - 1) / 2) * spacing_m
        return {
            f"web_{number}": _rectangle(middle_m, self.web_thickness_m, self.deck_thickness_m, bottom_m)
            for number, middle_m in enumerate(middles_m.tolist(), 1)
        }

    def _fit_webs(self, spacing_m: float, key: str, slabs_m: float) -> Iterator[Fault]:
        if spacing_m <= self.web_thickness_m:
            yield Fault((key,), "leaves no room between the webs. Raise it, or lower web_thickness_m.")
        if slabs_m >= self.height_m:
            yield Fault(("height_m",), f"leaves no room for webs beside {slabs_m:g} m of slab. Give the whole height.")


class TBeams(_Webbed):
    webs: Annotated[Whole, Between(1, 20)] = 2
    """How many."""
    web_spacing_m: Width | None = None
    """From the middle of a web to that of the next. Not needed for one web."""

    def _outer_m(self) -> float:
        return (self.webs - 1) * (self.web_spacing_m or 0.0) + self.web_thickness_m

    def faults(self) -> Iterator[Fault]:
        if (self.webs > 1) != bool(self.web_spacing_m):
            yield Fault(("web_spacing_m",), "belongs to two webs or more. Give both keys, or 'webs: 1' alone.")
        yield from self._fit(self.deck_thickness_m, self._outer_m(), "web_spacing_m")
        yield from self._fit_webs(self.web_spacing_m or np.inf, "web_spacing_m", self.deck_thickness_m)

    def outlines(self) -> dict[str, Corners]:
        webs = self._webs(self.webs, self.web_spacing_m or 0.0, self.height_m)
        return {"deck": self._deck(self.deck_thickness_m, self._outer_m()), **webs}


class Box(_Webbed):
    box_width_m: Width
    """Over the outer faces of the webs, which stand upright."""
    bottom_thickness_m: Thickness
    """Of the bottom slab."""
    cells: Annotated[Whole, Between(1, 10)] = 1
    """How many, all equally wide."""

    def _spacing_m(self) -> float:
        return (self.box_width_m - self.web_thickness_m) / self.cells

    def faults(self) -> Iterator[Fault]:
        yield from self._fit(self.deck_thickness_m, self.box_width_m, "box_width_m")
        yield from self._fit_webs(self._spacing_m(), "box_width_m", self.deck_thickness_m + self.bottom_thickness_m)

    def outlines(self) -> dict[str, Corners]:
        floor_m = self.height_m - self.bottom_thickness_m
        return {
            "deck": self._deck(self.deck_thickness_m, self.box_width_m),
            **self._webs(self.cells + 1, self._spacing_m(), floor_m),
            "bottom": _rectangle(0.0, self.box_width_m, floor_m, self.height_m),
        }
