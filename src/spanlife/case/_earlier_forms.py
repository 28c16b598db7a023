"""The shipped cases that release 2 changed under their old names, and what is said to the cases that extend them.

Such a name has two meanings. Beside the shipped case, the folder `release-1` holds its earlier form, and the folder
`release-2` holds a name for its present form alone. No case joins this list: a rebuilt case gets a new name.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from spanlife._base._message import Message
from spanlife.case._messages import Say

_EARLIER_FOLDER = "release-1"
_PRESENT_FOLDER = "release-2"


class _Change(NamedTuple):
    earlier: Message
    present: Message
    is_rebuilt: bool  # it is another model, not the same one with further keys


_BAYERS_BRIDGE = _Change(Say.one_mass(), Say.deck_and_piers(), is_rebuilt=True)
_CHANGES = {
    "bridge-friction.yaml": _BAYERS_BRIDGE,
    "bridge-bearings.yaml": _BAYERS_BRIDGE,
    "crosswind-rail.yaml": _Change(Say.simple_train(), Say.train_with_bogies(), is_rebuilt=True),
    "crosswind-lorry.yaml": _Change(Say.fixed_speeds(), Say.distributed_speeds(), is_rebuilt=False),
    "pariser-strasse.yaml": _Change(Say.earlier_example(), Say.present_example(), is_rebuilt=False),
    "pariser-strasse-monitored.yaml": _Change(Say.every_measurement(), Say.dissertations_study(), is_rebuilt=True),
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

    def warning_of_earlier_form(self, misfits: Sequence[str]) -> Message:
        """Say that the earlier form is used. `misfits` are the keys that the present form refuses."""
        keys = Say.keys_such_as(keys=list(misfits[:3])) if misfits else Say.refused_keys()
        return Say.earlier_form_used(**self._both_forms(), keys=keys)

    def warning_of_two_forms(self) -> Message:
        return Say.fits_both_forms(**self._both_forms())

    def _both_forms(self) -> dict[str, object]:
        change = _CHANGES[self.written.name]
        return {"base": self.written.name, "heir": self.heir.name, "earlier": change.earlier, "present": change.present}

    def _written_for(self, folder: str) -> Path:
        return self.written.parent / folder / self.written.name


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
