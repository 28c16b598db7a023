"""The rainflow rules, on a stack of reversals. Each point carries its index in the signal."""

from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife._fast._compile import helper, kernel
from spanlife._fast._simd import WIDTH, any_in_pack, get, negate

BLOCK = 4096  # samples whose reversals stay in the processor's cache
_RUN = WIDTH + 1  # samples that are passed over at once where the signal is smooth


class Points(NamedTuple):
    value: Floats
    at: Integers


class Closed(NamedTuple):
    start: Points
    end: Points
    weight: Floats


class Tip(NamedTuple):
    """The latest sample. It is a reversal only once the signal has turned."""

    value: float
    at: int
    direction: int  # of the way to it: 1 up, -1 down, 0 none yet


NO_TIP = Tip(np.nan, -1, 0)


def new_points(size: int) -> Points:
    return Points(np.empty(size), np.empty(size, np.int64))


def new_closed(size: int) -> Closed:
    return Closed(new_points(size), new_points(size), np.empty(size))


@helper
def _goes_on(signal: Floats, start: int, value: float, direction: int) -> bool:
    """Whether the next _RUN samples are finite and all go the same way as before."""
    step = (get(signal, start + 1) - get(signal, start)) * float(direction)
    ends = (signal[start] - value) * direction > 0.0 and abs(signal[start + WIDTH]) < np.inf
    return ends and not any_in_pack(negate(step > 0.0))


@helper
def _reversals(signal: Floats, first: int, last: int, offset: int, tip: Tip, turns: Points) -> tuple[int, Tip]:
    """Collect the finite reversals in `turns`, without branches on the data, which noise would mispredict."""
    value, index, direction = tip
    reversals = np.uint64(0)
    is_quiet = False
    for start in range(first, last, _RUN):
        end, before = min(start + _RUN, last), reversals
        if is_quiet and end - start == _RUN and _goes_on(signal, start, value, direction):
            value, index = signal[np.uint64(end - 1)], offset + end - 1
            continue
        for i in range(start, end):
            sample = signal[np.uint64(i)]
            if not abs(sample) < np.inf:
                continue
            way = int(sample > value) - int(sample < value)
            turns.value[reversals], turns.at[reversals] = value, index
            reversals += np.uint64((way != 0) & (way != direction))
            direction = way if way != 0 else direction
            value, index = sample, offset + i
        is_quiet = bool(reversals <= before + np.uint64(1))
    return np.int64(reversals), Tip(value, index, direction)  # type: ignore[return-value]


@helper
def _record(out: Closed, at: int, stack: Points, start: int, count: float) -> None:
    row, a, b = np.uint64(at), np.uint64(start), np.uint64(start + 1)
    out.start.value[row], out.start.at[row] = stack.value[a], stack.at[a]
    out.end.value[row], out.end.at[row] = stack.value[b], stack.at[b]
    out.weight[row] = count


@helper
def _close(
    turns: Points, count: int, stack: Points, size: int, out: Closed, closed: int, astm: bool, gate: float
) -> tuple[int, int]:
    """Push reversals on the stack, and record each range as a cycle whose neighbours are no smaller.

    By ASTM E1049, 5.4.4, the oldest range leaves as half a cycle once the next is no smaller.
    """
    for k in range(count):
        new = turns.value[np.uint64(k)]
        while size >= 2:
            older, newer = stack.value[np.uint64(size - 2)], stack.value[np.uint64(size - 1)]
            inner = abs(newer - older)
            if abs(new - newer) < inner:
                break
            if size > 2 and abs(older - stack.value[np.uint64(size - 3)]) >= inner:
                _record(out, closed, stack, size - 2, 1.0)
                size -= 2
            elif astm:
                _record(out, closed, stack, 0, 0.5)
                stack.value[0], stack.at[0] = stack.value[1], stack.at[1]
                size = 1
            else:
                break
            closed += inner >= gate
        stack.value[np.uint64(size)], stack.at[np.uint64(size)] = new, turns.at[np.uint64(k)]
        size += 1
    return size, closed


@kernel
def advance(
    signal: Floats,
    first: int,
    last: int,
    offset: int,
    tip: Tip,
    turns: Points,
    stack: Points,
    size: int,
    out: Closed,
    closed: int,
    astm: bool,
    gate: float,
    final: bool,
) -> tuple[Tip, int, int]:
    """Count signal[first:last], and return the new tip, the stack's size and the number of cycles in `out`."""
    for start in range(first, max(last, first + 1), BLOCK):
        count, tip = _reversals(signal, start, min(start + BLOCK, last), offset, tip, turns)
        if final and start + BLOCK >= last and tip.at >= 0:
            turns.value[count], turns.at[count] = tip.value, tip.at
            count += 1
        size, closed = _close(turns, count, stack, size, out, closed, astm, gate)
    return tip, size, closed


@kernel
def count_each(
    signal: Floats,
    starts: Integers,
    turns: Points,
    stack: Points,
    out: Closed,
    gate: float,
    residue: Integers,
    ends: Integers,
) -> None:
    """Count stretches of a signal apart from one another, by the four-point rule.

    `residue` takes the indices that are left; ends[stretch] the cycles and the residue up to its end.
    """
    closed, left = 0, 0
    for stretch in range(len(starts) - 1):
        first, last = starts[stretch], starts[stretch + 1]
        _, size, closed = advance(
            signal, first, last, 0, Tip(np.nan, -1, 0), turns, stack, 0, out, closed, False, gate, True
        )
        for k in range(size):
            residue[left + k] = stack.at[k]
        left += size
        ends[stretch, 0], ends[stretch, 1] = closed, left
