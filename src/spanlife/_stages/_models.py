"""The life model's inputs, rebuilt from the tables of earlier stages."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from spanlife._stages._job import Tables
from spanlife.case._bridge import Bridge
from spanlife.fatigue._cycles import Cycles
from spanlife.fatigue._joint import Joint
from spanlife.structure._girder import InfluenceLine


def rows_of(table: pd.DataFrame, joint: str) -> pd.DataFrame:
    return table[table["joint"] == joint]


def joint_from(bridge: Bridge, name: str, tables: Tables) -> Joint:
    line, losses = rows_of(tables["influence"], name), rows_of(tables["losses"], name)
    loss: Any = partial(np.interp, xp=losses["service_years"].to_numpy(), fp=losses["loss"].to_numpy())
    return bridge.build_joint(name, InfluenceLine(line["position_m"].to_numpy(), line["ordinate_m"].to_numpy()), loss)


def cycles_table(cycles: Cycles) -> pd.DataFrame:
    """One row, whose cells hold the flattened arrays."""
    row = {name: [getattr(cycles, name).ravel()] for name in ("gradient_k", "traffic_knm", "per_year", "volumes")}
    return pd.DataFrame(row | {"periods": len(cycles.volumes), "counted": cycles.counted})


def cycles_from(row: pd.Series) -> Cycles:
    gradient_k, volumes = row["gradient_k"].reshape(-1, 2), row["volumes"].reshape(row["periods"], -1)
    return Cycles(
        gradient_k,
        row["traffic_knm"].reshape(len(gradient_k), 2, -1, 2),
        row["per_year"].reshape(*volumes.shape, -1),
        volumes,
        bool(row["counted"]),
    )
