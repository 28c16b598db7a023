"""The life model's inputs, rebuilt from the tables of earlier steps."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from spanlife._fast.life._model import LifeModel
from spanlife.bridge._bridge import Bridge
from spanlife.bridge._inputs import MeasuredPart
from spanlife.bridge.climate._keys import Gradients
from spanlife.fatigue._cycles import Cycles, Measured
from spanlife.fatigue._joint import Joint
from spanlife.runner._step import Tables
from spanlife.structure._beam import InfluenceLine


class BridgeInputs(MeasuredPart):
    bridge: Bridge
    gradients: Gradients | None


def rows_of(table: pd.DataFrame, joint: str) -> pd.DataFrame:
    return table[table["joint"] == joint]


def in_phase(tables: Tables, phase: int) -> Tables:
    """Cut tables that hold several phases down to one. A phase with no rows of its own has those before it."""

    def cut(table: pd.DataFrame) -> pd.DataFrame:
        if "phase" not in table:
            return table
        number = table["phase"].fillna(0)
        return table[number == number[number <= phase].max()]

    phase_tables = {name: cut(table) for name, table in tables.items()}
    if "climates" in tables and len(phase_tables["climates"]):
        phase_tables["temperature"] = phase_tables["climates"]
    return phase_tables


def by_phase(parts: Iterable[Tables]) -> Tables:
    """Join the tables of all phases into one set, with a column `phase`."""
    phases = list(parts)
    return {
        name: pd.concat([tables[name].assign(phase=n) for n, tables in enumerate(phases)], ignore_index=True)
        for name in phases[0]
    }


def gathered(results: Mapping[tuple[str, str], Tables]) -> Tables:
    """Join tables by joint and method into one set, with those two as their first columns."""
    parts = defaultdict(list)
    for (joint, method), tables in results.items():
        for name, table in tables.items():
            parts[name].append(table.assign(joint=joint, method=method)[["joint", "method", *table.columns]])
    return {name: pd.concat(frames, ignore_index=True) for name, frames in parts.items()}


def influence_from(rows: pd.DataFrame) -> InfluenceLine:
    return InfluenceLine(rows["position_m"].to_numpy(), rows["ordinate_m"].to_numpy())


def joint_from(bridge: Bridge, name: str, tables: Tables, phase: int = 0) -> Joint:
    """Rebuild the joint in one phase from the tables `influence` and `losses` of all phases."""
    losses, lines = rows_of(tables["losses"], name), rows_of(tables["influence"], name)
    loss: Any = partial(np.interp, xp=losses["service_years"].to_numpy(), fp=losses["loss"].to_numpy())
    return bridge.build_joint(name, lambda number: influence_from(lines[lines["phase"] == number]), loss, phase)


def cycles_table(model: LifeModel) -> pd.DataFrame:
    """Store a life model's cycles as one row a phase, whose cells hold the flattened arrays."""
    rows = []
    for number, cycles in enumerate(phase.cycles for phase in model.phases):
        arrays = {name: getattr(cycles, name) for name in ("gradient_k", "traffic_knm", "per_year", "volumes")}
        arrays |= {f"measured_{name}": getattr(cycles.measured, name, np.zeros(0)) for name in Measured._fields}
        cells = {name: array.ravel() for name, array in arrays.items()}
        rows.append(cells | {"phase": number, "periods": len(cycles.volumes), "counted": cycles.counted})
    return pd.DataFrame(rows)


def model_from(bridge: Bridge, rows: pd.DataFrame, tables: Tables) -> LifeModel:
    """Rebuild a life model from the rows of `cycles_table` for one joint and method."""
    phases = []
    for _, row in rows.iterrows():
        gradient_k, volumes = row["gradient_k"].reshape(-1, 2), row["volumes"].reshape(row["periods"], -1)
        measured = None
        if len(years := row["measured_service_years"]):
            range_mpa = row["measured_range_mpa"].reshape(-1, len(gradient_k))
            measured = Measured(range_mpa, years, row["measured_growth"].reshape(len(years), -1))
        traffic_knm = row["traffic_knm"].reshape(len(gradient_k), 2, -1, 2)
        per_year = row["per_year"].reshape(*volumes.shape, -1)
        cycles = Cycles(gradient_k, traffic_knm, per_year, volumes, bool(row["counted"]), measured)
        phases.append((joint_from(bridge, row["joint"], tables, row["phase"]), cycles))
    return LifeModel.of(phases)
