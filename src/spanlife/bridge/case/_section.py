"""The case's cross-section."""

from collections.abc import Iterator
from itertools import combinations
from typing import Annotated

import shapely
from pydantic import Field

from spanlife import _limits
from spanlife.case._base import METRES, Between, Block, Name
from spanlife.case._yaml import Fault
from spanlife.thermal._mesh import joined

Point = tuple[Annotated[float, Between(-40, 40, METRES)], Annotated[float, Between(-20, 20, METRES)]]
Ring = Annotated[list[Point], Field(min_length=3, max_length=_limits.OUTLINE_POINTS)]


class Outline(Block):
    outline_m: Ring
    """Corners [y, z] in either order round the part; y runs across, z down from the top of the concrete."""
    holes_m: list[Ring] = []
    """Outlines of voids within this part. A cell may also simply be enclosed by several parts."""

    def shape(self) -> shapely.Polygon:
        return shapely.Polygon(self.outline_m, self.holes_m)

    def faults(self) -> Iterator[Fault]:
        if not self.shape().is_valid or self.shape().area < 1e-4:
            reason = shapely.is_valid_reason(self.shape()).replace("Valid Geometry", "no area")
            yield Fault(
                ("outline_m",),
                f"the outline crosses or touches itself or a hole, or has no area ({reason}). "
                "List the corners in order round the part, and voids under holes_m.",
            )


class Part(Outline):
    concrete: Name
    """A name from `concretes`."""


class Section(Block):
    surfacing_m: Annotated[float, Between(0, 0.6, METRES)] = 0.08
    """Asphalt on every flat surface that is open to the sky. It carries no load."""
    parts: Annotated[dict[Name, Part], Field(min_length=1, max_length=50)]
    """Polygons that touch and do not overlap. Give the effective widths."""

    def is_sound(self) -> bool:
        return all(part.shape().is_valid for part in self.parts.values())

    def faults(self) -> Iterator[Fault]:
        if not self.is_sound():
            return
        shapes = {name: part.shape() for name, part in self.parts.items()}
        for first, second in combinations(shapes, 2):
            shared = shapes[first].intersection(shapes[second])
            if not shared.buffer(-1e-3).is_empty:
                yield Fault(("parts", second), f"overlaps '{first}' by {shared.area:.3g} m². Let parts touch only.")
        whole = joined(list(shapes.values()))
        if not isinstance(whole, shapely.Polygon):
            yield Fault(("parts",), "the parts do not form one piece. Let each share an edge with another.")
        if abs(whole.bounds[1]) > 1e-3:
            text = f"the top is at z = {whole.bounds[1]:g} m. Measure z down from the top of the concrete."
            yield Fault(("parts",), text)
