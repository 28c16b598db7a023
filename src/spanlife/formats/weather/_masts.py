"""Weather from a mast with a Campbell logger, in TOA5."""

import re
from collections.abc import Sequence

from spanlife.formats._options import Options
from spanlife.formats.tables._reader import HEADER_WITHIN_LINES, SEPARATORS, from_rows, header_names, split
from spanlife.formats.tables._table import Table, matches
from spanlife.formats.weather._format import Field, Format, Position
from spanlife.formats.weather._messages import Say
from spanlife.formats.weather._record import AIR, COLDEST, DIFFUSE, DIRECTION, GLOBAL, LONGWAVE, WARMEST, WIND

# The names that Campbell's programs give, before the suffix for the processing. PTemp is the logger's own temperature.
_NAMES = {
    AIR: r"air_?t(emp)?(_?[cf])?",
    GLOBAL: r"slr_?(k?w|[km]j)|swin|ghi",
    DIFFUSE: r"dhi",
    LONGWAVE: r"lwin",
    WIND: r"ws(_(ms|mph|kph|kmh|knots))?|wind_?sp(ee)?d(_ms)?",
    DIRECTION: r"wind_?dir",
}
_SUFFIX = r"(_(avg|tot|min|max|s_wvt|d1_wvt))?"
_MEANS = ("avg", "tot", "wvc")  # of the interval before the stamp


def _cut(source: str, lines: Sequence[str], options: Options) -> Table | None:
    head = [i for i, line in enumerate(lines[:HEADER_WITHIN_LINES]) if line.strip(' \t,;"')]
    top = next((n for n, i in enumerate(head) if re.match(r'[\s"]*TOA5"?\s*[,;\t|]', lines[i], re.IGNORECASE)), None)
    if top is None or len(head) < top + 4:
        return None
    names, units, processing = head[top + 1 : top + 4]
    separator = max(SEPARATORS[:-1], key=lines[names].count)
    # Files that were joined repeat all four lines.
    repeats = {lines[i] for i in (units, processing)}
    rows = ["" if line in repeats or line.startswith('"TOA5"') else line for line in lines[processing + 1 :]]
    table = from_rows(source, header_names(lines[names], separator), rows, processing + 2, separator, options)
    table.units = [cell.strip() for cell in split(lines[units], separator)]
    table.units += [""] * len(table.names)
    table.preamble = list(lines[: processing + 1])
    return table


def _describe(form: Format, table: Table) -> Format:
    """Describe each column by its name, and by its processing in the header's last line."""
    line, fields = table.preamble[-1].lower(), {}
    processing = [cell.strip() for cell in split(line, max(SEPARATORS[:-1], key=line.count))] + [""] * len(table.names)
    chosen = {place: name for name in _NAMES for place in matches(table.names, name, table.options)}
    for place, name in enumerate(table.names):
        known = (q for q, pattern in _NAMES.items() if re.fullmatch(rf"(?:{pattern}){_SUFFIX}", name.lower()))
        quantity = chosen.get(place) or next(known, None)
        if processing[place] in ("min", "max"):
            if place in chosen:
                problem = f"column '{name}' holds extremes, which are no {quantity}"
                raise table.fault(None, f"{problem}. Name a column of means or samples in 'columns'.")
            quantity = {"min": COLDEST, "max": WARMEST}[processing[place]] if quantity == AIR else None
        if quantity:
            position: Position = "end" if processing[place] in _MEANS else "middle"
            fields[name] = Field(quantity, stamps_at=position, remark=None if position == "end" else Say.sampled_wind())
    return form.but(fields=fields)


TOA5 = Format("TOA5", [], {}, missing=[-7999, 7999, -(2**31)], stamp_ends_day=True, cut=_cut, describe=_describe)
