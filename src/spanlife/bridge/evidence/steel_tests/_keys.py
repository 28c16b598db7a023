"""The keys of tensile tests of the tendons."""

from collections.abc import Iterator
from typing import Annotated, Any

from spanlife.bridge.evidence._shared_keys import Combined, LayerNumbers, Readings, unknown_layers
from spanlife.bridge.evidence.steel_tests._messages import Say
from spanlife.case._base import MPA, Between, Block, Idle, idle_keys
from spanlife.case._yaml import Fault


class SteelTests(Combined):
    modulus_mpa: Readings | None = None
    """A list, or a file with a column of this name; likewise below."""
    area_mm2: Readings | None = None
    """Of one tendon. A force that the case states stays as it is."""
    layers: LayerNumbers = {}
    """By joint, the layers whose area was tested: their numbers, or `all`. By default those of the one kind of tendon
    that the readings clearly fit."""
    proof_strength_mpa: Readings | None = None
    """Its 5 % value replaces the case's."""


class Keys(Block):
    steel_tests: SteelTests | None = None
    """Tensile tests of the tendons."""


class Truth(Block):
    steel_modulus_mpa: Annotated[float, Between(150_000, 230_000, MPA)] = 200_000.0
    """Mean of 8 tests, which scatter by 2 %."""


def faults(tests: SteelTests, case: Any) -> Iterator[Fault]:
    return unknown_layers(tests.layers, case.joints)


def idle(tests: SteelTests, case: Any) -> Iterator[Idle]:
    if not (tests.modulus_mpa or tests.area_mm2):
        reason = Say.nothing_to_combine()
        yield from idle_keys(("combine", "prior_samples"), reason)
    if not tests.area_mm2:
        yield Idle(("layers",), Say.no_area())
