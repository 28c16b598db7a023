"""The risk of ten minutes by two methods: as a train of single gusts, and in full turbulence."""

import numpy as np
import pandas as pd

from spanlife.report._notes import Notes
from spanlife.studies.crosswind import _risk
from spanlife.studies.crosswind._case import CrosswindCase
from spanlife.studies.crosswind._messages import Say
from spanlife.studies.crosswind._route import KEYS, best_estimates
from spanlife.studies.crosswind._scenario import RECORD_S
from spanlife.studies.crosswind._wind import Terrain


def ten_minutes_table(case: CrosswindCase, curves: pd.DataFrame, notes: Notes) -> pd.DataFrame:
    """Set Wetzel's (6.9) beside the share of records that fail, as Table 6.2 does, with no tunnel's exit."""
    if not {"embankment", "full-turbulence"} <= set(case.scenarios):
        return pd.DataFrame()
    best = best_estimates(curves)
    gust, records = (best[best["scenario"] == name] for name in ("embankment", "full-turbulence"))
    both = gust.merge(records, on=KEYS[1:], suffixes=("_gust", "_records"))
    terrain = Terrain(case.wind.height_m, case.wind.roughness_m)
    both_ways = not case.risk or case.risk.gusts != "upward"
    gusts = RECORD_S * _risk.gust_rate_per_s(terrain, both["wind_speed_m_s"].to_numpy(), both_ways=both_ways)
    from_gusts = _risk.over_time(both["failure_probability_gust"].to_numpy(), gusts)
    table = both[KEYS[1:]].assign(
        from_gusts=from_gusts,
        from_gusts_error=(1.0 - from_gusts) * gusts * both["standard_error_gust"],
        in_turbulence=both["failure_probability_records"],
        in_turbulence_error=both["standard_error_records"],
    )
    error = np.hypot(table["in_turbulence_error"], 2.0 * table["from_gusts_error"])
    too_low = table["in_turbulence"] - 2.0 * table["from_gusts"] > 2.0 * error
    if too_low.any():
        notes.add(Say.gusts_unsafe(count=too_low.sum(), points=len(table)))
    return table
