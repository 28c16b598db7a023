"""A joint's own factor for combining its thermal and its traffic moment."""

from typing import Any, Self

import numpy as np
import pandas as pd
from scipy import special

from spanlife._base._arrays import Floats
from spanlife._fast.history._crossings import crossings
from spanlife._fast.history._moments import histories
from spanlife.bridge._inputs import GRADIENTS
from spanlife.bridge.combination._keys import BridgeCombination
from spanlife.bridge.combination._messages import Say
from spanlife.bridge.damage._life_models import in_phase, influence_from, rows_of
from spanlife.bridge.traffic._history_keys import History
from spanlife.bridge.traffic._step import TrafficInputs
from spanlife.bridge.traffic._streams_step import bridge_ends_m, build_fleet, build_road
from spanlife.runner._step import Context, Resources, Tables, step
from spanlife.traffic._stream import generate
from spanlife.uncertainty._design_values import Surface
from spanlife.uncertainty._pulse_loads import from_record

_RESAMPLES = 30
_EXTRAPOLATION_LIMIT = 10.0  # times the record: beyond it a level rests on the fitted tail alone


class CombinationInputs(TrafficInputs):
    combination: BridgeCombination
    assessed: int

    @classmethod
    def of(cls, case: Any, **given: Any) -> Self:
        return super().of(case, traffic=case.traffic, assessed=case.assessed)

    def random_seed(self) -> int:
        return self.combination.seed


@step(
    "bridge_combination",
    stage="stochastic",
    when=lambda case: case.combination,
    reads=["influence", "joints", *GRADIENTS, "updates"],
    writes=["bridge_combination"],
    resources=lambda work: Resources(),
)
def combination_tables(inputs: CombinationInputs, tables: Tables, context: Context) -> Tables:
    combination, notes = inputs.combination, context.notes
    phase = inputs.phase_in(inputs.assessed)
    at = np.array([float(inputs.assessed - inputs.opened)])
    tables = in_phase(tables, phase)
    traffic = inputs.traffic_in(phase)
    mix = inputs.build_mix(phase)
    history = traffic.history or History()
    ends_m = bridge_ends_m(tables["influence"])
    hours = combination.pulse_hours
    rng = np.random.default_rng(combination.seed)
    fleet = build_fleet(traffic, history, context)
    flow = history.profile().simulated_flow(combination.days)
    road = build_road(traffic, history, np.ptp(ends_m) + fleet.length_m.max())
    shares = mix.shares[mix.period(at)[0]]
    lorries = inputs.build_volume().at(at)[0]
    fortnights = []
    for first_hour in range(0, len(flow), 336):
        hourly = flow[first_hour : first_hour + 336]
        fortnights.append((generate(road, fleet, shares, lorries, hourly, first_hour, rng), first_hour, len(hourly)))
    measures = inputs.measures(phase)
    rows = []
    gradient_k = measures.gradient_factor * tables["temperature"]["gradient_k"].to_numpy() + measures.gradient_shift_k
    for name, per_kelvin_knm in tables["joints"][["joint", "moment_per_kelvin_knm"]].to_numpy():
        line = influence_from(rows_of(tables["influence"], name))
        passages = crossings(line, fleet, traffic.build_lanes(), ends_m)
        by_fortnight = [
            [extreme.reduceat(moments.moment_knm, moments.starts[:-1]) for extreme in (np.maximum, np.minimum)]
            for moments in histories(passages, fortnights)
        ]
        greatest_knm, least_knm = np.concatenate(by_fortnight, axis=1)
        for sense, sign, traffic_knm in (("sagging", 1.0, greatest_knm), ("hogging", -1.0, least_knm)):
            records = [_pulses(sign * values, hours) for values in (per_kelvin_knm * gradient_k, traffic_knm)]
            if min(np.quantile(record, 0.98) for record in records) < 1.0:
                notes.add(Say.no_sagging() if sign > 0 else Say.no_hogging(), name)
                continue
            rows += [
                {"joint": name, "sense": sense}
                | _combination_factor(records, 8760 // hours * combination.period_years, beta, 7 * 24 // hours, rng)
                for beta in combination.beta
            ]
    if not (history.records or history.weight_cov or history.weight_modes):
        notes.add(Say.fixed_weights())
    if history.replay:
        notes.add(Say.not_replayed())
    for beta in combination.beta:
        needed_years = combination.period_years / -special.log_ndtr(beta)
        for load, years in ((Say.weather(), len(gradient_k) / 8760), (Say.traffic(), combination.days / 365)):
            if needed_years > _EXTRAPOLATION_LIMIT * years:
                notes.add(Say.too_short(load=load, beta=beta, needed_years=needed_years, years=years))
    notes.add(Say.independent())
    columns = ["joint", "sense", "beta", "thermal_knm", "traffic_knm", "combined_knm", "psi", "standard_error"]
    return {"bridge_combination": pd.DataFrame(rows, columns=columns)}


def _pulses(hourly: Floats, hours: int) -> Floats:
    return hourly[: len(hourly) // hours * hours].reshape(-1, hours).max(axis=1)


def _combination_factor(
    records: list[Floats], repetitions: int, beta: float, week: int, rng: np.random.Generator
) -> dict[str, float]:
    """Compute the design moments and their combination factor, whose error comes from resampling whole weeks."""

    def surface(chosen: list[Floats]) -> Surface:
        return Surface([from_record(record, repetitions) for record in chosen], beta)

    def resampled(record: Floats) -> Floats:
        starts = rng.integers(len(record), size=(len(record) // week + 1, 1))
        return record[(starts + np.arange(week)).ravel() % len(record)]

    recorded = surface(records)
    replicates = [
        surface([resampled(record) for record in records]).value([(0, 1.0), (1, 1.0)]) for _ in range(_RESAMPLES)
    ]
    thermal_knm, traffic_knm = recorded.design_values
    combined_knm = recorded.value([(0, thermal_knm), (1, traffic_knm)])
    design = {"thermal_knm": thermal_knm, "traffic_knm": traffic_knm, "combined_knm": combined_knm}
    return {
        "beta": beta,
        **design,
        "psi": recorded.pair_factor(0, 1),
        "standard_error": float(np.std(replicates, ddof=1)),
    }
