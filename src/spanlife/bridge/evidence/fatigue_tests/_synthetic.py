"""Synthetic fatigue tests."""

from collections.abc import Iterator

import numpy as np

from spanlife.bridge.evidence._synthetic import Generation, Record
from spanlife.bridge.evidence.fatigue_tests._keys import FatigueTests


def records(tests: FatigueTests | None, given: Generation) -> Iterator[Record]:
    curve = given.bridge.prestressing_steel.sn_curve.build()
    knee_mpa = given.truth.knee_range_mpa
    range_mpa = knee_mpa * np.repeat([2.2, 1.7, 1.3, 1.0, 0.85, 0.75], 5)
    ratio = range_mpa / knee_mpa / np.exp(0.1 * given.rng.standard_normal(len(range_mpa)))
    cycles = curve.knee_cycles * ratio ** -np.where(ratio > 1.0, curve.k1, curve.k2 or 2 * curve.k1 - 1)
    endured = np.minimum(cycles, 5e6).astype(int)
    yield "fatigue_tests", {"range_mpa": range_mpa.round(1), "cycles": endured, "runout": (cycles > 5e6).astype(int)}
