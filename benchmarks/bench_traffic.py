"""From traffic to rainflow cycles, against pybtls (GPL, and imported only here).

Two opposite lanes of 250 lorries an hour at 80 km/h, and the midspan moment of 40 m as a line of 81 points. pybtls
steps by 0.1 s, and has lorries of its own; spanlife has FLM4 with scatter, and no time step.
"""

import os
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
import pybtls
from timing import cpu_seconds, show

from spanlife._fast.history._crossings import TOLERANCE, crossings
from spanlife._fast.history._moments import histories
from spanlife.fatigue import RainflowCounter
from spanlife.structure._beam import InfluenceLine
from spanlife.traffic._fleet import Fleet, model_axles
from spanlife.traffic._stream import Lane, Road, generate
from spanlife.traffic._vehicles import FLM4

X_M = np.linspace(0, 40, 81)
LINE = InfluenceLine(X_M, np.minimum(X_M, 40 - X_M) / 2)
PEER_DAYS, OUR_DAYS = 10, 140


def peer() -> None:
    line = pybtls.InfluenceLine("discrete")
    line.set_IL(position=X_M, ordinate=LINE.ordinate_m)
    bridge, traffic, output = pybtls.Bridge(40.0, 2), pybtls.TrafficGenerator(2), pybtls.OutputConfig()
    bridge.add_load_effect(line)
    for lane in (1, 2):
        flow = pybtls.LaneFlowComposition(lane, lane)
        flow.assign_lane_data(
            hourly_truck_flow=[250] * 24,
            hourly_car_flow=[0] * 24,
            hourly_speed_mean=[222] * 24,
            hourly_speed_std=[0] * 24,
            hourly_truck_composition=[[25, 25, 25, 25]] * 24,
        )
        traffic.add_lane(pybtls.VehicleGenGrave("Auxerre"), pybtls.HeadwayGenFreeflow(), flow)
    traffic.set_start_time(0.0)
    output.set_fatigue_output(write_rainflow_output=True)
    console = os.dup(1)
    with tempfile.TemporaryDirectory() as folder, chdir(folder), open(os.devnull, "w") as silence:
        os.dup2(silence.fileno(), 1)  # its C++ core prints each day
        try:
            simulation = pybtls.Simulation(Path(folder))
            simulation.add_sim(bridge, traffic, PEER_DAYS, output, time_step=0.1, tag="run")
            simulation.run(1)
        finally:
            os.dup2(console, 1)


def ours() -> None:
    road, fleet = Road((Lane(0.5), Lane(0.5, -1)), 60.0), Fleet(*model_axles(FLM4), np.arange(5), 5, weight_cov=0.15)
    rng, shares, counter = np.random.default_rng(0), np.array([0.2, 0.05, 0.5, 0.15, 0.1]), RainflowCounter()
    shards = (
        (generate(road, fleet, shares, 500 * 8760, np.ones(336), h, rng), h, 336) for h in range(0, 24 * OUR_DAYS, 336)
    )
    for history in histories(crossings(LINE, fleet, road.lanes, (0.0, 40.0)), shards):
        counter.add(history.moment_knm)
    counter.finish()


def main() -> None:
    peer_s, ours_s = cpu_seconds(peer, ours, repeats=5)
    peer_rate, our_rate = 12_000 * PEER_DAYS / peer_s, 12_000 * OUR_DAYS / ours_s
    show("pybtls", f"{peer_rate:,.0f} lorries/s")
    show("spanlife", f"{our_rate:,.0f} lorries/s, moments within {100 * TOLERANCE:g} %", our_rate / peer_rate)
