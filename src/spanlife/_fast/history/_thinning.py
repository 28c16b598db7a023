"""Keep a few thousand of millions of cycles, so that they do the same damage on any likely stress curve.

Each cycle is kept with a chance in proportion to its importance, and its count is divided by that chance
(Horvitz and Thompson, 1952). So nothing is binned, the damage is unbiased, and the worst cycles all stay.
"""

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife._fast._compile import helper, kernel
from spanlife._fast._simd import WIDTH, Pack, get, greatest, least, pack, pack_array, power, put


def thin(
    low: Floats, high: Floats, count: Floats, keep: int, rng: np.random.Generator, *, in_order: bool = False
) -> tuple[Integers, Floats]:
    """The cycles kept, and their new counts. `low` and `high` are in units of a heavy lorry's range.

    `in_order` saves the sorting, for a first round that keeps many."""
    if len(count) <= keep:
        return np.arange(len(count)), count
    importance = _importance(low, high, count)
    total, scale, before = importance.sum(), 1.0, -1
    for _ in range(6):  # what the certain cycles do not use goes to the others
        certain = importance[importance >= 1.0 / scale]
        if len(certain) in (before, keep):
            break
        scale, before = (keep - len(certain)) / max(total - certain.sum(), 1e-12 * total, 1e-290), len(certain)
    chance = np.minimum(scale * importance, 1.0)
    if in_order:
        chosen = _evenly(chance, rng)
    else:  # drawing evenly along like cycles leaves far less noise
        band = np.floor(12.0 * high)
        order = np.argsort(1000.0 * band + (high - low) * (1.0 - 4.0 * (band / 2 - np.floor(band / 2))), kind="stable")
        chosen = order[_evenly(chance[order], rng)]
    return chosen, count[chosen] / chance[chosen]


def _evenly(chance: Floats, rng: np.random.Generator) -> Integers:
    """Draw one cycle wherever the sum of the chances passes a whole number, from a random start."""
    summed, start = np.cumsum(chance), 1.0 - rng.random()
    return np.searchsorted(summed, np.arange(start, summed[-1]))


def _importance(low: Floats, high: Floats, count: Floats) -> Floats:
    """The mean share of the damage over eight joints: closed with a steep or a flat S-N curve, and opening
    at the bottom or at the top, often, rarely or only under the very worst cycles."""
    cycles, sums = np.zeros((4, len(count) + -len(count) % WIDTH)), pack_array(8)
    cycles[0, : len(count)], cycles[1, : len(count)], cycles[2, : len(count)] = low, high, count
    reach = float(low.min()), float(high.max())
    _weigh(cycles, *reach, np.zeros(8), sums)  # the first pass finds each joint's whole damage
    _weigh(cycles, *reach, 1.0 / (9.0 * np.maximum(sums.sum(axis=1), 1e-300)), sums)
    return cycles[3, : len(count)]


@kernel
def _weigh(cycles: Floats, lowest: float, highest: float, weights: Floats, sums: Floats) -> None:
    """Add each joint's damage to `sums`. `cycles` holds low, high and count, and gets their weighted sum."""
    for first in range(0, cycles.shape[1], WIDTH):
        low, high = get(cycles, (0, first)), get(cycles, (1, first))
        size = high - low
        cubed = get(cycles, (2, first)) * size * size * size
        fourth = cubed * size
        total = _added(cubed, 0, weights, sums) + _added(fourth * size * size * size * size, 1, weights, sums)
        for side, depth in enumerate((high - highest, lowest - low)):
            often = power(pack(np.e), 4.0 * least(greatest(depth, -15.0), 0.0))
            rarely = often * often * often
            for n, share in enumerate((often, rarely, rarely * rarely * rarely)):
                total += _added(fourth * share, 2 + 3 * side + n, weights, sums)
        put(cycles, (3, first), total)


@helper
def _added(damage: Pack, joint: int, weights: Floats, sums: Floats) -> Pack:
    put(sums, joint, get(sums, joint) + damage)
    return weights[joint] * damage
