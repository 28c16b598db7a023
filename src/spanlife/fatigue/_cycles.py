"""Moment cycles, kept in a form that holds for every year and every sample."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats, Integers


class Measured(NamedTuple):
    """Stress ranges that were measured, and so need no section: section 7.5 of the dissertation."""

    range_mpa: Floats  # [layer, cycle], at the mean modulus; zero in layers with no gauge
    service_years: Floats
    growth: Floats  # of the ranges since the record: [time, layer]


@dataclass(frozen=True)
class Cycles:
    """Both ends of each cycle as a gradient plus a traffic moment, and how often it comes.

    The traffic moment is split by lorry type into a sagging and a hogging part, so that a sample can
    scale each. Counts are given at a few traffic volumes, of which the first is no traffic at all.
    """

    gradient_k: Floats  # [cycle, end]
    traffic_knm: Floats  # [cycle, end, lorry, sagging or hogging]
    per_year: Floats  # [mix period, volume, cycle]
    volumes: Floats  # lorries a year: [mix period, volume]
    # Whether the cycles were counted from a history. If so, one that passes the least stress of a
    # layer is two stress cycles there. The spectrum method takes one range between the ends.
    counted: bool = False
    measured: Measured | None = None
    takes_least: bool = False  # the codes' range: the greatest less the least stress, even between the ends

    def __len__(self) -> int:
        return len(self.gradient_k)

    def subset(self, chosen: Integers, per_year: Floats) -> "Cycles":
        measured = self.measured and self.measured._replace(range_mpa=self.measured.range_mpa[:, chosen])
        gradient_k, traffic_knm = self.gradient_k[chosen], self.traffic_knm[chosen]
        return replace(self, gradient_k=gradient_k, traffic_knm=traffic_knm, per_year=per_year, measured=measured)


def spectrum_cycles(
    gradient_k: Floats, gradient_shares: Floats, extremes_knm: Floats, lane_shares: Floats, mix_shares: Floats
) -> Cycles:
    """One cycle for each gradient class, lane and lorry type, in that order: Sanio (4-61).

    `extremes_knm` is [lane, lorry, least or greatest]; `mix_shares` is [period, lorry].
    """
    classes, (lanes, lorries, _) = len(gradient_k), extremes_knm.shape
    traffic = np.zeros((classes, lanes, lorries, 2, lorries, 2))
    for lorry in range(lorries):
        traffic[:, :, lorry, :, lorry, 0] = np.maximum(extremes_knm[:, lorry], 0.0)
        traffic[:, :, lorry, :, lorry, 1] = np.minimum(extremes_knm[:, lorry], 0.0)
    per_lorry = np.einsum("g,l,pv->pglv", gradient_shares, lane_shares, mix_shares).reshape(len(mix_shares), -1)
    at_ends_k = np.repeat(gradient_k, lanes * lorries * 2).reshape(-1, 2).astype(float)
    per_year = np.stack([np.zeros_like(per_lorry), per_lorry], axis=1)
    volumes = np.tile([0.0, 1.0], (len(mix_shares), 1))
    return Cycles(at_ends_k, traffic.reshape(-1, 2, lorries, 2), per_year, volumes)


def gradient_classes(gradient_k: Floats, width_k: float) -> tuple[Floats, Floats]:
    """Hourly gradients as classes: the mean of the hours in each class, and its share of all hours."""
    _, member, hours = np.unique(np.round(gradient_k / width_k), return_inverse=True, return_counts=True)
    return np.bincount(member, gradient_k) / hours, hours / hours.sum()
