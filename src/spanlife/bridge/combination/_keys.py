"""The case's request for a factor that combines a joint's thermal and traffic moment."""

from typing import Annotated

from spanlife.case._base import Between, Block, Seed, Whole
from spanlife.case._variables import Betas


class BridgeCombination(Block):
    beta: Betas = [2.0]
    """Safety levels over the reference period."""
    period_years: Annotated[Whole, Between(1, 200)] = 50
    """The reference period."""
    pulse_hours: Annotated[Whole, Between(1, 24)] = 3
    """Each load is taken as its greatest moment within so many hours, held for all of them."""
    days: Annotated[Whole, Between(28, 3650)] = 364
    """Of simulated traffic, at the volume of the year of assessment."""
    seed: Seed = 1
    """Of the traffic."""
