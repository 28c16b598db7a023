"""Triangles for a section under asphalt: a graded grid, cut along the outlines. Points are [y, z], z down."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

from spanlife._base._arrays import Booleans, Floats, Integers

SNAP_M = 1e-4
_SLIVER_M = 2e-3  # a hole thinner than this is a gap between parts, not a cell
_STEEPEST_SURFACING = 0.25
_GROWTH = 0.45  # of the spacing with the distance from a surface
_COARSEST = 16  # times the finest spacing


@dataclass(frozen=True, eq=False)
class Mesh:
    nodes_m: Floats
    triangles: Integers  # all wound the same way
    is_asphalt: Booleans
    solid_m: shapely.Polygon

    @property
    def areas_m2(self) -> Floats:
        return _signed_areas(self.nodes_m, self.triangles)

    def interpolation(self, point_m: tuple[float, float]) -> Floats:
        """Weights on the nodes that give the value at a point, from the triangle that it lies deepest in."""
        corners = self.nodes_m[self.triangles] - point_m
        b, c = np.roll(corners, -1, axis=1), np.roll(corners, -2, axis=1)
        shares = (b[..., 0] * c[..., 1] - b[..., 1] * c[..., 0]) / (2.0 * self.areas_m2[:, None])
        best = shares.min(axis=1).argmax()
        return np.bincount(self.triangles[best], shares[best], len(self.nodes_m))


def joined(parts_m: list[shapely.Polygon]) -> shapely.Geometry:
    """The union of shapes, with the hairline gaps closed that rounded coordinates leave between them."""
    union = shapely.union_all(parts_m, grid_size=SNAP_M)
    grown = union.buffer(_SLIVER_M / 2, join_style="mitre", mitre_limit=100.0)
    closed = grown.buffer(-_SLIVER_M / 2, join_style="mitre", mitre_limit=100.0)
    return shapely.set_precision(closed, SNAP_M).simplify(2 * SNAP_M)


def surfacing(concrete_m: shapely.Polygon, thickness_m: float) -> shapely.Geometry:
    """The asphalt: it lies on every flat surface that is open to the sky."""
    ring = np.array(concrete_m.exterior.coords)
    (y0, z0), (y1, z1) = ring[:-1].T, ring[1:].T
    pieces = []
    for left, right in pairwise(np.unique(y0)):
        over = (np.minimum(y0, y1) <= left) & (np.maximum(y0, y1) >= right)
        slope = (z1 - z0)[over] / (y1 - y0)[over]
        z_left, z_right = (z0[over] + slope * (y - y0[over]) for y in (left, right))
        top = (z_left + z_right).argmin()
        if thickness_m > 0.0 and abs(slope[top]) <= _STEEPEST_SURFACING:
            base = [(left, z_left[top]), (right, z_right[top])]
            pieces.append(shapely.Polygon([*base, *((y, z - thickness_m) for y, z in base[::-1])]))
    return shapely.union_all(pieces, grid_size=SNAP_M).simplify(2 * SNAP_M)


def grid_lines(concrete_m: shapely.Polygon, surfacing_m: float, size_m: float) -> tuple[Floats, Floats]:
    """Lines in y and in z, `size_m` apart at the surfaces that they run along, and wider further in."""
    shapes = [concrete_m, *shapely.get_parts(surfacing(concrete_m, surfacing_m))]
    rings = [np.array(ring.coords) for ring in shapely.get_rings(shapes)]
    edges = np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    extent = np.abs(edges[:, 1] - edges[:, 0])
    y, z = (_graded(edges[..., axis], extent[:, 1 - axis] >= 0.7 * extent[:, axis], size_m) for axis in (0, 1))
    return y, z


def _graded(edges_m: Floats, along: Booleans, size_m: float) -> Floats:
    low, high = edges_m.min(), edges_m.max()
    spans = np.sort(edges_m[along], axis=1) if along.any() else np.array([[low, high]])
    fixed = [low]
    for place in np.unique(spans[spans[:, 1] - spans[:, 0] < SNAP_M]):
        if place - fixed[-1] > size_m / 4 and high - place > size_m / 4:
            fixed.append(place)
    lines = [low]
    for start, end in pairwise([*fixed, high]):
        probe = np.linspace(start, end, 400)
        distance = np.maximum(np.maximum(spans[:, :1] - probe, probe - spans[:, 1:]), 0.0).min(axis=0)
        # In units of the default size, so that halving the size halves every spacing.
        spacing = size_m * np.minimum(1.0 + _GROWTH * distance / 0.025, _COARSEST)
        cells = np.append(0.0, np.cumsum(np.diff(probe) * (1 / spacing[1:] + 1 / spacing[:-1]) / 2))
        lines += list(np.interp(np.linspace(0.0, cells[-1], int(np.ceil(cells[-1])) + 1), cells, probe)[1:])
    return np.array(lines)


def build_mesh(concrete_m: shapely.Polygon, surfacing_m: float, size_m: float) -> Mesh:
    asphalt_m = surfacing(concrete_m, surfacing_m)
    solid_m = joined([concrete_m, asphalt_m])
    y, z = grid_lines(concrete_m, surfacing_m, size_m)
    lines = [shapely.LineString([(at, z[0] - 1), (at, z[-1] + 1)]) for at in y[1:-1]]
    lines += [shapely.LineString([(y[0] - 1, at), (y[-1] + 1, at)]) for at in z[1:-1]]
    outlines = shapely.get_rings([concrete_m, *shapely.get_parts(asphalt_m)])
    network = shapely.union_all([*outlines, *lines], grid_size=SNAP_M)
    pieces = shapely.get_parts(shapely.polygonize(shapely.get_parts(network)))
    inner_y, inner_z = shapely.get_coordinates(shapely.point_on_surface(pieces)).T
    inside = shapely.contains_xy(solid_m, inner_y, inner_z)
    in_asphalt = shapely.contains_xy(asphalt_m, inner_y[inside], inner_z[inside])
    shapes, piece = shapely.get_parts(shapely.constrained_delaunay_triangles(pieces[inside]), return_index=True)
    corners = shapely.get_coordinates(shapes).reshape(-1, 4, 2)[:, :3]
    nodes_m, triangles = np.unique(corners.reshape(-1, 2), axis=0, return_inverse=True)
    triangles = triangles.reshape(-1, 3)
    triangles = np.where(_signed_areas(nodes_m, triangles)[:, None] > 0.0, triangles, triangles[:, ::-1])
    return Mesh(nodes_m, triangles, in_asphalt[piece], solid_m)


def _signed_areas(nodes_m: Floats, triangles: Integers) -> Floats:
    a, b = (nodes_m[triangles[:, k]] - nodes_m[triangles[:, 0]] for k in (1, 2))
    return (a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]) / 2.0
