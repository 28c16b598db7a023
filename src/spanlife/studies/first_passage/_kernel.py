"""Masses and a structure's points in a plane, joined by elements and shaken by the ground: classical Runge-Kutta,
WIDTH records at once.

The state holds x, y and their rates for each mass, each point and the ground; then for each element its deformation r
and its internal displacement q, both as [x, y]; then each mode's coordinate and its rate. Displacements are relative
to the ground.
"""

from typing import NamedTuple

from spanlife._base._arrays import Floats, Integers
from spanlife._fast._compile import helper, kernel
from spanlife._fast._simd import absolute, get, greatest, pack, put, sqrt, where


class Arrays(NamedTuple):
    per_kg: Floats  # of each mass; then 1 for each point, whose rates thus first collect its forces
    shaking: Floats  # the direction of the ground's motion
    ends: Integers  # [element, 2]; the ground comes after the masses and points
    axes: Floats  # [element, 2, 2]: the projection on its axis, or the identity for a planar one
    stiffness: Floats
    damping: Floats
    knee_m: Floats  # x1 or q_y
    second_stiffness: Floats  # k1 of a bilinear element; else the same as the first
    plastic_m: Floats  # q_p of a hysteretic element; else zero
    residual: Floats  # alpha
    softness: Floats  # its stiffness over that of a spring in series


class ModeArrays(NamedTuple):
    stiffness: Floats  # ω²
    damping: Floats  # 2ζω
    participation: Floats
    shapes: Floats  # [point, 2, mode]


@helper
def _rates(a: Arrays, state: Floats, ground: object, rates: Floats) -> None:
    masses = len(a.per_kg)
    for m in range(masses):
        for d in range(2):
            put(rates, 4 * m + d, get(state, 4 * m + 2 + d))
            put(rates, 4 * m + 2 + d, -a.shaking[d] * ground)
    for e in range(len(a.ends)):
        i, j, slot = 4 * a.ends[e, 0] + 2, 4 * a.ends[e, 1] + 2, 4 * (masses + 1 + e)
        ux, uy = get(state, j) - get(state, i), get(state, j + 1) - get(state, i + 1)
        vx, vy = a.axes[e, 0, 0] * ux + a.axes[e, 0, 1] * uy, a.axes[e, 1, 0] * ux + a.axes[e, 1, 1] * uy
        rx, ry, k, series = get(state, slot), get(state, slot + 1), a.stiffness[e], 1.0 / (1.0 + a.softness[e])
        drx, dry = series * vx, series * vy
        if a.plastic_m[e] > 0.0:  # (4.4) and (C.1) to (C.8): hysteretic along q, elastic across it
            qx, qy, alpha = get(state, slot + 2), get(state, slot + 3), a.residual[e]
            size = greatest(sqrt(qx * qx + qy * qy), a.knee_m[e])
            nx, ny = qx / size, qy / size
            outward = greatest(nx * vx + ny * vy, 0.0)
            h = (a.plastic_m[e] - size) * (1.0 / (a.plastic_m[e] - a.knee_m[e]))
            slipping = outward / (1.0 + a.softness[e] * (alpha + (1.0 - alpha) * greatest(h, 0.0)))
            drx, dry = drx + (slipping - series * outward) * nx, dry + (slipping - series * outward) * ny
            put(rates, slot + 2, drx + (h - 1.0) * slipping * nx)
            put(rates, slot + 3, dry + (h - 1.0) * slipping * ny)
            fx, fy = k * (alpha * rx + (1.0 - alpha) * qx), k * (alpha * ry + (1.0 - alpha) * qy)
        else:
            size = greatest(sqrt(rx * rx + ry * ry), a.knee_m[e])
            secant = a.second_stiffness[e] + (k - a.second_stiffness[e]) * a.knee_m[e] / size
            fx, fy = secant * rx, secant * ry
        put(rates, slot, drx)
        put(rates, slot + 1, dry)
        fx, fy = fx + a.damping[e] * vx, fy + a.damping[e] * vy
        for end, sign in ((a.ends[e, 0], 1.0), (a.ends[e, 1], -1.0)):
            if end < masses:
                put(rates, 4 * end + 2, get(rates, 4 * end + 2) + sign * a.per_kg[end] * fx)
                put(rates, 4 * end + 3, get(rates, 4 * end + 3) + sign * a.per_kg[end] * fy)


@helper
def _modal_rates(a: Arrays, modes: ModeArrays, state: Floats, ground: object, rates: Floats) -> None:
    """Let the forces at the points drive the modes, and then replace those forces by the points' accelerations."""
    points, _, count = modes.shapes.shape
    first_point, first_mode = 4 * (len(a.per_kg) - points) + 2, len(state) - 2 * count
    for n in range(count):
        slot = first_mode + 2 * n
        speed = get(state, slot + 1)
        put(rates, slot, speed)
        resisted = modes.stiffness[n] * get(state, slot) + modes.damping[n] * speed
        put(rates, slot + 1, -modes.participation[n] * ground - resisted)
    for p in range(points):
        for d in range(2):
            force = get(rates, first_point + 4 * p + d) + a.shaking[d] * ground  # a point has no inertia of its own
            for n in range(count):
                slot = first_mode + 2 * n + 1
                put(rates, slot, get(rates, slot) + modes.shapes[p, d, n] * force)
    for p in range(points):
        for d in range(2):
            acceleration = pack(0.0)
            for n in range(count):
                acceleration += modes.shapes[p, d, n] * get(rates, first_mode + 2 * n + 1)
            put(rates, first_point + 4 * p + d, acceleration)


@kernel
def integrate(
    a: Arrays,
    modes: ModeArrays | None,
    ground: Floats,
    step_s: float,
    watched: Floats,
    first_peak: int,
    peak_every: int,
    two_sided: bool,
    work: Floats,
    peaks: Floats,
    samples: Floats,
) -> None:
    """Integrate two periods from rest. `ground` is [group, half step, record in the pack]; `watched` maps the state to
    the responses. `peaks` are sought from the step `first_peak` on; `samples` are of the second period."""
    state, trial, rates, total = work[0], work[1], work[2], work[3]
    points, size = ground.shape[1], len(state)
    steps = points // 2
    every = steps // samples.shape[2]
    for group in range(len(ground)):
        for s in range(size):
            put(state, s, pack(0.0))
            put(trial, s, pack(0.0))
        for step in range(2 * steps):
            start = 2 * (step - steps * (step >= steps))
            for stage in range(4):
                at = start + (stage + 1) // 2
                shaken = get(ground, (group, at * (at < points)))
                _rates(a, trial, shaken, rates)
                if modes is not None:  # settled when compiling, so plain masses pay nothing for it
                    _modal_rates(a, modes, trial, shaken, rates)
                weight, ahead = step_s / (6.0 if stage in (0, 3) else 3.0), step_s * (1.0 if stage == 2 else 0.5)
                for s in range(size):
                    rate = get(rates, s)
                    summed = get(total if stage else state, s) + weight * rate
                    put(total if stage < 3 else state, s, summed)
                    put(trial, s, get(state, s) + ahead * rate if stage < 3 else summed)
            if step >= first_peak and (step + 1) % peak_every == 0:
                for r in range(len(watched)):
                    y = pack(0.0)
                    for s in range(size):
                        if watched[r, s] != 0.0:
                            y += watched[r, s] * get(state, s)
                    if step >= steps and (step + 1) % every == 0:
                        put(samples, (group, r, (step - steps) // every), y)
                    y = absolute(y) if two_sided else y
                    put(peaks, (group, r), where(get(peaks, (group, r)) >= y, get(peaks, (group, r)), y))
