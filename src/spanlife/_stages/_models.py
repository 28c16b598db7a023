"""The life model's inputs, rebuilt from the tables of earlier stages."""

from collections import defaultdict
from collections.abc import Mapping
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


def gathered(found: Mapping[tuple[str, str], Tables]) -> Tables:
    """Tables by joint and method as one set of tables, with those two as their first columns."""
    parts = defaultdict(list)
    for (joint, method), tables in found.items():
        for name, table in tables.items():
            parts[name].append(table.assign(joint=joint, method=method)[["joint", "method", *table.columns]])
    return {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}


def influence_from(rows: pd.DataFrame) -> InfluenceLine:
    return InfluenceLine(rows["position_m"].to_numpy(), rows["ordinate_m"].to_numpy())


def joint_from(bridge: Bridge, name: str, tables: Tables) -> Joint:
    losses = rows_of(tables["losses"], name)
    loss: Any = partial(np.interp, xp=losses["service_years"].to_numpy(), fp=losses["loss"].to_numpy())
    return bridge.build_joint(name, influence_from(rows_of(tables["influence"], name)), loss)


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
