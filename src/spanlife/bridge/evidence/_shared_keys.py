"""The keys and checks that several kinds of evidence share."""

import datetime
from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, Tag

from spanlife.bridge.structure._joint_keys import Joint
from spanlife.case._base import Between, Block, DataFile, Name, Whole, blocks, by_shape, list_or_file
from spanlife.case._hints import unknown_names
from spanlife.case._yaml import Fault, Place

Readings = Annotated[
    Annotated[list[float], Field(min_length=3), Tag("<list>")] | Annotated[DataFile, Tag("<block>")],
    by_shape("a list of at least three readings, or a file", list_or_file),
]
LayerNumbers = dict[
    Name,
    Annotated[
        Annotated[list[Annotated[Whole, Field(ge=1)]], Field(min_length=1), Tag("<list>")]
        | Annotated[Literal["all"], Tag("<text>")],
        by_shape("a list of layers' numbers, or 'all'"),
    ],
]


class Weighed(Block):
    combine: Literal["replace", "bayes"] | None = None
    """Whether the readings replace the case's mean and scatter, or are weighed with them. By default they are weighed
    wherever the case declares a scatter."""


class Combined(Weighed):
    prior_samples: Annotated[float, Between(0.1, 1000)] | None = None
    """How many readings the case's mean and scatter are worth. By default the measurement's own errors tell."""

    def unused(self) -> set[str]:
        return {"prior_samples"} if self.combine == "replace" else set()


class LoggerFile(DataFile):
    """A path alone, or a block with the keys of any file and these."""

    start: datetime.datetime | None = None
    """For a file with no dates: the time of its second 0, or else of its first sample, with its offset,
    as in 2024-05-31T14:30+02:00."""
    rate_hz: Annotated[float, Between(1e-5, 1e6)] | None = None
    """For a file with no times at all."""

    def faults(self) -> Iterator[Fault]:
        if self.start and self.start.tzinfo is None:
            yield Fault(("start",), "has no offset from UTC. Add one, as in 2024-05-31T14:30+02:00.")


def is_generated(value: Any) -> bool:
    """Whether any record within these blocks is synthetic."""
    return any(isinstance(block, DataFile) and block.is_synthetic for _, block in blocks(value))


def unknown_layer(place: Place, number: int, joint: Joint) -> Iterator[Fault]:
    if number > len(joint.tendons):
        yield Fault(place, f"this joint has {len(joint.tendons)} layers. Give one of them.")


def unknown_layers(layers: LayerNumbers, joints: Mapping[str, Joint]) -> Iterator[Fault]:
    """Check a block's key `layers`."""
    yield from unknown_names(("layers",), layers, joints, "joints")
    for name, numbers in layers.items():
        if name in joints and numbers != "all":
            yield from unknown_layer(("layers", name), max(numbers), joints[name])
