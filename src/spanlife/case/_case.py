"""What the cases of all studies have in common."""

from collections.abc import Iterator
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Any, Self

from pydantic import Field, PrivateAttr

from spanlife._base._message import Message
from spanlife.case._base import Between, CasePart, Idle, Whole
from spanlife.case._idle import idle_messages
from spanlife.case._yaml import Fault

CASE_FORMAT = 1


class Case(CasePart):
    format: Annotated[Whole, Between(1, CASE_FORMAT)]
    """Version of the case format."""
    study: str
    title: Annotated[str, Field(max_length=300)] | None = None
    """For the report. By default the name of the file."""
    extends: str | None = None
    """Path of a base case. Blocks merge with its own key by key; a list replaces its list; `null` removes a key."""
    sweep: dict[str, Annotated[list[Any], Field(min_length=1)]] = {}
    """Lists of values by key, such as `joints.A.tendons[1].prestrain`. Each combination is run as a case."""
    _warnings: tuple[Message, ...] = PrivateAttr(())  # of how its file was read

    @classmethod
    def of(cls, case: Any, **overrides: Any) -> Self:
        """Return the whole case as a step's inputs, less its title, so that a new title recomputes nothing."""
        return case.model_copy(update={"title": None})

    def resolved(self) -> Self:
        """Fill in the derived keys that depend on other blocks."""
        return self

    def with_warning(self, message: Message) -> Self:
        """Return this case with a warning of how its file was read."""
        case = self.model_copy()
        case._warnings = (*self._warnings, message)
        return case

    def idle_messages(self, folder: Path | None) -> list[Message]:
        """Return the warnings of how the case was read, and one for each key that has no effect.

        Files' options are judged only if `folder` is given.
        """
        return [*self._warnings, *idle_messages(self, self.idle_with_files(folder) if folder else ())]

    def idle_with_files(self, folder: Path) -> Iterator[Idle]:
        """Yield the keys that only the case's files show to have no effect."""
        yield from ()

    @classmethod
    def faults_across(cls, valid: SimpleNamespace) -> Iterator[Fault]:
        """Yield the conflicts between blocks. `valid` has those top-level keys that are valid in themselves."""
        yield from ()

    def faults_with_files(self, folder: Path) -> Iterator[Fault]:
        """Yield the faults that show only once the whole case is valid, and its small files are read."""
        yield from ()
