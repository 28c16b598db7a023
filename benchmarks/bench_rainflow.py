"""Rainflow counting of 1e7 samples, against pyLife's four-point detector.

pyLife records only the two values of each cycle here, its fastest way; spanlife also records their indices.
"""

import numpy as np
from pylife.stress import rainflow
from scipy.ndimage import gaussian_filter1d
from timing import cpu_seconds, show

from spanlife._base._arrays import Floats
from spanlife.fatigue import count_cycles


def peer(signal: Floats) -> Floats:
    recorder = rainflow.FourPointDetector(recorder=rainflow.LoopValueRecorder()).process(signal).recorder
    return recorder.values_from


def main() -> None:
    noise = np.random.default_rng(0).normal(0, 30, 10**7)
    for name, signal in (("noise", noise), ("smooth", gaussian_filter1d(noise, 20))):
        found = count_cycles(signal, method="four-point")
        same = np.array_equal(found.start[found.count == 1], peer(signal))
        peer_s, ours_s = cpu_seconds(
            lambda s=signal: peer(s), lambda s=signal: count_cycles(s, method="four-point"), repeats=7
        )
        show(f"pyLife, {name}", f"{10 / peer_s:.0f} million samples/s")
        show(
            f"spanlife, {name}",
            f"{10 / ours_s:.0f} million samples/s, {'the same' if same else 'OTHER'} cycles",
            peer_s / ours_s,
        )
