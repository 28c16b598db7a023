"""Synthetic tensile tests."""

from collections.abc import Iterator

from spanlife.bridge.evidence._synthetic import Generation, Record
from spanlife.bridge.evidence.steel_tests._keys import SteelTests


def records(tests: SteelTests | None, given: Generation) -> Iterator[Record]:
    yield "modulus_mpa", {"modulus_mpa": given.noisy(given.truth.steel_modulus_mpa, 0.02, 8)}
