"""Synthetic traffic counts: 25 yearly ones, and the last year by the hour."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from spanlife.bridge.evidence._synthetic import Generation, Record
from spanlife.bridge.evidence.counts._keys import Counts


def records(counts: Counts | None, given: Generation) -> Iterator[Record]:
    truth, bridge = given.truth, given.bridge
    years = np.arange(max(bridge.assessed - 26, bridge.opened), bridge.assessed)
    volume = truth.lorries_per_year.build(bridge.opened) if truth.lorries_per_year else bridge.build_volume()
    lorries = given.noisy(truth.volume_factor * volume.at(years + 0.5 - bridge.opened), truth.count_cov)
    yield "yearly_counts", {"year": years[:-1], "lorries_per_year": lorries[:-1].astype(int)}
    hours = pd.date_range(str(years[-1]), periods=8760, freq="h")
    flow = given.profile.flow(hours.hour.to_numpy(), hours.day_of_week.to_numpy(), hours.month.to_numpy() - 1)
    hourly_lorries = given.rng.poisson(lorries[-1] / 8760 * flow)
    yield "hourly_counts", {"time": hours + pd.Timedelta(hours=1), "lorries": hourly_lorries}
