"""The fatigue life from the damage of each year, written plainly. `_fast/life/` has the compiled form."""

import numpy as np
from numpy.typing import ArrayLike

from spanlife._base._arguments import rising, within


def fatigue_life(service_years: ArrayLike, damage: ArrayLike, miner_limit: float = 1.0) -> float:
    """Find the time at which Miner's sum reaches its limit.

    Parameters
    ----------
    service_years
        The rising ends of the periods into which the service life is cut. The first period starts at 0.
    damage
        The damage that is done within each period: not the cumulative sum.
    miner_limit
        The damage at which the steel fails.

    Returns
    -------
    float
        The life in years. It is infinite if the limit is not reached and the last period does no damage.

    Notes
    -----
    Damage grows evenly within each period. A life beyond the last period is extrapolated at that period's rate. It is
    then too long if the traffic or the losses go on growing.

    References
    ----------
    Miner (1945), "Cumulative damage in fatigue", Journal of Applied Mechanics 12. Sanio's dissertation, (4-62).

    Examples
    --------
    >>> fatigue_life([10, 20], [0.5, 1.0])
    15.0
    """
    within("service_years, counted from the opening,", service_years, 0.0, 1000.0)
    edges_years = rising("service_years, which start after 0,", np.append(0.0, service_years))
    in_period = np.atleast_1d(within("damage", damage, 0.0))
    within("miner_limit", miner_limit, 0.01, 10.0)
    if in_period.shape != edges_years[1:].shape:
        raise ValueError("Give one value in damage for each in service_years.")
    at_edges = np.append(0.0, np.cumsum(in_period))
    period = min(int(np.searchsorted(at_edges, miner_limit)), len(in_period)) - 1
    per_year = in_period[period] / np.diff(edges_years)[period]
    return float(edges_years[period] + (miner_limit - at_edges[period]) / per_year) if per_year else np.inf
