"""The keys of fatigue tests of the tendons with their couplers."""

from collections.abc import Iterator
from typing import Annotated, Any

from spanlife.bridge.evidence._shared_keys import LayerNumbers, unknown_layers
from spanlife.case._base import MPA, Between, Block, DataFile
from spanlife.case._yaml import Fault


class FatigueTests(Block):
    tests: DataFile
    """With the columns `range_mpa`, `cycles` and `runout` (1 or yes if the specimen did not break)."""
    fit_k1: bool = True
    """Whether k1 is fitted too. k2 stays as it is in the case."""
    layers: LayerNumbers = {}
    """By joint, the layers whose tendons were tested: their numbers, or `all`. By default those with the steel's
    curve."""


class Keys(Block):
    fatigue_tests: FatigueTests | None = None
    """Tests of the tendons with their couplers."""


class Truth(Block):
    knee_range_mpa: Annotated[float, Between(10, 600, MPA)] = 120.0
    """Median of 30 specimens, which scatter by 10 %, with the case's slopes. Run-outs stop at 5 million cycles."""


def faults(tests: FatigueTests, case: Any) -> Iterator[Fault]:
    return unknown_layers(tests.layers, case.joints)
