"""What the cases of all studies have in common."""

from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated

from pydantic import Field

from spanlife.case._base import Between, Block, Whole
from spanlife.case._yaml import Fault

CASE_FORMAT = 1


class Study(Block):
    format: Annotated[Whole, Between(1, CASE_FORMAT)]
    """Version of the case format."""
    study: str
    title: Annotated[str, Field(max_length=300)] | None = None
    """For the report. By default the name of the file."""

    @classmethod
    def faults_across(cls, valid: SimpleNamespace) -> Iterator[Fault]:
        """What is wrong between blocks. `valid` has those top-level keys that are valid in themselves."""
        yield from ()

    def faults_with_files(self, folder: Path) -> Iterator[Fault]:
        """What shows only once the whole case is valid, and its small files are read."""
        yield from ()
