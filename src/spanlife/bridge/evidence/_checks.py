"""Whether a case's evidence fits its bridge, and which of its keys have no effect."""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path
from pkgutil import resolve_name
from types import SimpleNamespace
from typing import Any

from spanlife.bridge.evidence._declaration import Columns, Kind
from spanlife.bridge.evidence._kinds import KINDS
from spanlife.bridge.evidence._messages import Say
from spanlife.bridge.evidence._shared_keys import Combined, is_generated, unknown_layer
from spanlife.case._base import DataFile, Idle, blocks
from spanlife.case._hints import unknown_names
from spanlife.case._idle import idle_options
from spanlife.case._yaml import Fault, Place
from spanlife.formats._options import Options
from spanlife.formats.tables._containers import read_lines
from spanlife.formats.tables._reader import find_header
from spanlife.formats.tables._table import key


def faults_of_evidence(case: SimpleNamespace) -> Iterator[Fault]:
    for kind, block in case.monitoring.given() if case.monitoring else ():
        for place, text in chain(kind.faults(block, case), _common_faults(kind, block, case)):
            yield Fault(("monitoring", kind.key, *place), text)


def _common_faults(kind: Kind, whole: Any, case: SimpleNamespace) -> Iterator[Fault]:
    """Check the keys `joint`, `layer` and `year`, and the synthetic files, wherever a kind has them."""
    for place, block in blocks(whole):
        joint, layer, year = (getattr(block, name, None) for name in ("joint", "layer", "year"))
        if joint:
            yield from unknown_names((*place, "joint"), [joint], case.joints, "joints")
        if joint in case.joints and layer:
            yield from unknown_layer((*place, "layer"), layer, case.joints[joint])
        if year and not case.opened <= year <= case.opened + case.horizon_years:
            yield Fault((*place, "year"), "is outside the service life. Correct it.")
        if isinstance(block, DataFile) and block.is_synthetic:
            if not case.monitoring.synthetic:
                yield Fault(place, "needs a truth to be generated from. Add monitoring.synthetic.")
            if place[0] not in kind.generated.values():
                yield Fault(place, "this record cannot be generated. Give readings.")


def idle_in_monitoring(case: Any) -> Iterator[Idle]:
    """Yield the keys under `monitoring` that have no effect."""
    if not case.monitoring:
        return
    for place, block in blocks(case.monitoring, ("monitoring",)):
        if isinstance(block, Combined) and block.combine == "replace":
            yield Idle((*place, "prior_samples"), Say.readings_replace(), Say.remove_combine())
    for kind, block in case.monitoring.given():
        yield from _within(("monitoring", kind.key), kind.idle(block, case))
    if not case.phases:
        yield Idle(("monitoring", "ladder", "phases"), Say.no_phases())
    yield from _within(("monitoring", "synthetic"), _idle_in_truth(case))


def _within(place: Place, found: Iterable[Idle]) -> Iterator[Idle]:
    return (idle._replace(place=(*place, *idle.place)) for idle in found)


def _idle_in_truth(case: Any) -> Iterator[Idle]:
    if not is_generated(case.monitoring):
        yield Idle((), Say.nothing_synthetic())
    for kind in KINDS:
        block = getattr(case.monitoring, kind.key)
        for name, record in kind.generated.items():
            if not is_generated(getattr(block, record, None)):
                yield Idle((name,), Say.not_synthetic(key=f"monitoring.{kind.key}.{record}"))
        if block:
            yield from kind.idle_in_truth(block, case)


def idle_in_evidence_files(case: Any, folder: Path) -> Iterator[Idle]:
    """Yield the options of the evidence's files that those files have no use for."""
    for kind, whole in case.monitoring.given() if case.monitoring else ():
        if kind.idle_with_files:
            found = resolve_name(kind.code(kind.idle_with_files))(whole, case, folder)
        else:
            found = _idle_in_readings(kind, whole, folder)
        yield from _within(("monitoring", kind.key), found)


def _idle_in_readings(kind: Kind, whole: Any, folder: Path) -> Iterator[Idle]:
    for place, entry in blocks(whole):
        if isinstance(entry, DataFile):
            columns = kind.columns[_key_of_file(kind, whole, place)]
            yield from idle_options(entry, place, partial(_apply_to_readings, folder / entry.file, columns))


def _key_of_file(kind: Kind, whole: Any, place: Place) -> str:
    """Find the key that names a file. The names of parts and joints are skipped, since a user may choose any."""
    within_blocks = {own for own, _ in blocks(whole)}
    return next(str(part) for n, part in enumerate(place) if part in kind.columns and place[:n] in within_blocks)


def _apply_to_readings(path: Path, columns: Columns, options: Options) -> None:
    """Mark the options that fit a table of readings by its columns' names, as only its step can read it whole."""
    converted, fixed = columns
    lines = read_lines(path, options)[1]
    present = [name for name in (*converted, *fixed) if find_header(lines, [name], options)]
    unconverted = {key(options.columns.get(name, name)) for name in fixed} | set(fixed)
    options.applied.update(("decimal", "invalid", *(f"columns.{name}" for name in present)))
    options.applied.update(
        f"units.{name}"
        for name in options.units
        if name in converted or (find_header(lines, [name], Options()) and key(name) not in unconverted)
    )
