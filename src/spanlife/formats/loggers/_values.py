"""Values of a logger that are not readings: the makers' codes, and single outliers."""

from collections.abc import Sequence

import numpy as np

from spanlife._base._arrays import Booleans, Floats, Integers
from spanlife._base._message import Message
from spanlife.formats._options import Options
from spanlife.formats.loggers._findings import Findings
from spanlife.formats.loggers._messages import Say

CATMAN_OVERFLOW = -1e6
# Campbell's CR3000 manual, table 115: NAN and INF as FP2 and UINT2; then as Long and UINT4, also if stored as IEEE4.
TOA5_CODES = (-7999.0, 7999.0, 65535.0)
_LONG_CODES = (-(2.0**31), 2.0**31 - 1, 2.0**31, 2.0**32 - 1, -2.147484e9, 2.147484e9)
# No gauge reads these. The suspect ones might be real, and are only pointed out.
_CODES = (-9999.0, -9999.9, -99999.0, -999999.0, CATMAN_OVERFLOW, *_LONG_CODES)
_SUSPECT = (999.0, 999.9, 999.99, 6999.0, 7999.0, 9999.0, 9999.9, 32767.0, 32768.0, 65535.0, 99999.0, 999999.0)
_OVERFLOW = 1e18
_FAR = 10.0  # times the next smaller magnitude, which no signal reaches without values in between
_BLOCK, _BLOCKS_KEPT, _MOST_LONE = 1024, 24, 10


def beyond_a_leap(values: Floats, known: float = 0.0) -> Booleans:
    """Mark values of 5,000 or more that are over ten times the next smaller one, or the `known` magnitude."""
    size = np.abs(values, dtype=float)
    sizes = np.unique(np.append(size[np.isfinite(size)], known or []))
    leaps = sizes[1:][(sizes[1:] > _FAR * sizes[:-1]) & (sizes[1:] >= 5e3)]
    return size >= leaps.min(initial=np.inf)


class ChannelValues:
    """One channel, piece by piece: its codes become gaps, and what stands out is entered among the findings."""

    def __init__(self, name: str, options: Options, findings: Findings) -> None:
        self._name, self._options, self._findings = name, options, findings
        self._greatest = 0.0  # magnitude so far
        self._extremes: list[tuple[float, int]] = []  # the least and the greatest value, with their places
        self._waiting: tuple[Floats, Integers] = np.zeros(0), np.zeros(0, int)
        self._widest: list[tuple[float, Floats, Integers]] = []  # blocks, by their range
        self._type: type[np.floating] = np.float64

    def valid(self, raw: np.ndarray, places: Integers, codes: Sequence[float] = ()) -> Floats:
        """Return the values as floats, with NaN for codes. `codes` are those of the file's own format."""
        self._type = np.float32 if raw.dtype == np.float32 else np.float64
        values = np.asarray(raw, float)
        low, high = np.fmin.reduce(values, initial=np.inf), np.fmax.reduce(values, initial=-np.inf)
        with np.errstate(over="ignore"):
            known = np.array([*_CODES, *codes, *self._options.invalid], self._type).astype(float)
        if ((low <= known) & (known <= high)).any() or max(-low, high) >= _OVERFLOW:
            values = np.where(np.isin(values, known) | (np.abs(values) >= _OVERFLOW), np.nan, values)
        if max(-low, high) > max(5e3, _FAR * self._greatest):
            values = np.where(self._made_of_codes(values, raw.dtype, known), np.nan, values)
        is_gap = np.isnan(values)
        self._findings.add(Say.missing(channel=self._name), places[is_gap], "gap")
        self._look_at(*((values[~is_gap], places[~is_gap]) if is_gap.any() else (values, places)))
        return values

    def _made_of_codes(self, values: Floats, dtype: np.dtype, codes: Floats) -> Booleans:
        """Mark what only its distance shows to be a code: a sum or a mean of codes, or the end of an integer type."""
        marked = beyond_a_leap(values, self._greatest)
        far, usual = values[marked], np.fmax.reduce(np.abs(values[~marked]), initial=self._greatest)
        ends = [np.iinfo(dtype).min, np.iinfo(dtype).max] if dtype.kind in "iu" else []
        is_code = np.isin(far, [*ends, *np.outer(codes[np.abs(codes) > 5e3], range(2, 17)).flat])
        for channels in range(1, 5):  # catman computes with its code as with any reading
            step = CATMAN_OVERFLOW / channels
            is_code |= (np.abs(far - step * np.round(far / step)) <= min(2 * usual, 1e4)) & (np.abs(far) > 2e5)
        marked[marked] = is_code
        return marked | np.isin(values, CATMAN_OVERFLOW * np.arange(2, 17))

    def _look_at(self, values: Floats, places: Integers) -> None:
        if len(values):
            ends = [*self._extremes, *((float(values[i]), int(places[i])) for i in (values.argmin(), values.argmax()))]
            self._extremes = [min(ends), max(ends, key=lambda end: end[0])]
            self._greatest = max(abs(value) for value, _ in ends)
        values, places = np.append(self._waiting[0], values), np.append(self._waiting[1], places)
        size = max(len(values) // _BLOCK - 1, 0) * _BLOCK  # so that the last block is never a short one
        blocks, at = values[:size].reshape(-1, _BLOCK), places[:size].reshape(-1, _BLOCK)
        ranges = np.ptp(blocks, axis=1)
        widest = np.argsort(-ranges, kind="stable")[:_BLOCKS_KEPT]
        self._widest += [(ranges[i], blocks[i].copy(), at[i].copy()) for i in widest]
        self._widest = sorted(self._widest, key=lambda block: -block[0])[:_BLOCKS_KEPT]
        self._waiting = values[size:].copy(), places[size:].copy()

    def finish(self) -> None:
        """Enter the lone values, and the extremes that look like codes."""
        blocks = [(values, places) for _, values, places in self._widest]
        halves = 1 + (len(self._waiting[0]) > _BLOCK)
        blocks += zip(*(np.array_split(column, halves) for column in self._waiting), strict=True)
        rests = [(values, places, *_rest(values)) for values, places in blocks if len(values)]
        reach = 1.5 * max((high - low for *_, low, high in rests), default=0.0)
        lone = sorted(
            (int(places[i]), float(values[i]), low, high)
            for values, places, low, high in rests
            for i in np.flatnonzero((values < low - reach) | (values > high + reach))
        )
        if lone:
            _, value, low, high = lone[0]
            say = Say.outliers if len(lone) > 1 else Say.outlier
            finding = say(channel=self._name, value=self._digits(value), low=low, high=high, remedy=self._remedy(value))
            self._findings.add(finding, [place for place, *_ in lone], "lone")
        for value, place in dict(self._extremes).items():
            if self._type(abs(value)) in np.array(_SUSPECT, self._type):
                finding = Say.suspect_code(channel=self._name, value=self._digits(value), remedy=self._remedy(value))
                self._findings.add(finding, place)

    def _digits(self, value: float) -> str:
        return np.format_float_positional(self._type(value), trim="-")

    def _remedy(self, value: float) -> Message:
        say = Say.add_flag if self._options.are_flags else Say.add_key
        return say(value=self._digits(value))


def _rest(values: Floats) -> tuple[float, float]:
    """The bounds of a block without the few values that lie further from the others than these span."""
    ordered, few = np.sort(values), min(_MOST_LONE, (len(values) + 2) // 10)
    bounds = []
    for side in (ordered, ordered[::-1]):
        is_leap = np.abs(np.diff(side[: few + 1])) > np.abs(side[1 : few + 1] - side[-1 - few])
        bounds.append(float(side[np.flatnonzero(is_leap).max(initial=-1) + 1]))
    return bounds[0], bounds[1]
