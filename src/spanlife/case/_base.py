"""What all blocks of a case have in common."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    SerializerFunctionWrapHandler,
    model_serializer,
    model_validator,
)

from spanlife._base._message import Message
from spanlife.case._messages import Say
from spanlife.case._yaml import Fault, Place
from spanlife.formats._options import Options
from spanlife.formats.tables._times import time_zone

REMOVE_IT = Say.remove_it()


class Idle(NamedTuple):
    """A key that is valid but has no effect in this case. The reason completes "It has no effect: ..."."""

    place: Place
    reason: Message
    remedy: Message = REMOVE_IT


def idle_keys(names: Iterable[str], reason: Message, remedy: Message = REMOVE_IT, within: Place = ()) -> Iterator[Idle]:
    """Mark several keys of one block as idle for the same reason."""
    return (Idle((*within, name), reason, remedy) for name in names)


class Block(BaseModel):
    """A group of keys in a case file. A docstring under a key is its text in the reference page and the report."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    def faults(self) -> Iterator[Fault]:
        """Yield the conflicts between this block's keys, each of which is valid alone."""
        yield from ()

    def idle(self) -> Iterator[Idle]:
        """Yield the keys to warn of, as they have no effect beside the others. Any at its default is passed over."""
        yield from ()

    def unused(self) -> set[str]:
        """Return the keys that have no effect beside the others, which the report leaves out."""
        return set()

    def files_read(self, folder: Path) -> dict[str, Path]:
        """Return the data files that this block itself names, by name."""
        return {}

    def derives(self, name: str) -> bool:
        """Tell whether this key was left for others to stand for."""
        return type(self).model_fields[name].default_factory is not None and name not in self.model_fields_set

    def one_of(self, *names: str) -> Iterator[Fault]:
        present = [name for name in names if getattr(self, name) is not None and not self.derives(name)]
        if len(present) != 1:
            yield Fault(tuple(present[1:2]), f"give exactly one of {', '.join(names)}.")


class CasePart(Block):
    """The part of a case that a step reads. The step reruns when, and only when, this part changes."""

    @classmethod
    def of(cls, case: Any, **overrides: Any) -> Self:
        """Take each field that is not given from the case's attribute of that name."""
        return narrowed(cls, case, **overrides)

    def revised(self, tables: Mapping[str, Any]) -> Self:
        """Return this part as the tables of earlier steps change it."""
        return self

    def random_seed(self) -> int | None:
        return getattr(self, "seed", None)

    def code_named(self) -> list[str]:
        """List the code that the step finds by name, as "module:name". A change to it reruns the step too."""
        return []


AnyBlock = TypeVar("AnyBlock", bound=Block)


def narrowed(model: type[AnyBlock], wider: Any, **overrides: Any) -> AnyBlock:
    """Make a block of the attributes of `wider` that it has fields for, and of what is given."""
    return model(**{name: getattr(wider, name) for name in model.model_fields if name not in overrides}, **overrides)


def derived(from_earlier_keys: Callable[[dict[str, Any]], Any] = lambda _: math.nan) -> Any:
    """Declare a key that others may stand for. NaN means that it has no value yet."""
    return Field(default_factory=from_earlier_keys)


class WithDerivedKeys(Block):
    """A block with `derived` keys. It is written out as it was stated, and derives them anew when it is read."""

    @model_serializer(mode="wrap")
    def _as_stated(self, written_out: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {name: None if self.derives(name) else value for name, value in written_out(self).items()}

    @model_validator(mode="before")
    @classmethod
    def _without_empty_keys(cls, keys: Any) -> Any:
        if not isinstance(keys, dict):
            return keys
        derivable = {name for name, field in cls.model_fields.items() if field.default_factory}
        return {name: value for name, value in keys.items() if value is not None or name not in derivable}


def files_read(value: Any, folder: Path) -> dict[str, Path]:
    """Return the data files that the blocks within `value` name, by name."""
    return {name: path for _, block in blocks(value) for name, path in block.files_read(folder).items()}


def blocks(value: Any, place: Place = ()) -> Iterator[tuple[Place, Block]]:
    if isinstance(value, Block):
        yield place, value
        value = {name: item for name, item in value if not value.derives(name)}
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            # A number in a place is the index in a list, so a numbered key becomes text.
            yield from blocks(item, (*place, str(key) if isinstance(value, dict) else key))


class Between:
    """Bounds that also catch a wrong unit. `hint` says which unit is meant."""

    def __init__(self, low: float, high: float, hint: str = "") -> None:
        self.low, self.high, self.hint = low, high, hint

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return AfterValidator(self._check).__get_pydantic_core_schema__(source, handler)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> Any:
        return handler(schema) | {"minimum": self.low, "maximum": self.high}

    def _check(self, value: float) -> float:
        if not self.low <= value <= self.high:
            raise ValueError(f"{value:g} is outside {self.low:g} to {self.high:g}. {self.hint or 'Check the value.'}")
        return value


def _whole(value: Any) -> Any:
    try:
        return float(value) if isinstance(value, str) and "e" in value.lower() else value
    except ValueError:
        return value


def _rising(rows: Sequence[Sequence[float]]) -> Sequence[Sequence[float]]:
    for before, after in pairwise(rows):
        if after[0] <= before[0]:
            raise ValueError(
                f"{after[0]:g} follows {before[0]:g}. Sort the rows by their first value, without repeats."
            )
    return rows


def _name(text: str) -> str:
    if not text or len(text) > 80 or not text.isprintable():
        raise ValueError("a name has 1 to 80 printable characters. Change it.")
    return text


def _zone(name: str) -> str:
    time_zone(name)
    return name


def check_shares(values: list[float]) -> list[float]:
    total = sum(values)
    if min(values) < 0.0 or abs(total - 1.0) > 0.005:
        hint = "Give shares, not per cent: 0.2 for 20 %." if total > 50 else "Correct them."
        raise ValueError(f"shares must not be negative, and must add up to 1; these add up to {total:g}. {hint}")
    return values


METRES = "Lengths are in metres, not millimetres or centimetres."
SHARE = "Give a share, not per cent: 0.2 for 20 %."
MPA = "The unit is MPa (N/mm²)."

Whole = Annotated[int, BeforeValidator(_whole)]
Year = Annotated[Whole, Between(1850, 2300, "Give a calendar year in four digits.")]
Seed = Annotated[Whole, Between(0, 2**32)]
Share = Annotated[float, Between(0, 1, SHARE)]
Shares = Annotated[list[float], Field(min_length=1), AfterValidator(check_shares)]
Name = Annotated[str, AfterValidator(_name)]
Rising = AfterValidator(_rising)


def _shape(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "<list>"
    if isinstance(value, dict | BaseModel):
        return "<block>"
    try:
        float(value)
    except (TypeError, ValueError):
        return "<text>"
    return "<number>"


def list_or_file(value: Any) -> str:
    return "<list>" if isinstance(value, list) else "<block>"


def by_shape(expected: str, shape: Callable[[Any], str] = _shape) -> Discriminator:
    """Choose among the forms of a key by what was written, so that only that form's faults are told."""
    return Discriminator(shape, custom_error_type="shape", custom_error_message=f"expected {expected}")


class Shorthand(Block):
    """A block for which the text of its first key may stand alone."""

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, value: Any) -> Any:
        return {next(iter(cls.model_fields)): value} if isinstance(value, str) else value

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: Any) -> Any:
        block = handler(schema)
        handler.resolve_ref_schema(block)["type"] = ["object", "string"]
        return block


class DataFile(Shorthand):
    """A path alone, or a block that also settles what the file leaves open."""

    file: Annotated[str, Field(min_length=1)]
    """Path, relative to the case file."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark. Needed only where every number could be read both ways, as 1.234 can."""
    date_order: Literal["day-first", "month-first"] | None = None
    """Needed where dates such as 03/04/2024 could be read both ways. `day-first` also mends 2024-31-05."""
    time_zone: Annotated[str, AfterValidator(_zone)] | None = None
    """`UTC`, an offset such as `+01:00`, or a name such as `Europe/Berlin`, which has summer time. It overrules the
    zone of a header or a format, and must not contradict the offsets of the times themselves."""
    stamps_at: Literal["start", "middle", "end"] | None = None
    """Where a time lies in the interval that its radiation or count is of. In a plain table, by default at the end."""
    sheet: str | None = None
    """Of a spreadsheet with several."""
    member: str | None = None
    """Of a zip archive with several files."""
    invalid: list[float] = []
    """Further values that stand for a missing one."""
    columns: dict[str, str] = {}
    """The file's own name for a column, by spanlife's name."""
    units: dict[str, str] = {}
    """The unit of a column or channel, by its name. It overrules the file."""

    @property
    def is_synthetic(self) -> bool:
        return self.file == "synthetic"

    def files_read(self, folder: Path) -> dict[str, Path]:
        return {} if self.is_synthetic else {self.file: folder / self.file}

    def options(self) -> Options:
        return Options(**self.model_dump(include=set(DataFile.model_fields) - {"file"}))
