"""The keys of a linear structure that a finite-element program has exported."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from spanlife.case._base import SHARE, Between, Block, DataFile, Name, Whole
from spanlife.case._yaml import Fault
from spanlife.formats._options import Options
from spanlife.formats.structures._matrices import read_dofs, read_matrix
from spanlife.formats.structures._modes import read_modes, read_shapes

# In a consistent system that counts in seconds, the unit of mass is also that of force over length.
_LBF_S2_IN = 0.45359237 * 9.80665 / 0.0254
KG_PER_UNIT = {"N-m-kg": 1.0, "kN-m-t": 1e3, "N-mm-t": 1e3, "MN-m-kt": 1e6, "lbf-in": _LBF_S2_IN}
KG_PER_UNIT |= {"kip-in": 1e3 * _LBF_S2_IN, "kip-ft": 1e3 * _LBF_S2_IN / 12}


class Structure(Block):
    stiffness: DataFile | None = None
    """The stiffness matrix: Matrix Market, Abaqus's five columns, rows of (row, column, value), or a full square."""
    mass: DataFile | None = None
    """The mass matrix, likewise."""
    dofs: DataFile | None = None
    """A table of the `node` and the `direction` of each row of the matrices, unless they name these themselves."""
    modes: DataFile | None = None
    """Instead of the matrices: a table of `mode`, `frequency_hz`, `modal_mass`, `participation_x` and
    `participation_y`, and perhaps `damping_ratio`."""
    shapes: DataFile | None = None
    """With the modes: a table of `mode`, `node`, `ux` and `uy`."""
    unit_system: Literal["N-m-kg", "kN-m-t", "N-mm-t", "MN-m-kt", "lbf-in", "kip-in", "kip-ft"]
    """Of the files, with time in seconds. The case's own keys stay in SI."""
    total_mass_kg: Annotated[float, Between(1e-3, 1e12)]
    """As the program states it. The files are checked against it, which shows wrong units and missing modes."""
    plane: Literal["xy", "xz", "yz"] = "xy"
    """The model's two axes along which the ground shakes and the elements act: `xz` if its y points up."""
    points: Annotated[dict[Name, Whole], Field(min_length=1, max_length=100)]
    """Node numbers, by the names that elements and responses use."""
    damping_ratio: Annotated[float, Between(0, 0.3, SHARE)] | None = None
    """Of each mode of the structure without its elements, unless the table of modes has it."""
    modes_up_to_rad_s: Annotated[float, Between(0.01, 100_000, "The unit is rad/s.")] | None = None
    """Higher modes act by their static flexibility alone. By default twice the cutoff."""

    def faults(self) -> Iterator[Fault]:
        yield from self.one_of("stiffness", "modes")
        if bool(self.stiffness) == bool(self.modes):
            return
        form, needed, alien = (
            ("modes", ["shapes"], ["mass", "dofs"])
            if self.modes
            else ("stiffness", ["mass", "damping_ratio"], ["shapes"])
        )
        yield from (Fault((key,), f"is missing. Add it beside {form}.") for key in needed if getattr(self, key) is None)
        yield from (Fault((key,), f"has no effect beside {form}. Remove it.") for key in alien if getattr(self, key))
        if self.stiffness and self.stiffness == self.mass:
            yield Fault(("mass",), "is the same file as stiffness. Name the mass matrix.")

    def readers(self, folder: Path) -> dict[str, tuple[DataFile, Callable[[Options], Any]]]:
        """Return each file that is given, by its key, with a function that reads it."""
        readers: dict[str, Callable[..., Any]] = {"stiffness": read_matrix, "mass": read_matrix, "dofs": read_dofs}
        readers |= {"modes": partial(read_modes, axes=self.plane), "shapes": partial(read_shapes, axes=self.plane)}
        given = {key: entry for key in readers if (entry := getattr(self, key))}
        return {key: (entry, partial(readers[key], folder / entry.file)) for key, entry in given.items()}
