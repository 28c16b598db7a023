"""The case's cross-section."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import Annotated, Any

import shapely
from pydantic import Field

from spanlife._base import _limits
from spanlife.bridge.structure._shape_keys import Box, Slab, TBeams
from spanlife.case._base import METRES, Between, Block, Name, WithDerivedKeys, derived
from spanlife.case._yaml import Fault, Place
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


_SHAPES = ("box", "t_beams", "slab")


def _parts_of_shape(earlier: dict[str, Any]) -> dict[str, Part]:
    shapes = [earlier[key] for key in _SHAPES if earlier.get(key)][:1]
    return {
        name: Part.model_construct(outline_m=corners, concrete=shape.concrete)
        for shape in shapes
        for name, corners in shape.outlines().items()
    }


class JointSection(WithDerivedKeys):
    box: Box | None = None
    """Instead of `parts`. Its parts are named `deck`, `web_1`, `web_2` and so on, and `bottom`."""
    t_beams: TBeams | None = None
    """Instead of `parts`. Its parts are named `deck`, `web_1`, `web_2` and so on."""
    slab: Slab | None = None
    """Instead of `parts`. Its one part is named `deck`."""
    parts: Annotated[dict[Name, Part], Field(min_length=1, max_length=50)] = derived(_parts_of_shape)
    """Polygons that touch and do not overlap. Give the effective widths."""

    @property
    def height_m(self) -> float:
        return max((z for part in self.parts.values() for _, z in part.outline_m), default=math.inf)

    def whole(self) -> Any:
        return joined([part.shape() for part in self.parts.values()])

    def web_count(self) -> int:
        """Count the pieces of concrete a little below half the height."""
        cut = shapely.LineString([(-100.0, 0.6 * self.height_m), (100.0, 0.6 * self.height_m)])
        return len(shapely.get_parts(shapely.line_merge(self.whole().intersection(cut))))

    def concretes_named(self) -> dict[Place, str]:
        """List the concretes by the keys that name them."""
        named: dict[Place, str] = {
            (key, "concrete"): shape.concrete for key in _SHAPES if (shape := getattr(self, key))
        }
        return named or {("parts", name, "concrete"): part.concrete for name, part in self.parts.items()}

    def is_sound(self) -> bool:
        return bool(self.parts) and all(part.shape().is_valid for part in self.parts.values())

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("parts", *_SHAPES)
        if self.derives("parts") or not self.is_sound():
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


class Section(JointSection):
    surfacing_m: Annotated[float, Between(0, 0.6, METRES)] = 0.08
    """Asphalt on every flat surface that is open to the sky. The permanent moment must include its weight."""
