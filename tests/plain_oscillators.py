"""One mass on one element, written out as in Bayer (1999), and integrated by SciPy."""

import numpy as np
from scipy.integrate import solve_ivp


def plain_peaks(case, load, coefficients, tolerance):
    (mass,), (e,) = case.masses_kg.values(), case.elements.values()
    k, alpha, frequencies = e.stiffness_n_m, e.residual_share, load.frequencies_rad_s
    cosines, sines = coefficients.reshape(2, -1) * load.deviations
    amplitudes, phases = np.hypot(cosines, sines), np.arctan2(sines, cosines)

    def rates(t, state):
        (r, v, q), h = state, 1.0
        if e.kind == "bilinear":
            force = k * r + (e.second_stiffness_n_m - k) * np.sign(r) * max(abs(r) - e.knee_m, 0.0)
        else:
            force = alpha * k * r + (1 - alpha) * k * q
            h = 1.0 if abs(q) < e.knee_m or v * q <= 0 else (e.plastic_m - abs(q)) / (e.plastic_m - e.knee_m)
        speed = v / (1 + k * (alpha + (1 - alpha) * max(h, 0.0)) / (e.series_stiffness_n_m or np.inf))
        return speed, -amplitudes @ np.cos(frequencies * t - phases) - (e.damping_kg_s * v + force) / mass, h * speed

    times = load.period_s * np.linspace(case.window == "second-period", 2, 4001)
    return solve_ivp(rates, (0, times[-1]), [0, 0, 0], t_eval=times, rtol=tolerance, atol=0.01 * tolerance).y[0].max()
