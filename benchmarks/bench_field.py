"""A year of the example's temperature field, against scikit-fem with one factorisation.

Both solve the same linear problem. For a bound on the gradient's error, each takes its own fastest mesh, step and
(for scikit-fem) element. Meshing is left out on both sides; assembly and factorisation are included.
"""

from functools import partial
from itertools import product

import numpy as np
import shapely
import skfem
from support import shipped
from thermal_peer import LINEAR, linear_forcing, peer_field
from timing import computed, cpu_seconds, show

from spanlife._base._arrays import Floats
from spanlife._fast.heat._field import FieldModel
from spanlife.bridge.climate._keys import Site
from spanlife.thermal._conduction import Material
from spanlife.thermal._exchange import Forcing, Properties
from spanlife.thermal._forcing import step_forcing
from spanlife.thermal._mesh import build_mesh, joined

CASE = shipped("pariser-strasse")
CONCRETE = joined([shapely.Polygon(part["outline_m"]) for part in CASE["section"]["parts"].values()])
MESHES = {size_m: build_mesh(CONCRETE, 0.08, size_m) for size_m in (0.1, 0.07, 0.05, 0.035, 0.025, 0.018, 0.0125)}
ELEMENTS = {"linear": skfem.ElementTriP1(), "quadratic": skfem.ElementTriP2()}


def weather(days: int, per_hour: int) -> Forcing:
    turn = 2 * np.pi * np.arange(1, 24 * days * per_hour + 1) / per_hour / 24
    return linear_forcing(15 + 7 * np.sin(turn - 0.8), 600 * np.maximum(np.sin(turn), 0) * (1 + 0.3 * np.sin(turn / 5)))


def ours(size_m: float, per_hour: int, days: int) -> Floats:
    return FieldModel(MESHES[size_m], LINEAR, (), per_hour).run(weather(days, per_hour)).gradient_k


def peer(size_m: float, per_hour: int, element: str, days: int) -> Floats:
    return peer_field(MESHES[size_m], weather(days, per_hour), per_hour, (), ELEMENTS[element])[:, 0]


def main() -> None:
    exact = peer(0.025, 12, "quadratic", 20)[-120:]
    sides = {
        "scikit-fem": [partial(peer, *setting) for setting in product(MESHES, (1, 2, 3), ELEMENTS)],
        "spanlife": [partial(ours, *setting) for setting in product(MESHES, (1, 2, 3, 4))],
    }
    errors = {solve: np.abs(solve(20)[-120:] - exact).max() for solves in sides.values() for solve in solves}
    default = next(solve for solve in sides["spanlife"] if solve.args == (0.025, 2))
    for bound_k in (errors[default], 0.1):
        chosen = []
        for solves in sides.values():
            good = [s for s in solves if errors[s] <= bound_k]
            good = sorted(good, key=lambda s: s.args[1] / s.args[0] ** 2 * (4 if "quadratic" in s.args else 1))[:4]
            chosen.append(good[np.argmin(cpu_seconds(*(partial(s, 365) for s in good), repeats=1))])
        seconds = cpu_seconds(*(partial(solve, 365) for solve in chosen), repeats=15)
        for name, solve, taken in zip(sides, chosen, seconds, strict=True):
            text = f"{taken:.3f} s, error {errors[solve]:.3f} K"
            show(f"{name} {solve.args}", text, seconds[0] / taken if name == "spanlife" else None)

    real = step_forcing(computed(CASE, "weather")["weather"], Site(**CASE["site"]).build(), 2)
    model = FieldModel(MESHES[0.025], Properties(Material(2.5, 2.4, 0.65, 0.9), Material(0.7, 2.1, 0.9, 0.9), 0.2))
    peer_s, ours_s = cpu_seconds(partial(peer, 0.025, 2, "linear", 365), partial(model.run, real))
    show("scikit-fem, default mesh and step, linear", f"{peer_s:.3f} s")
    show("spanlife, the same, with all its physics", f"{ours_s:.3f} s", peer_s / ours_s)
