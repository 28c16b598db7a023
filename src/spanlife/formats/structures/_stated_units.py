"""Columns that have no usual unit, so that the file or the case must state one."""

import re
import unicodedata
from collections.abc import Mapping

from spanlife._base._arrays import Floats
from spanlife.formats.tables._table import Column, Table, key, split_unit


def unit_factor(unit: str, factors: Mapping[str, float]) -> float | None:
    """Look a unit up, however it is spelled: m/s², m/s^2, m/s/s and m_s2 are all m/s2."""
    tidy = re.sub(r"[\s\[\]()*^]", "", unicodedata.normalize("NFKC", unit).casefold()).replace("_", "/")
    return factors.get(re.sub(r"/s(ec)?(2|/s(ec)?)$|s-2$", "/s2", tidy))


def in_stated_unit(table: Table, column: Column, factors: Mapping[str, float]) -> Floats:
    """Return a column times the factor of its unit, which may also end its name, as in `frequency_hz`."""
    name = table.names[table.place(column)]
    in_name = unit_factor(split_unit(name)[0].removeprefix(f"{key(column.name)}_"), factors)
    stated = table.unit(column)
    factor = unit_factor(stated, factors) if stated else in_name
    if factor is None:
        problem = f"the unit '{stated}' of column '{name}' is not known" if stated else f"column '{name}' has no unit"
        remedy = table.options.remedy("units", f"{{{column.name}: UNIT}}")
        raise table.fault(None, f"{problem}. {remedy} The units are: {', '.join(factors)}.")
    if in_name not in (None, factor) and column.name not in table.options.units:
        raise table.fault(None, f"the name of column '{name}' contradicts its unit '{stated}'. Correct one.")
    return factor * table.numbers(column, required=True)
