"""The faces of a mesh, and what each one sees: sun, sky, ground or other faces.

The bridge is taken as endless, so view factors follow from rays in the plane of the section. An angle
in that plane runs from +y (0) over the zenith (pi/2) to -y (pi), and on below the horizon.
"""

from typing import NamedTuple

import numpy as np
import shapely

from spanlife._base._arrays import Booleans, Floats, Integers
from spanlife._fast._compile import kernel
from spanlife.thermal._mesh import Mesh

SUN_ANGLES = 180  # rays above the horizon; as many go below it
_POINTS_PER_FACE = 4
_PANEL_M = 0.6  # faces exchange long-wave radiation in groups of about this length


class Faces(NamedTuple):
    """The mesh's edges on the surface, in their order along the outlines."""

    nodes: Integers  # [face, 2]
    length_m: Floats
    normal: Floats  # outwards, [face, y or z]
    is_asphalt: Booleans
    cell: Integers  # the box cell that the face bounds, or -1 outside
    flow_length_m: Floats  # of the straight surface that it is part of
    panel: Integers
    around_m: Floats  # where it starts along the outlines


class Views(NamedTuple):
    sunlit: Floats  # cosine of incidence times the part not in shadow: [angle, face]
    sky: Floats  # view factors of each face
    ground: Floats
    lit_ground: Floats  # the part of `ground` that lies outside the section's shadow: [angle, face]
    panels: Floats  # view factors [from panel, to panel]


def _outline(mesh: Mesh) -> tuple[Floats, Integers, Floats]:
    """The straight edges [edge, end, 2], their cell, and where each starts along the outlines."""
    rings = [np.array(ring.coords) for ring in shapely.get_rings(shapely.orient_polygons(mesh.solid_m))]
    edges = np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    cell = np.repeat(np.arange(len(rings)) - 1, [len(ring) - 1 for ring in rings])
    return edges, cell, np.append(0.0, np.cumsum(np.hypot(*(edges[:, 1] - edges[:, 0]).T)))


def find_faces(mesh: Mesh) -> Faces:
    pairs = np.stack([mesh.triangles, np.roll(mesh.triangles, -1, axis=1)], axis=2).reshape(-1, 2)
    keys = pairs.min(axis=1) * len(mesh.nodes_m) + pairs.max(axis=1)
    _, index, uses = np.unique(keys, return_index=True, return_counts=True)
    index = index[uses == 1]
    start, end = mesh.nodes_m[pairs[index, 0]], mesh.nodes_m[pairs[index, 1]]
    length_m = np.hypot(*(end - start).T)
    normal = (end - start)[:, ::-1] * [1.0, -1.0] / length_m[:, None]

    edges, cell, starts_m = _outline(mesh)
    edge = shapely.STRtree(shapely.linestrings(edges)).nearest(shapely.points((start + end) / 2))
    middle_m, edge_m = np.hypot(*((start + end) / 2 - edges[edge, 0]).T), np.diff(starts_m)[edge]
    piece = np.floor(middle_m / edge_m * np.ceil(edge_m / _PANEL_M))
    panel = np.unique(np.column_stack([edge, piece]), axis=0, return_inverse=True)[1].ravel()
    around_m = starts_m[edge] + middle_m - length_m / 2
    faces = Faces(pairs[index], length_m, normal, mesh.is_asphalt[index // 3], cell[edge], edge_m, panel, around_m)
    return Faces(*(values[np.argsort(around_m)] for values in faces))


@kernel
def _cast(origins: Floats, normals: Floats, rays: Floats, edges: Floats, starts_m: Floats, hits_m: Floats) -> None:
    """Where along the outlines each ray lands; -1 if it leaves, and -2 if it points into its own face."""
    for i in range(len(origins)):
        for j in range(len(rays)):
            dy, dz = rays[j, 0], rays[j, 1]
            hits_m[i, j] = -2.0
            if dy * normals[i, 0] + dz * normals[i, 1] <= 0.0:
                continue
            hits_m[i, j], nearest = -1.0, np.inf
            for e in range(len(edges)):
                ey, ez = edges[e, 1, 0] - edges[e, 0, 0], edges[e, 1, 1] - edges[e, 0, 1]
                facing = dz * ey - dy * ez
                if facing <= 0.0:  # the back of an edge
                    continue
                oy, oz = origins[i, 0] - edges[e, 0, 0], origins[i, 1] - edges[e, 0, 1]
                along, distance = oy * dz - oz * dy, oy * ez - oz * ey
                if -1e-9 <= along <= facing + 1e-9 and -1e-3 * facing <= distance < nearest * facing:
                    nearest = distance / facing
                    hits_m[i, j] = starts_m[e] + max(along / facing, 0.0) * (starts_m[e + 1] - starts_m[e])


def _shaded_ground(mesh: Mesh, origins: Floats, seen: Floats, clearance_m: float) -> Floats:
    """Return each point's view factor to the section's shadow on the ground, as [sun's angle, point].

    `seen` is [point, downward ray]. A ray stands for a fan, of which the shadow may take a part.
    """
    angle = (np.arange(SUN_ANGLES) + 0.5) * np.pi / SUN_ANGLES
    ground_m, corners = mesh.nodes_m[:, 1].max() + clearance_m, np.array(mesh.solid_m.exterior.coords)
    cast_m = corners[:, :1] - (ground_m - corners[:, 1:]) / np.tan(angle)
    ends_m = np.array([cast_m.min(axis=0), cast_m.max(axis=0)])[..., None]
    fans = np.arctan2(ground_m - origins[:, 1], origins[:, 0] - ends_m) * SUN_ANGLES / np.pi  # from -y
    whole, point = np.minimum(fans.astype(int), SUN_ANGLES - 1), np.arange(len(origins))
    up_to_end = (seen.cumsum(axis=1) - seen)[point, whole] + (fans - whole) * seen[point, whole]
    return up_to_end[1] - up_to_end[0]


def find_views(mesh: Mesh, faces: Faces, clearance_m: float | None = None) -> Views:
    """Find what each face sees. Without a clearance, the section casts no shadow on the ground."""
    angle = (np.arange(2 * SUN_ANGLES) + 0.5) * np.pi / SUN_ANGLES
    rays = np.column_stack([np.cos(angle), -np.sin(angle)])
    start, end = mesh.nodes_m[faces.nodes[:, :1]], mesh.nodes_m[faces.nodes[:, 1:]]
    origins = start + ((np.arange(_POINTS_PER_FACE) + 0.5) / _POINTS_PER_FACE)[:, None] * (end - start)
    hits_m = np.empty((len(start), _POINTS_PER_FACE, len(rays)))
    edges, _, starts_m = _outline(mesh)
    normals = np.repeat(faces.normal, _POINTS_PER_FACE, axis=0)
    _cast(origins.reshape(-1, 2), normals, rays, edges, starts_m, hits_m.reshape(-1, len(rays)))

    cosine = np.maximum(faces.normal @ rays.T, 0.0)
    leaves = (hits_m == -1.0) & (faces.cell < 0)[:, None, None]
    open_share = leaves.mean(axis=1)
    weight = cosine / cosine.sum(axis=1, keepdims=True)  # Sanio (4-28) in the plane
    sky, ground = (weight * open_share).reshape(len(weight), 2, SUN_ANGLES).sum(axis=2).T
    lit_ground = np.tile(ground, (SUN_ANGLES, 1))
    if clearance_m is not None:
        seen = (leaves * weight[:, None])[..., SUN_ANGLES:].reshape(-1, SUN_ANGLES)
        shaded = _shaded_ground(mesh, origins.reshape(-1, 2), seen, clearance_m)
        lit_ground -= shaded.reshape(SUN_ANGLES, -1, _POINTS_PER_FACE).mean(axis=2)

    face, _, ray = np.nonzero(hits_m >= 0.0)
    target = faces.panel[np.maximum(np.searchsorted(faces.around_m, hits_m[hits_m >= 0.0]) - 1, 0)]
    count = faces.panel.max() + 1
    seen_m = faces.length_m[face] * weight[face, ray] / _POINTS_PER_FACE
    shared_m = np.bincount(faces.panel[face] * count + target, seen_m, count**2).reshape(count, count)
    # Reciprocity by Sanio (4-29), and rows that add up to one, make the exchange conserve energy.
    shared_m = (shared_m + shared_m.T) / 2
    covered_m = np.bincount(faces.panel, faces.length_m * (1.0 - sky - ground))
    shared_m = shared_m + np.diag(covered_m - shared_m.sum(axis=1))
    panels = shared_m / np.bincount(faces.panel, faces.length_m)[:, None]
    return Views(np.ascontiguousarray((cosine * open_share)[:, :SUN_ANGLES].T), sky, ground, lit_ground, panels)
