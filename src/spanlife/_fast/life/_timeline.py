"""The steps over which damage is summed, and the times at which the section is solved."""

from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers
from spanlife.fatigue._joint import Joint
from spanlife.structure._concrete import age_days


class Timeline(NamedTuple):
    """The damage rate is taken in the middle of each step. A last step of no length gives the final rate."""

    node_years: Floats  # the section is solved at these times
    start_years: Floats  # of each step
    length_years: Floats
    first_step: Integers  # of the steps between each node and the next; one more at the end
    along: Floats  # how far ageing has come from the node before (0) to the node after (1)
    period: Integers  # of the lorry mix
    row: Integers  # of the output that takes the damage at the step's end, or -1


def timeline(joint: Joint, output_years: Floats, steps_per_year: float, nodes: int | None) -> Timeline:
    """Steps over the joint's phase, up to the last output year. Without `nodes`, the section is solved at each."""
    start, horizon = joint.from_years, min(float(output_years[-1]), joint.until_years)
    # Losses and hardening are fastest at first, so the early steps are shorter.
    early = np.geomspace(1 / 512, 8.0, round(24 * steps_per_year) + 1)
    kinks = [joint.loss_kinks_years, joint.mix.from_service_years, joint.volume.service_years]
    regular = np.arange(0.0, horizon, 1.0 / steps_per_year)
    edges = np.concatenate([regular, early, output_years, [start, horizon], *kinks])
    edges = np.unique(np.round(edges[(edges >= start) & (edges <= horizon)], 9))
    middle = np.append((edges[:-1] + edges[1:]) / 2, horizon)

    times = np.empty(2 * len(edges) - 1)
    times[::2], times[1::2] = edges, middle[:-1]
    aged = _ageing(joint, times)
    aged_at_edge, aged_at_middle = aged[::2], np.append(aged[1::2], aged[-1])
    chosen = np.arange(len(edges))
    if nodes is not None and nodes < len(edges):
        spread = 0.5 * aged_at_edge + 0.5 * (np.sqrt(edges) - np.sqrt(start)) / (np.sqrt(horizon) - np.sqrt(start))
        inner = np.searchsorted(spread, np.linspace(0.0, spread[-1], nodes)[1:-1])
        chosen = np.unique([0, *inner, len(edges) - 1])
    first_step = np.append(chosen[:-1], len(edges))
    interval = np.searchsorted(first_step, np.arange(len(edges)), "right") - 1
    before, after = aged_at_edge[chosen[interval]], aged_at_edge[chosen[interval + 1]]

    row = np.full(len(edges), -1)
    later = (output_years > start) & (output_years <= horizon)
    row[np.searchsorted(edges, np.round(output_years[later], 9)) - 1] = np.flatnonzero(later)
    along = (aged_at_middle - before) / (after - before)
    period = joint.mix.period(np.minimum(middle, horizon - 1e-9))
    return Timeline(edges[chosen], edges, np.append(np.diff(edges), 0.0), first_step, along, period, row)


def _ageing(joint: Joint, service_years: Floats) -> Floats:
    """A measure that rises from 0 to 1, and in which stress ranges are nearly straight.

    It is the loss, plus a little of the hardening, which moves the stresses far less, even through the restraint.
    """
    lost = np.append(0.0, np.cumsum(np.abs(np.diff(joint.loss(service_years)))))
    hardened = 1.0 - np.sqrt(28.0 / age_days(service_years))
    measure = lost + (0.05 if joint.restraint_ages and joint.per_kelvin_knm() else 0.01) * hardened
    return (measure - measure[0]) / (measure[-1] - measure[0])
