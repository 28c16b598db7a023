"""What a case, or a flag, may say of a file to settle what the file leaves open."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from spanlife._base._message import Message


@dataclass(frozen=True)
class Options:
    decimal: str | None = None
    date_order: str | None = None
    time_zone: str | None = None
    sheet: str | None = None
    member: str | None = None
    invalid: Sequence[float] = ()
    columns: Mapping[str, str] = field(default_factory=dict)  # spanlife's name: the file's
    units: Mapping[str, str] = field(default_factory=dict)  # by either name
    stamps_at: str | None = None
    are_flags: bool = False
    # Readers enter each option that the file has a use for, as "sheet" or "units.NAME". Copies share the set.
    applied: set[str] = field(default_factory=set, compare=False, repr=False)
    # Why an option is not applied though it contradicts the file, by its name. The case warns of it.
    set_aside: dict[str, Message] = field(default_factory=dict, compare=False, repr=False)
    # What had to be assumed of the file's times. The readers of weather and of loggers pass it on as a warning.
    doubts: list[Message] = field(default_factory=list, compare=False, repr=False)

    def remedy(self, key: str, *values: str) -> str:
        """How the user gives the option `key`."""
        if self.are_flags:
            return "Add " + " or ".join(f"--{key.replace('_', '-')} {value}" for value in values) + "."
        return "Add " + " or ".join(f"{key}: {value}" for value in values) + " beside the file in the case."
