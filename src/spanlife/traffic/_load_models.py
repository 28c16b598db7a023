"""The public vehicles and load models."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from spanlife._base._arguments import within
from spanlife._base._arrays import Floats
from spanlife.traffic._vehicles import FLM3, FLM4
from spanlife.traffic._volume import EN_MIXES


@dataclass(frozen=True, init=False)
class Vehicle:
    """A vehicle as a row of axles.

    Parameters
    ----------
    axle_loads_kn
        The load of each axle from front to rear, with any dynamic allowance.
    axle_gaps_m
        The distance from each axle to the next.

    Examples
    --------
    >>> Vehicle([70, 130], [4.5])
    Vehicle(axle_loads_kn=(70.0, 130.0), axle_gaps_m=(4.5,))
    """

    axle_loads_kn: tuple[float, ...]
    axle_gaps_m: tuple[float, ...]

    def __init__(self, axle_loads_kn: ArrayLike, axle_gaps_m: ArrayLike = ()) -> None:
        loads_kn = within("axle_loads_kn", axle_loads_kn, 0.0, 1000.0).ravel()
        gaps_m = within("axle_gaps_m", axle_gaps_m, 0.3, 30.0).ravel()
        if len(gaps_m) != len(loads_kn) - 1:
            raise ValueError("Give at least one axle, and one value fewer in axle_gaps_m than in axle_loads_kn.")
        object.__setattr__(self, "axle_loads_kn", tuple(loads_kn.tolist()))
        object.__setattr__(self, "axle_gaps_m", tuple(gaps_m.tolist()))


def load_model(
    name: Literal["flm3", "flm4"], mix: Literal["long-distance", "medium-distance", "local"] = "long-distance"
) -> tuple[list[Vehicle], Floats]:
    """Return the lorries of a fatigue load model of EN 1991-2, and their shares of the traffic.

    Parameters
    ----------
    name
        `flm3` is one lorry of 480 kN. `flm4` is a set of five equivalent lorries.
    mix
        The kind of traffic, which sets the shares of `flm4`.

    Returns
    -------
    vehicles : list of Vehicle
    shares : numpy.ndarray
        They add up to 1.

    Notes
    -----
    The loads include the dynamic allowance for a pavement of good quality. The optional second vehicle of `flm3` is
    left out. The lorries of `flm3` need the code's factors λ to give a damage.

    References
    ----------
    EN 1991-2:2003, 4.6.4 and Table 4.7.

    Examples
    --------
    >>> vehicles, shares = load_model("flm4", "local")
    >>> sum(vehicles[2].axle_loads_kn), float(shares[0])
    (490.0, 0.8)
    """
    models = {"flm3": (FLM3,), "flm4": FLM4}
    if name not in models or mix not in EN_MIXES:
        raise ValueError(f"name must be one of {', '.join(models)}, and mix one of {', '.join(EN_MIXES)}.")
    vehicles = [Vehicle(lorry.axle_loads_kn, lorry.axle_gaps_m) for lorry in models[name]]
    return vehicles, np.array(EN_MIXES[mix]) / 100 if name == "flm4" else np.ones(1)
