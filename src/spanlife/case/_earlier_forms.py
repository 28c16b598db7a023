"""The shipped cases that release 2 changed under their old names, and what is said to the cases that extend them.

Such a name has two meanings. Beside the shipped case, the folder `release-1` holds its earlier form, and the folder
`release-2` holds a name for its present form alone. No case joins this list: a rebuilt case gets a new name.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

_EARLIER_FOLDER = "release-1"
_PRESENT_FOLDER = "release-2"


class _Change(NamedTuple):
    earlier: str
    present: str
    is_rebuilt: bool  # it is another model, not the same one with further keys


_BAYERS_BRIDGE = _Change("one calibrated mass on a massless pier", "a model with deck and piers", is_rebuilt=True)
_CHANGES = {
    "bridge-friction.yaml": _BAYERS_BRIDGE,
    "bridge-bearings.yaml": _BAYERS_BRIDGE,
    "crosswind-rail.yaml": _Change(
        "a train with one stage of springs", "a train with sprung bogies and other aerodynamics", is_rebuilt=True
    ),
    "crosswind-lorry.yaml": _Change(
        "a lorry at fixed speeds", "a lorry with a distribution of speeds", is_rebuilt=False
    ),
    "pariser-strasse.yaml": _Change(
        "the example without the code's checks and a decision, and with the girder's stiffness at 28 days",
        "the example with both, and with the aged stiffness, which gives several times the damage",
        is_rebuilt=False,
    ),
    "pariser-strasse-monitored.yaml": _Change(
        "the example with every kind of measurement", "the dissertation's own study", is_rebuilt=True
    ),
}
# Shipped cases that extend one of those. They were written for its present form.
_SHIPPED_HEIRS = (*_CHANGES, "every-measurement.yaml", "crosswind-slippery.yaml", "crosswind-turbulence.yaml")


class ChangedBase(NamedTuple):
    """A case's `extends` that names one of these shipped cases."""

    heir: Path
    written: Path  # the value of `extends`

    @property
    def earlier_path(self) -> Path:
        return self.heir.parent / self._written_for(_EARLIER_FOLDER)

    @property
    def is_rebuilt(self) -> bool:
        return _CHANGES[self.written.name].is_rebuilt

    def warning_of_earlier_form(self, misfits: Sequence[str]) -> str:
        """Say that the earlier form is used. `misfits` are the keys that the present form refuses."""
        change = _CHANGES[self.written.name]
        return (
            f"This case fits {self.written.name} only as release 1 shipped it, so that form is used: {change.earlier}. "
            f"Since release 2 the name stands for {change.present}. To keep the earlier form without this warning, "
            f"{self._remedy(_EARLIER_FOLDER)}. For the present form, {self._remedy(_PRESENT_FOLDER)}, and correct the "
            f"keys that are then refused{', such as ' * bool(misfits)}{', '.join(misfits[:3])}."
        )

    def warning_of_two_forms(self) -> str:
        change = _CHANGES[self.written.name]
        return (
            f"Release 2 rebuilt {self.written.name}, and this case fits both forms. The present form is used: "
            f"{change.present}. To keep it without this warning, {self._remedy(_PRESENT_FOLDER)}. In release 1 the "
            f"name stood for {change.earlier}. For that form, {self._remedy(_EARLIER_FOLDER)}."
        )

    def _written_for(self, folder: str) -> Path:
        return self.written.parent / folder / self.written.name

    def _remedy(self, folder: str) -> str:
        return f"let 'extends' in {self.heir.name} end in {folder}/{self.written.name}"


def changed_base(heir: Path, written: Path) -> ChangedBase | None:
    """Tell whether the case `heir`, whose `extends` is `written`, may mean the earlier form of a shipped case."""
    if written.name not in _CHANGES:
        return None
    heir_folder = heir.parent.resolve()
    base_folder = (heir.parent / written).parent.resolve()
    is_shipped = heir_folder == base_folder and heir.name in _SHIPPED_HEIRS
    if is_shipped or heir_folder == base_folder / _PRESENT_FOLDER:
        return None
    base = ChangedBase(heir, written)
    return base if base.earlier_path.is_file() else None
