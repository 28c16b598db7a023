"""How the lorries of a year are spread over its hours."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from spanlife._base._arrays import Floats, Integers

HOURS_PER_YEAR = 8760
_MONTH_DAYS = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


@dataclass(frozen=True)
class Profile:
    """Relative flows in local time; only their ratios matter."""

    hourly: tuple[float, ...] = (1.0,) * 24  # from the hour after midnight
    weekly: tuple[float, ...] = (1.0,) * 7  # from Monday
    monthly: tuple[float, ...] = (1.0,) * 12

    @classmethod
    def of(cls, given: Mapping[str, Sequence[float] | None]) -> "Profile":
        """Build a profile from relative flows by name; those left out are level."""
        return cls(**{name: tuple(values) for name, values in given.items() if values})

    def flow(self, hour: Integers, weekday: Integers, month: Integers) -> Floats:
        """Return the flow over the year's mean flow. Hour, weekday and month count from 0."""
        by_month = np.array(self.monthly)[month] / np.average(self.monthly, weights=_MONTH_DAYS)
        by_hour = np.array(self.hourly)[hour] / np.mean(self.hourly)
        return by_hour * np.array(self.weekly)[weekday] / np.mean(self.weekly) * by_month

    def simulated_flow(self, days: int) -> Floats:
        """Return the flow in each hour of up to 365 days that start on a Monday and spread evenly over the year."""
        day, hour = np.divmod(np.arange(24 * days), 24)
        month = np.searchsorted(np.cumsum(_MONTH_DAYS), (day + 0.5) * 365 / days)
        return self.flow(hour, day % 7, month)
