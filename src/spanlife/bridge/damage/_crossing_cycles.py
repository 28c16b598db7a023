"""Every rainflow cycle of a lorry's crossing, where the spectrum method takes only the greatest."""

from dataclasses import replace

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._fast.life._model import LifeModel
from spanlife.bridge._bridge import Bridge
from spanlife.fatigue._cycles import Cycles
from spanlife.fatigue._rainflow import count_cycles
from spanlife.structure._beam import InfluenceLine
from spanlife.traffic._stream import Lane
from spanlife.traffic._vehicles import Vehicle, crossing_knm, extremes

_SMALLEST_CYCLE = 0.01  # of the crossing's greatest range; at a slope of 3 it does a millionth of the damage


def with_every_cycle(bridge: Bridge, model: LifeModel) -> LifeModel:
    """Return a model of the spectrum method in which every cycle of each crossing counts.

    Over a support a lorry makes two cycles, one in each span. A cycle of the moment also makes two of the stress
    where it passes a layer's least stress.
    """
    return model.with_cycles(
        _phase_cycles(phase, bridge.traffic_in(number).build_lanes()) for number, phase in enumerate(model.phases)
    )


def further_cycles_knm(vehicle: Vehicle, line: InfluenceLine, direction: int) -> Floats:
    """Return both ends of each cycle of a crossing but the greatest, as [cycle, end].

    Lorries follow one another, so all cycles close. A second vehicle enlarges them as it does the greatest.
    """
    beyond_ends_m = line.position_m[[0, -1]] + [-1e-9, 1e-9]
    knots_m = np.append(line.position_m, beyond_ends_m)
    front_m = np.unique(knots_m[:, None] + direction * vehicle.behind_front_m)
    moment_knm = np.pad(crossing_knm(vehicle, line, front_m, direction), 1)
    greatest_range_knm = np.ptp(moment_knm)
    if greatest_range_knm == 0.0:
        return np.zeros((0, 2))
    cycles = count_cycles(moment_knm, residue="repeat", gate=_SMALLEST_CYCLE * greatest_range_knm)
    ends_knm = np.delete(np.column_stack([cycles.start, cycles.end]), cycles.range.argmax(), axis=0)
    whole = extremes(vehicle, line, direction)
    return ends_knm * (whole.greatest_knm - whole.least_knm) / greatest_range_knm


def _phase_cycles(phase: LifeModel, lanes: tuple[Lane, ...]) -> Cycles:
    """Add the further cycles to those of `spectrum_cycles`. Each comes as often as its crossing."""
    cycles, vehicles = phase.cycles, phase.joint.vehicles
    crossings = np.arange(len(cycles)).reshape(-1, len(lanes), len(vehicles))  # [gradient class, lane, lorry]
    crossing_of, traffic_knm = [crossings.ravel()], [cycles.traffic_knm]
    for place, lane in enumerate(lanes):
        line = phase.joint.statics.influence_line.scaled(lane.sagging_factor, lane.hogging_factor)
        for lorry, vehicle in enumerate(vehicles):
            for ends_knm in further_cycles_knm(vehicle, line, lane.direction):
                by_sign_knm = np.zeros((len(crossings), 2, len(vehicles), 2))
                by_sign_knm[:, :, lorry, 0] = np.maximum(ends_knm, 0.0)
                by_sign_knm[:, :, lorry, 1] = np.minimum(ends_knm, 0.0)
                crossing_of.append(crossings[:, place, lorry])
                traffic_knm.append(by_sign_knm)
    chosen = np.concatenate(crossing_of)
    repeated = cycles.subset(chosen, cycles.per_year[..., chosen])
    return replace(repeated, traffic_knm=np.concatenate(traffic_knm), counted=True)
