"""How many lorries cross in a year, and of which types."""

from dataclasses import dataclass

import numpy as np

from spanlife._arrays import Floats, Integers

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


@dataclass(frozen=True)
class Volume:
    """Lorries a year: a table over service years with growth on top. From a single row, growth counts from that row."""

    service_years: Floats
    lorries_per_year: Floats
    stepped: bool = False  # a row holds until the next; otherwise straight lines join the rows
    growth: float = 0.0  # lorries a year more each year or, if exponential, a share more each year
    exponential: bool = False

    def at(self, service_years: Floats, growth: Floats | None = None) -> Floats:
        """Never below zero. With samples of `growth`, the result is [time, sample]."""
        if self.stepped:
            base = self.lorries_per_year[_period(self.service_years, service_years)]
        else:
            base = np.interp(service_years, self.service_years, self.lorries_per_year)
        if growth is None:
            growth = np.array(self.growth)
        else:
            base, service_years = base[:, None], service_years[:, None]
        service_years = service_years - (self.service_years[0] if len(self.service_years) == 1 else 0.0)
        if self.exponential:
            return base * np.exp(np.log1p(growth) * service_years)
        return np.maximum(base + growth * service_years, 0.0)


def _period(starts: Floats, service_years: Floats) -> Integers:
    return np.maximum(np.searchsorted(starts, service_years, "right") - 1, 0)
