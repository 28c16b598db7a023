"""Which column of a weather table holds which quantity, and its values in spanlife's units."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from spanlife._base._arrays import Floats
from spanlife._base._errors import InputError
from spanlife._base._message import Message
from spanlife.formats._options import Options
from spanlife.formats.tables import _units
from spanlife.formats.tables._table import Column, Table, key, matches, split_unit
from spanlife.formats.tables._times import DATE, TIME
from spanlife.formats.weather._format import Field, Format
from spanlife.formats.weather._messages import Say
from spanlife.formats.weather._record import (
    AIR,
    CLOUD,
    COLDEST,
    DIFFUSE,
    DIRECT,
    DIRECTION,
    EASTWARD,
    GLOBAL,
    LONGWAVE,
    NORTHWARD,
    RADIATION,
    WARMEST,
    WIND,
)

# By the names that any table may use.
QUANTITIES = (
    Column(AIR, "°C", ("air_temperature", "temperature", "lufttemperatur", "temp_air")),
    Column(GLOBAL, "W/m2", ("global_horizontal", "global_radiation", "ghi", "globalstrahlung")),
    Column(DIFFUSE, "W/m2", ("diffuse_horizontal", "diffuse_radiation", "dhi")),
    Column(DIRECT, "W/m2"),
    Column(LONGWAVE, "W/m2", ("sky_longwave", "longwave")),
    Column(WIND, "m/s", ("wind_speed", "wind", "windgeschwindigkeit")),
    Column(EASTWARD, "m/s", ("eastward_wind", "wind_u", "u_wind", "u10", "u")),
    Column(NORTHWARD, "m/s", ("northward_wind", "wind_v", "v_wind", "v10", "v")),
    Column(DIRECTION, None, ("wind_direction", "windrichtung")),
    Column(CLOUD, "share", ("cloud",)),
    Column(COLDEST, "°C", ("min_temperature",)),
    Column(WARMEST, "°C", ("max_temperature",)),
)
# Beyond these, a value is in another unit or is an unknown code for "missing".
_POSSIBLE = {
    **dict.fromkeys((AIR, COLDEST, WARMEST), (-70.0, 60.0)),
    **dict.fromkeys((EASTWARD, NORTHWARD), (-75.0, 75.0)),
    **dict.fromkeys((GLOBAL, DIRECT), (-30.0, 1600.0)),
    WIND: (0.0, 75.0),
    CLOUD: (0.0, 1.0),
    DIFFUSE: (-30.0, 1200.0),
    LONGWAVE: (40.0, 700.0),
}


class Source(NamedTuple):
    """The column that a quantity is read from."""

    column: Column
    field: Field


def choose_columns(table: Table, form: Format, is_daily: bool) -> dict[str, Source]:
    """Find each quantity: where the case says, else under the format's names, else under those of any table."""
    fields = {place: field for name, field in form.fields.items() for place in _places(table, name)}
    table.units = [*table.units, *[""] * len(table.names)][: len(table.names)]
    for name, field in form.fields.items():
        for place in _places(table, name):  # the brackets of G(h) hold no unit
            if key(name) == key(table.names[place]) or not split_unit(table.names[place])[1]:
                table.units[place] = table.units[place].strip(" -") or field.unit
    sources = {}
    for column in QUANTITIES:
        own = [name for name, field in form.fields.items() if field.quantity == column.name]
        column = Column(column.name, column.unit, (*own, *column.aliases))
        if places := matches(table.names, column, table.options):
            sources[column.name] = Source(column, fields.get(places[0], Field(column.name)))
    # The times are read by now. If `columns` names a time or a date that is not there, the case warns of it.
    known = {*sources, TIME.name, DATE.name, *(column.name for column in form.times if table.has(column))}
    for name in sorted(set(table.options.columns) - known):
        names = [column.name for column in (*form.times, *QUANTITIES)]
        if name not in names:
            raise table.fault(None, f"'columns' has {name}, which is not read. Use these: {', '.join(names)}.")
        problem = f"'columns' names {name}: {table.options.columns[name]}, which is not there."
        raise table.fault(None, f"{problem} Name one of its columns: {', '.join(table.names[:60])}.")
    return {name: source for name, source in sources.items() if name not in _needless(table, sources, is_daily)}


def _places(table: Table, name: str) -> list[int]:
    return matches(table.names, name, Options())


def _needless(table: Table, sources: dict[str, Source], is_daily: bool) -> set[str]:
    needless = {AIR, LONGWAVE, EASTWARD, NORTHWARD} if is_daily else {COLDEST, WARMEST}
    if is_daily and not {COLDEST, WARMEST} & set(sources):
        needless.remove(AIR)  # to be refused
    components = [sources[name].column for name in (EASTWARD, NORTHWARD) if name in sources]
    # A bare u and v may also be humidity and visibility.
    is_unsure = any(
        key(table.names[matches(table.names, column, table.options)[0]]) in ("u", "v")
        and column.name not in table.options.columns
        and not _units.conversion(table.unit(column), "m/s")
        for column in components
    )
    if len(components) < 2 or WIND in sources or is_unsure:
        needless |= {EASTWARD, NORTHWARD}
    return needless | ({DIRECT} if (GLOBAL in sources) == (DIFFUSE in sources) else set())


def without_faulty_extras(
    table: Table, form: Format, sources: dict[str, Source], is_daily: bool, causes: list[Message]
) -> dict[str, Source]:
    """Leave out the columns that cannot be read and that the table can do without, and add why to `causes`.

    A column that the case names is never left out.
    """
    named = {*table.options.columns, *table.options.units}
    for extra in _extras(form, sources, is_daily):
        columns = {name: table.names[table.place(sources[name].column)] for name in extra if name in sources}
        if named & {*columns, *columns.values()}:
            continue
        try:
            for name in columns:
                values, is_sum = read_column(table, sources[name])
                if not is_sum:
                    checked(table, name, values)
        except InputError as error:
            problem = str(error).removeprefix(table.source).lstrip(",: ")
            causes.append(Say.columns_left_out(columns=list(columns.values()), error=problem))
            sources = {name: source for name, source in sources.items() if name not in columns}
    return sources


def _extras(form: Format, sources: dict[str, Source], is_daily: bool) -> list[tuple[str, ...]]:
    """List the quantities that a table can do without, in groups that are of use only as a whole."""
    if form.is_fixed:  # whatever was added to the format's own columns
        return [(name,) for name, source in sources.items() if source.field not in form.fields.values()]
    if form.fields:
        return []
    if is_daily and COLDEST in sources:
        return [RADIATION]
    return [(EASTWARD, NORTHWARD), (DIRECT,)] if GLOBAL in sources else []


def overruled_units(table: Table, sources: dict[str, Source], kind: str) -> Iterator[Message]:
    """Yield a doubt for each column whose unit the format prescribes, and to which the case gives another."""
    for name, (column, field) in sources.items():
        if not (table.options.units and column.unit and field.unit):
            continue
        stated = table.copy_with(replace(table.options, units={})).unit(column)
        given = table.unit(column)
        wanted = (column.unit, "J/m2")
        if any(_units.conversion(given, unit) != _units.conversion(stated, unit) for unit in wanted):
            yield Say.unit_overruled(quantity=name, given=given, kind=kind, stated=stated)


def read_column(table: Table, source: Source) -> tuple[Floats, bool]:
    """Return the values, and whether they are sums of radiation in J/m², which their interval must still divide."""
    column, field = source
    stated, name = table.unit(column), table.names[table.place(column)]
    energy = _units.conversion(stated, "J/m2") if column.name in RADIATION else None
    conversion = energy or (_units.conversion(stated, column.unit) if column.unit else (1.0, 0.0))
    is_named = split_unit(name)[0] == column.name  # so the name states the unit
    if column.name in RADIATION and not conversion and (stated or not is_named):
        problem = f"the unit '{stated}' of column '{name}' is not known" if stated else f"column '{name}' has no unit"
        units = f"A mean is in {_units.spellings('W/m2')}; a row's sum in {_units.spellings('J/m2')}."
        raise table.fault(None, f"{problem}. {table.options.remedy('units', f'{{{column.name}: UNIT}}')} {units}")
    if not conversion or (is_named and not energy):  # the table refuses what is unknown, or contradicts the name
        return table.numbers(column), False
    written = table.numbers(table.place(column))
    values = np.where(written >= field.missing_from, np.nan, written * conversion[0] + conversion[1])
    for code, meaning in field.codes.items():
        values[written == code] = meaning
    return values, bool(energy)


def checked(table: Table, name: str, values: Floats) -> Floats:
    """Refuse impossible values. Pyranometers read a little below zero at night, which becomes zero."""
    if name == DIRECTION:  # its codes, such as 999, stand for calm or turning winds
        return np.where((values >= 0) & (values <= 360), values, np.nan)
    low, high = _POSSIBLE[name]
    unit, code = table.options.remedy("units", f"{{{name}: UNIT}}"), table.options.remedy("invalid", "[CODE]")
    remedy = f"If the unit is wrong: {unit} If the file has a code for a missing value: {code}"
    bad = (values < low) | (values > high)
    table.refuse(bad, lambda i: f"{name} is {values[i]:g}, outside {low:g} to {high:g}. {remedy}")
    return np.maximum(values, 0.0) if name in RADIATION else values


def derive(values: dict[str, Floats]) -> dict[str, Floats]:
    """Turn wind components into speed and direction, and direct radiation into the part that is missing."""
    values = dict(values)
    if EASTWARD in values:
        east, north = values.pop(EASTWARD), values.pop(NORTHWARD)
        values[WIND] = np.hypot(east, north)
        values.setdefault(DIRECTION, np.where(values[WIND] > 0, np.degrees(np.arctan2(-east, -north)) % 360, np.nan))
    direct = values.pop(DIRECT, None)
    if direct is not None:
        if GLOBAL in values:
            values[DIFFUSE] = np.maximum(values[GLOBAL] - direct, 0.0)
        else:
            values[GLOBAL] = direct + values[DIFFUSE]
    return values
