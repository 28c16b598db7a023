"""The keys of concrete cores."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import Field, Tag

from spanlife.bridge.evidence._shared_keys import Combined
from spanlife.case._base import MPA, Between, Block, DataFile, Name, Year, by_shape, list_or_file
from spanlife.case._hints import unknown_names
from spanlife.case._yaml import Fault


class Core(Block):
    diameter_mm: Annotated[float, Between(45, 250, "The unit is mm.")]
    """Of the core."""
    height_mm: Annotated[float, Between(40, 500, "The unit is mm.")]
    """Of the core as it was tested."""
    strength_mpa: Annotated[float, Between(5, 160, MPA)]
    """As tested, before any correction."""
    modulus_mpa: Annotated[float, Between(8000, 70_000, MPA)] | None = None
    """If it was tested. It is taken as the tangent modulus."""


class Cores(Combined):
    year: Year
    """Of the tests."""
    cores: Annotated[
        Annotated[list[Core], Field(min_length=3), Tag("<list>")] | Annotated[DataFile, Tag("<block>")],
        by_shape("a list of at least three cores, or a file", list_or_file),
    ]
    """A list, or a file with the same columns."""


class Keys(Block):
    cores: dict[Name, Cores] = {}
    """By concrete."""


def faults(by_concrete: dict[str, Cores], case: Any) -> Iterator[Fault]:
    return unknown_names((), by_concrete, case.concretes, "concretes")
