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
    "decimal": Say.fixed_decimal(),
    "date_order": Say.no_open_dates(),
    "time_zone": Say.no_open_zone(),
    "stamps_at": Say.fixed_stamps(),
    "sheet": Say.no_spreadsheet(),
    "member": Say.no_archive(),
    "invalid": Say.no_missing_values(),
    "columns": Say.column_not_read(),
    "units": Say.unit_not_read(),
    "start": Say.own_dates(),
    "rate_hz": Say.own_times(),
}
_REMEDIES = dict.fromkeys(("columns", "units"), Say.check_the_name())


def idle_messages(case: Block, others: Iterable[Idle]) -> list[Message]:
    """Return a warning, with reason and remedy, for each key without effect in the case or among `others`."""
    of_blocks = [idle._replace(place=(*place, *idle.place)) for place, block in blocks(case) for idle in block.idle()]
    by_place: dict[Place, Idle] = {}
    for idle in (*of_blocks, *others):
        if _departs_from_default(case, idle.place):
            by_place.setdefault(idle.place, idle)
    return [
        Say.no_effect(key=dotted(place), reason=idle.reason, remedy=idle.remedy)
        for place, idle in by_place.items()
        if not any(place[:length] in by_place for length in range(len(place)))  # a block's warning covers its keys
    ]


def idle_options(entry: DataFile, place: Place, read: Callable[[Options], object]) -> Iterator[Idle]:
    """Yield the options of a data file that `read` does not apply. A file with no options is not read."""
    changed = entry.model_dump(exclude={"file"}, exclude_defaults=True)
    options = entry.options()
    named = [(option, name) for option in ("columns", "units") for name in changed.pop(option, ())]
    with suppress(InputError):  # the step that reads the file reports its faults
        if (changed or named) and not entry.is_synthetic:
            read(options)
            for option in (*((option,) for option in changed), *named):
                if reason := options.set_aside.get(option[0]):
                    yield Idle((*place, *option), reason, Say.remove_or_correct_file())
                elif ".".join(option) not in options.applied:
                    yield Idle((*place, *option), _REASONS[option[0]], _REMEDIES.get(option[0], Say.remove_it()))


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
