"""The case's girder and joints."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import Field, Tag

from spanlife._errors import InputError
from spanlife.case._base import METRES, Between, Block, DataFile, Rising, by_shape, list_or_file
from spanlife.case._yaml import Fault
from spanlife.formats._influence import read_influence_line
from spanlife.structure._girder import InfluenceLine
from spanlife.structure._section import SteelLayer

Moment = Annotated[float, Between(-2e6, 2e6, "The unit is kNm.")]
PerKelvin = Annotated[float, Between(-1e5, 1e5, "The unit is kNm per K.")]
SpringStiffness = Annotated[float, Between(1e3, 1e13, "The unit is kN/m, not MN/m or kN/mm.")]


class Girder(Block):
    spans_m: Annotated[list[Annotated[float, Between(1, 400, METRES)]], Field(min_length=1, max_length=100)]
    """Spans of the continuous beam, from x = 0."""
    stiffness_factors: list[Annotated[float, Between(0.05, 20)]] | None = None
    """For each span, on the section's EI."""
    stiffness: Literal["28-days", "aged"] = "28-days"
    """The concrete's modulus in the thermal restraint. `aged` takes that of each year, as a real girder does.
    `28-days` is the dissertation's way, and gives too little damage."""
    support_stiffness_kn_m: list[SpringStiffness | None] | None = None
    """For each support; `null` is a rigid one. By default all are rigid."""

    def faults(self) -> Iterator[Fault]:
        spans = len(self.spans_m)
        for name, count in (("stiffness_factors", spans), ("support_stiffness_kn_m", spans + 1)):
            if (values := getattr(self, name)) is not None and len(values) != count:
                yield Fault((name,), f"there are {len(values)} values. Give {count}.")


class Rebar(Block):
    depth_m: Annotated[float, Between(0, 20, METRES)]
    """Below the top of the concrete."""
    count: Annotated[float, Between(0.01, 5000)]
    """Number in this layer."""
    area_mm2: Annotated[float, Between(10, 100_000, "The unit is mm², not m² or cm².")]
    """Area of one."""

    def build(self) -> SteelLayer:
        return SteelLayer(**self.model_dump())


class Tendon(Rebar):
    prestrain: Annotated[
        float, Between(1e-4, 0.01, "Give a plain strain, not per mille or per cent: 0.0044 for 4.4 ‰.")
    ]
    """Tendon strain less the concrete strain beside it, after friction and before the losses over time."""


InfluenceTable = Annotated[
    Annotated[list[tuple[float, float]], Field(min_length=3), Rising, Tag("<list>")]
    | Annotated[DataFile, Tag("<block>")],
    by_shape("rows or a file", list_or_file),
]


def influence_from_table(table: list[tuple[float, float]] | DataFile, folder: Path) -> InfluenceLine:
    if isinstance(table, DataFile):
        position_m, ordinate_m = read_influence_line(folder / table.file, table.options())
    else:
        position_m, ordinate_m = np.array(table).T
    length_m, peak_m = np.ptp(position_m), np.abs(ordinate_m).max()
    source = f"{folder / table.file}: " if isinstance(table, DataFile) else ""
    # No beam has an ordinate above its length, which a cantilever reaches.
    if not (len(position_m) >= 3 and 1.0 <= length_m <= 5000.0 and 0.02 <= peak_m <= length_m):
        raise InputError(
            f"{source}the line has {len(position_m)} points over {length_m:g} m, and a peak of {peak_m:g} kNm/kN. "
            "Give positions in metres, and the moment of a load of 1 kN."
        )
    return InfluenceLine(position_m, ordinate_m)


class Placement(Block):
    """Where a joint is, which is all that the traffic needs to know of it."""

    position_m: Annotated[float, Between(0, 20_000, METRES)] | None = None
    """From the first support."""
    influence_line: InfluenceTable | None = None
    """Instead of the girder's: rows of [position in m, kNm per kN], or a file with the columns `position_m`
    and `ordinate_m`. Sagging is positive."""


class Joint(Placement):
    moment_per_kelvin_knm: PerKelvin | None = None
    """Instead of the girder's: restraint moment of a gradient of 1 K. A warmer top usually makes it sag. It is
    used as given in all years, so compute it with the hardened modulus."""
    permanent_moment_knm: Moment
    """From dead load and settlement, without prestress. Sagging is positive."""
    secondary_moment_knm: Moment = 0.0
    """The statically indeterminate moment of the prestress before losses. It shrinks with them."""
    tendons: Annotated[list[Tendon], Field(min_length=1, max_length=40)]
    """Layers of bonded tendons. Results number them from 1."""
    rebar: Annotated[list[Rebar], Field(max_length=40)] = []
    """Layers of reinforcement that pass through the joint."""

    def faults(self) -> Iterator[Fault]:
        if self.position_m is None and (self.influence_line is None or self.moment_per_kelvin_knm is None):
            yield Fault(("position_m",), "is missing. Give it, or both influence_line and moment_per_kelvin_knm.")
