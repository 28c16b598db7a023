"""How many lorries cross in a year, and of which types."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Booleans, Floats, Integers

LANE_CAPACITY_PER_YEAR = 6e6  # a lorry every five seconds, day and night

# Per cent of the five lorries of FLM4: EN 1991-2, Table 4.7.
EN_MIXES = {"long-distance": (20, 5, 50, 15, 10), "medium-distance": (40, 10, 30, 15, 5), "local": (80, 5, 5, 5, 5)}

# The German guideline for reassessing road bridges (Nachrechnungsrichtlinie), from Table 2.4 of the
# dissertation: lorries a year on one slow lane and per cent of each, from these years on.
GUIDELINE_YEARS = (0, 1950, 1970, 1990, 2010)
GUIDELINE_VOLUMES = {
    "long-distance": (250_000, 500_000, 1_000_000, 2_000_000, 2_500_000),
    "medium-distance": (50_000, 100_000, 250_000, 500_000, 600_000),
    "local": (50_000, 100_000, 250_000, 500_000, 600_000),
}
GUIDELINE_MIXES = {
    "long-distance": (
        (45, 45, 0, 5, 5),
        (30, 20, 0, 25, 25),
        (20, 10, 20, 30, 20),
        (20, 5, 50, 15, 10),
        (10, 5, 60, 15, 10),
    ),
    "medium-distance": (
        (60, 40, 0, 0, 0),
        (60, 30, 0, 0, 10),
        (50, 20, 10, 15, 5),
        (40, 10, 30, 15, 5),
        (40, 10, 30, 15, 5),
    ),
    "local": ((90, 5, 0, 0, 5), (90, 5, 0, 0, 5), (90, 5, 0, 0, 5), (80, 5, 5, 5, 5), (80, 5, 5, 5, 5)),
}


@dataclass(frozen=True)
class Mix:
    """Shares of the lorry types, constant within each period. The first period starts at opening."""

    from_service_years: Floats
    shares: Floats  # [period, lorry]

    def period(self, service_years: Floats) -> Integers:
        return _period(self.from_service_years, service_years)


class SampledLorries(NamedTuple):
    """Lorries a year, [time, sample], and the samples that were held within what a road can carry."""

    per_year: Floats
    emptied: Booleans
    at_capacity: Booleans


@dataclass(frozen=True)
class Volume:
    """Lorries a year: a table over service years, and growth after its last row.

    With a single row, the growth also counts backwards from it.
    """

    service_years: Floats
    lorries_per_year: Floats
    stepped: bool = False  # a row holds until the next; otherwise straight lines join the rows
    growth: float = 0.0  # lorries a year more each year or, if exponential, a share more each year
    exponential: bool = False
    known_years: float = 0.0  # up to these service years, a sampled growth changes nothing
    capacity_per_year: float = np.inf  # of the road; it bounds samples, but not the mean

    def at(self, service_years: Floats) -> Floats:
        """The lorries a year at mean values, which are never below zero."""
        return np.maximum(self._unbounded(service_years), 0.0)

    def sampled(
        self, service_years: Floats, growth: Floats, factor: Floats, past: Floats | float = 1.0
    ) -> SampledLorries:
        """The lorries a year for samples of the growth, of a factor on all years, and of one on the known years."""
        factor = factor * np.where(service_years[:, None] < self.known_years, past, 1.0)
        mean = self._unbounded(service_years)[:, None]
        since = np.maximum(service_years - self.known_years, 0.0)
        if self.exponential:
            lorries = mean * np.exp(np.outer(since, np.log1p(growth) - np.log1p(self.growth))) * factor
        else:
            lorries = (mean + np.outer(since, growth - self.growth)) * factor
        most = np.maximum(mean, self.capacity_per_year)
        emptied, at_capacity = ((lorries <= 0.0) & (mean > 0.0)).any(axis=0), (lorries > most).any(axis=0)
        return SampledLorries(np.clip(lorries, 0.0, most), emptied, at_capacity)

    def _unbounded(self, service_years: Floats) -> Floats:
        if self.stepped:
            base = self.lorries_per_year[_period(self.service_years, service_years)]
        else:
            base = np.interp(service_years, self.service_years, self.lorries_per_year)
        since = service_years - self.service_years[-1]
        since = since if len(self.service_years) == 1 else np.maximum(since, 0.0)
        return base * np.exp(np.log1p(self.growth) * since) if self.exponential else base + self.growth * since


def _period(starts: Floats, service_years: Floats) -> Integers:
    return np.maximum(np.searchsorted(starts, service_years, "right") - 1, 0)
