"""Keep a few thousand of millions of cycles, so that they do the same damage on any likely stress curve.

Each cycle is kept with a chance in proportion to its importance, and its count is divided by that chance
(Horvitz and Thompson, 1952). So nothing is binned, the damage is unbiased, and the worst cycles all stay.
"""

import numpy as np

from spanlife._arrays import Floats, Integers


def thin(
    low: Floats, high: Floats, count: Floats, keep: int, rng: np.random.Generator, *, in_order: bool = False
) -> tuple[Integers, Floats]:
    """The cycles kept, and their new counts. `low` and `high` are in units of a heavy lorry's range.

    `in_order` saves the sorting, for a first round that keeps many."""
    if len(count) <= keep:
        return np.arange(len(count)), count
    chance = _importance(low, high, count)
    for _ in range(6):  # what the certain cycles do not use goes to the others
        certain = chance >= 1.0
        chance = np.minimum(chance * ((keep - certain.sum()) / max(chance.sum() - certain.sum(), 1e-300)), 1.0)
        chance[certain] = 1.0
    order = np.arange(len(count))
    if not in_order:  # drawing evenly along like cycles leaves far less noise
        band = np.floor(12.0 * high)
        order = np.argsort(1000.0 * band + (high - low) * (1.0 - 2.0 * (band % 2)), kind="stable")
    chosen = order[np.flatnonzero(np.diff(np.floor(np.cumsum(np.append(rng.random(), chance[order])))))]
    return chosen, count[chosen] / chance[chosen]


def _importance(low: Floats, high: Floats, count: Floats) -> Floats:
    """The mean share of the damage over eight joints: closed with a steep or a flat S-N curve, and opening
    at the bottom or at the top, often, rarely or only under the very worst cycles."""
    size = high - low
    cubed = count * size * size * size
    fourth = cubed * size
    shares = [cubed, fourth * (size * size) ** 2]
    for depth in (high - high.max(), low.min() - low):
        often = np.exp(4.0 * np.maximum(depth, -15.0))
        rarely = often * often * often
        shares += [fourth * often, fourth * rarely, fourth * rarely * rarely * rarely]
    return sum((share * (1.0 / max(share.sum(), 1e-300)) for share in shares), np.zeros(len(count))) / (len(shares) + 1)
