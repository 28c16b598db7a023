"""Step `traffic`: influence lines, each lorry's least and greatest moment, and the lorries of each year."""

from itertools import product
from typing import Any, Self

import numpy as np
import pandas as pd

from spanlife.bridge._bridge import Bridge, Roadway
from spanlife.bridge._inputs import MeasuredPart
from spanlife.bridge.damage._life_models import by_phase
from spanlife.bridge.phases._keys import Phase
from spanlife.bridge.structure._joint_keys import Girder, Placement
from spanlife.bridge.structure._material_keys import Concrete
from spanlife.bridge.structure._section_keys import Section
from spanlife.bridge.traffic._keys import Traffic
from spanlife.bridge.traffic._messages import Say
from spanlife.case._base import narrowed
from spanlife.report._notes import Notes
from spanlife.runner._step import Context, Tables, step
from spanlife.traffic._vehicles import extremes


class TrafficInputs(Roadway, MeasuredPart):
    """The part of a case that the lorries' moments depend on. The section is there only if springs make it matter."""

    opened: int
    horizon_years: int
    girder: Girder | None
    joints: dict[str, Placement]
    traffic: Traffic
    phases: list[Phase]
    section: Section | None
    concretes: dict[str, Concrete]
    assessed: int | None
    growth_scatters_as_share: bool

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        given = {"traffic": case.traffic.model_copy(update={"history": None}), "assessed": None} | given
        if not (case.has_springs() or getattr(getattr(case, "monitoring", None), "load_test", None)):
            given |= {"section": None, "concretes": {}}
        return super().of(case, joints={name: narrowed(Placement, j) for name, j in case.joints.items()}, **given)

    def random_seed(self) -> int | None:
        return self.traffic.history.seed if self.traffic.history else None


@step("traffic", stage="traffic", reads=["updates"], writes=["influence", "lorry_moments", "axles", "traffic"])
def traffic_tables(inputs: TrafficInputs, tables: Tables, context: Context) -> Tables:
    if len(inputs.traffic.vehicles()) == 1 and isinstance(inputs.traffic.mix, str):
        context.notes.add(Say.unused_mix(mix=inputs.traffic.mix))
    if isinstance(inputs.traffic.lorries_per_year, str):
        _note_guideline(inputs.traffic, context.notes)
    phases = (_phase_tables(inputs, phase, context) for phase in range(len(inputs.phases) + 1))
    return {**by_phase(phases), "traffic": _yearly_traffic(inputs, context)}


def _note_guideline(traffic: Traffic, notes: Notes) -> None:
    multiple = traffic.slow_lanes()
    if multiple == 1.0:
        notes.add(Say.one_slow_lane())
        return
    notes.add(Say.slow_lanes(multiple=multiple))
    for direction in dict.fromkeys(lane.direction for lane in traffic.lanes if lane.share):
        slow = multiple * max(lane.share for lane in traffic.lanes if lane.direction == direction)
        if slow < 0.9:
            notes.add(Say.light_slow_lane(direction=direction, per_cent=100 * slow))


def bridge_traffic(bridge: Bridge, context: Context) -> Tables:
    return traffic_tables(TrafficInputs.of(bridge), {}, context)


def _phase_tables(inputs: TrafficInputs, phase: int, context: Context) -> Tables:
    traffic = inputs.traffic_in(phase)
    lines, moments, axles = [], [], []
    for name in inputs.joints:
        line = inputs.build_influence_line(name, phase, context.folder)
        lines.append(pd.DataFrame({"joint": name, "position_m": line.position_m, "ordinate_m": line.ordinate_m}))
        if np.abs(line.ordinate_m[[0, -1]]).max() > 0.05 * np.abs(line.ordinate_m).max():
            context.notes.add(Say.line_cut_off(), name)
        for (place, lane), (number, vehicle) in product(
            enumerate(traffic.build_lanes(), 1), enumerate(traffic.vehicles(), 1)
        ):
            extreme = extremes(vehicle, line.scaled(lane.sagging_factor, lane.hogging_factor), lane.direction)
            key = {"joint": name, "lane": place, "lorry": number}
            moments.append(key | {"name": vehicle.name, "lane_share": lane.share} | extreme._asdict())
            behind_m = lane.direction * vehicle.behind_front_m
            places_m = {"least_at_m": extreme.least_at_m - behind_m, "greatest_at_m": extreme.greatest_at_m - behind_m}
            axles.append(pd.DataFrame(key | {"load_kn": np.array(vehicle.axle_loads_kn, float)} | places_m))
    return {"influence": pd.concat(lines), "lorry_moments": pd.DataFrame(moments), "axles": pd.concat(axles)}


def _yearly_traffic(inputs: TrafficInputs, context: Context) -> pd.DataFrame:
    years = np.arange(inputs.horizon_years + 1.0)
    mix = inputs.traffic.build_mix(inputs.opened, inputs.horizon_years)
    lorries = inputs.build_volume().at(years)
    capacity = np.array([inputs.build_volume(phase).capacity_per_year for phase in range(len(inputs.phases) + 1)])
    overfull = lorries > capacity[[inputs.phase_in(inputs.opened + year) for year in years]]
    if overfull.any():
        year = inputs.opened + int(overfull.argmax())
        context.notes.add(Say.overfull(year=year))
    empty = inputs.opened + np.flatnonzero(lorries[1:] == 0.0) + 1
    if len(empty) and inputs.build_volume().growth:
        context.notes.add(Say.no_lorries(first=empty[0], last=empty[-1]))
    shares = {f"share.{n}": column for n, column in enumerate(mix.shares[mix.period(years)].T, 1)}
    return pd.DataFrame({"service_years": years, "lorries_per_year": lorries, **shares})
