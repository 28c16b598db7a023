"""Records of the stiffening oscillator, against SciPy's solve_ivp at the loosest tolerance that is as accurate."""

import numpy as np
from plain_oscillators import plain_peaks
from support import ROOT
from timing import cpu_seconds, show

from spanlife._base._arrays import Floats
from spanlife.case._load import load_case
from spanlife.studies.first_passage._building import build_model


def main() -> None:
    case, rng = load_case(ROOT / "config" / "cases" / "oscillator-stiffening.yaml"), np.random.default_rng(0)
    model = build_model(case)
    coefficients = model.load.draw(8000, rng)
    model = model.settled(1.5 * coefficients[:64])[0]

    def peer(tolerance: float) -> Floats:
        return np.array([plain_peaks(case, model.load, row, tolerance) for row in coefficients[:12]])

    def error(peaks: Floats) -> float:
        return float(np.sqrt(np.mean((peaks / exact - 1) ** 2)))

    exact = peer(1e-9)
    ours = error(model(coefficients[:12]).peaks_m[:, 0])
    tolerance = next(t for t in 10.0 ** -np.arange(2, 9, 0.5) if error(peer(t)) <= 1.5 * ours)
    peer_s, ours_s = cpu_seconds(lambda: peer(tolerance), lambda: model(coefficients))
    show(
        f"solve_ivp, tolerance {tolerance:.0e}",
        f"{12 / peer_s:.0f} records/s, peaks within {error(peer(tolerance)):.1e}",
    )
    show("spanlife", f"{8000 / ours_s:,.0f} records/s, peaks within {ours:.1e}", 8000 / ours_s * peer_s / 12)
