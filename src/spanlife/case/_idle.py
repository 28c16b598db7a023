"""Warnings of the keys that a case gives, but that have no effect in it."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import Any

from spanlife._base._errors import InputError
from spanlife._base._message import Message
from spanlife.case._base import Block, DataFile, Idle, blocks
from spanlife.case._messages import Say
from spanlife.case._yaml import Place, dotted
from spanlife.formats._options import Options

_REASONS = {
    "decimal": "the file's format fixes how numbers are written",
    "date_order": "the file has no dates whose order is open",
    "time_zone": "the file's times state their offsets or have no hours, or the case has no site to convert them for",
    "stamps_at": "the file's format fixes it, or the file has no radiation or lorries by the hour",
    "sheet": "the file is no spreadsheet",
    "member": "the file is no archive",
    "invalid": "the file's format has no missing values",
    "columns": "no column of this name is read from the file",
    "units": "no column of this name is read from the file, or its unit is fixed",
    "start": "the file has its own dates",
    "rate_hz": "the file has its own times",
}
_REMEDIES = dict.fromkeys(("columns", "units"), "Check the name, or remove it")


def idle_messages(case: Block, others: Iterable[Idle]) -> list[Message]:
    """Return a warning, with reason and remedy, for each idle key of the case's blocks and of `others`."""
    of_blocks = [idle._replace(place=(*place, *idle.place)) for place, block in blocks(case) for idle in block.idle()]
    by_place: dict[Place, Idle] = {}
    for idle in (*of_blocks, *others):
        if _departs_from_default(case, idle.place):
            by_place.setdefault(idle.place, idle)
    return [
        Say.no_effect(key=dotted(place), reason=idle.reason, remedy=idle.remedy)
        for place, idle in by_place.items()
        if not any(place[:length] in by_place for length in range(len(place)))  # an idle block speaks for its keys
    ]


def idle_options(entry: DataFile, place: Place, read: Callable[[Options], object]) -> Iterator[Idle]:
    """Yield the options of a data file that `read` does not apply. A file with no options is not read."""
    changed, options = entry.model_dump(exclude={"file"}, exclude_defaults=True), entry.options()
    named = [(option, name) for option in ("columns", "units") for name in changed.pop(option, ())]
    with suppress(InputError):  # the step that reads the file tells its faults
        if (changed or named) and not entry.is_synthetic:
            read(options)
            for option in (*((option,) for option in changed), *named):
                if reason := options.set_aside.get(option[0]):
                    yield Idle((*place, *option), reason, "Remove it; or, if the file is wrong, correct the file")
                elif ".".join(option) not in options.applied:
                    yield Idle((*place, *option), _REASONS[option[0]], _REMEDIES.get(option[0], "Remove it"))


def _departs_from_default(value: Any, place: Place) -> bool:
    """Compare a key's value with its default. Whether it was written, or in which base case, does not matter."""
    default = None
    for part in place:
        if value is None:
            return False
        if isinstance(value, Block) and value.derives(str(part)) and part == place[-1]:
            return False
        if isinstance(value, Block):
            default, value = type(value).model_fields[str(part)].default, getattr(value, str(part))
        else:
            default, value = None, value[part]
    # Blocks that were written out differ from their defaults in pydantic's bookkeeping alone.
    return dict(value) != dict(default) if isinstance(default, Block) else value != default
