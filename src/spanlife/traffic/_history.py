"""Lorries and their moments, written plainly. `_fast/history/` has the compiled form, for millions of lorries."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from spanlife._base._arguments import rising, rows, within
from spanlife._base._arrays import Floats
from spanlife.traffic._fleet import Fleet, model_axles
from spanlife.traffic._load_models import Vehicle
from spanlife.traffic._stream import Lane, Road, generate


def crossing_moments(vehicle: Vehicle, positions_m: ArrayLike, ordinates_m: ArrayLike) -> pd.DataFrame:
    """Compute the moment at a joint while one vehicle drives over the bridge, towards +x.

    Parameters
    ----------
    vehicle
        The axles.
    positions_m, ordinates_m
        The influence line of the joint, in kNm per kN at rising positions. It is straight between its points, and
        zero outside them. Multiply it by any transverse factor. For the other direction, mirror it.

    Returns
    -------
    pandas.DataFrame
        `front_m`, the place of the front axle, and `moment_knm`. There is a row wherever an axle passes a point of
        the line. So the moment is straight between the rows, and no peak is missed.

    Notes
    -----
    The loads are static: the bridge does not vibrate.

    References
    ----------
    Sanio's dissertation, (4-6).

    Examples
    --------
    >>> moments = crossing_moments(Vehicle([100, 100], [4]), [0, 10, 20], [0, 5, 0])
    >>> float(moments["moment_knm"].max())  # 100·5 + 100·3
    800.0
    """
    line_m = rising("positions_m", positions_m)
    ordinates = within("ordinates_m", ordinates_m, -1000.0, 1000.0)
    if ordinates.shape != line_m.shape:
        raise ValueError("Give one value in ordinates_m for each in positions_m.")
    # Just outside its ends the line is zero, also where its table ends on another value.
    line_m = np.concatenate([[line_m[0] - 1e-6], line_m, [line_m[-1] + 1e-6]])
    ordinates = np.pad(ordinates, 1)
    behind_front_m = np.cumsum([0.0, *vehicle.axle_gaps_m])
    front_m = np.unique(line_m[:, None] + behind_front_m)
    axles_m = front_m[:, None] - behind_front_m
    moment_knm = np.interp(axles_m, line_m, ordinates) @ vehicle.axle_loads_kn
    return pd.DataFrame({"front_m": front_m, "moment_knm": moment_knm})


def lorry_stream(
    vehicles: Sequence[Vehicle],
    shares: ArrayLike,
    lorries_per_year: float,
    hours: int,
    *,
    speed_km_h: float = 80.0,
    least_gap_m: float = 30.0,
    seed: int = 1,
) -> pd.DataFrame:
    """Draw the lorries of one lane in free flow.

    Parameters
    ----------
    vehicles, shares
        The types of lorry and their shares of the traffic, as `load_model` returns them.
    lorries_per_year
        The volume of the lane. The flow is the same in all hours.
    hours
        The length of the stream.
    speed_km_h
        The speed of all lorries.
    least_gap_m
        The least distance from a lorry's last axle to the next lorry's first one.
    seed
        The same seed gives the same lorries.

    Returns
    -------
    pandas.DataFrame
        A row for each lorry: `time_s` at which its front axle is at x = 0, `vehicle` as an index into `vehicles`,
        and `speed_m_s`.

    Notes
    -----
    The headways are shifted exponential. That holds for free flow, so a volume that fills over 85 % of the lane is
    refused. Cars are left out, since they do no damage. A case can also have profiles, platoons and jams.

    References
    ----------
    Cowan (1975), "Useful headway models", Transportation Research 9, model M2.

    Examples
    --------
    >>> len(lorry_stream(*load_model("flm4"), lorries_per_year=876_000, hours=24))
    2400
    """
    mix = within("shares", shares, 0.0, 1.0)
    if mix.shape != (len(vehicles),) or abs(mix.sum() - 1.0) > 0.005:
        raise ValueError("Give one share for each vehicle. The shares must add up to 1.")
    within("hours", hours, 1, 1e6)
    within("speed_km_h", speed_km_h, 1.0, 150.0)
    within("least_gap_m", least_gap_m, 1.0, 500.0)
    fleet = Fleet(*model_axles(vehicles), lorry=np.arange(len(vehicles)), types=len(vehicles))
    road = Road((Lane(speed_m_s=speed_km_h / 3.6),), length_m=0.0, least_gap_m=least_gap_m)
    within("lorries_per_year", lorries_per_year, 0.0, road.capacity_per_year(fleet, peak_flow=1.0))
    stream = generate(road, fleet, mix / mix.sum(), lorries_per_year, np.ones(hours), 0, np.random.default_rng(seed))
    return pd.DataFrame({"time_s": stream.time_s, "vehicle": stream.pattern, "speed_m_s": stream.speed_m_s})


def moment_history(
    stream: ArrayLike, vehicles: Sequence[Vehicle], positions_m: ArrayLike, ordinates_m: ArrayLike, times_s: ArrayLike
) -> Floats:
    """Compute the moment at a joint under a stream of vehicles, which may be drawn or recorded.

    Parameters
    ----------
    stream
        Rows of [time_s, vehicle, speed_m_s], or a DataFrame with these columns, as `lorry_stream` returns it.
    vehicles
        The axles that the column `vehicle` points to. For recorded traffic, give one for each row.
    positions_m, ordinates_m
        The influence line of the joint, as for `crossing_moments`.
    times_s
        The rising times at which the moment is wanted.

    Returns
    -------
    numpy.ndarray
        The moment in kNm at each time. The histories of several lanes can be added.

    Notes
    -----
    Each vehicle keeps its speed. A peak between two times is missed, so let a vehicle move about 0.2 m from one time
    to the next.

    References
    ----------
    Sanio's dissertation, (4-6).

    Examples
    --------
    >>> two_lorries = [[0.0, 0, 10.0], [0.5, 0, 10.0]]
    >>> moment_history(two_lorries, [Vehicle([100])], [0, 10, 20], [0, 5, 0], [1.0, 2.0]).tolist()
    [750.0, 250.0]
    """
    times = rising("times_s", times_s)
    entry_s, numbers, speed_m_s = rows("stream", stream, ("time_s", "vehicle", "speed_m_s")).T
    within("vehicle", numbers, 0, len(vehicles) - 1)
    within("speed_m_s", speed_m_s, 0.01, 70.0)
    moment_knm = np.zeros(len(times))
    for number in np.unique(numbers):
        front_m, alone_knm = crossing_moments(vehicles[int(number)], positions_m, ordinates_m).to_numpy().T
        for start_s, speed in zip(entry_s[numbers == number], speed_m_s[numbers == number], strict=True):
            at_s = start_s + front_m / speed
            on_bridge = slice(*np.searchsorted(times, at_s[[0, -1]]))
            moment_knm[on_bridge] += np.interp(times[on_bridge], at_s, alone_knm)
    return moment_knm
