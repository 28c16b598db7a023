"""A table as people and their programs save it."""

import io
import zipfile

import numpy as np
import pandas as pd

FORMS = {
    "clean": {},
    "mark": {"encoding": "utf-8-sig"},
    "utf-16": {"encoding": "utf-16", "separator": "\t", "ending": "\r\n"},
    "windows": {"encoding": "cp1252", "separator": ";", "decimal": ",", "ending": "\r\n"},
    "thousands": {"separator": ";", "decimal": ",", "thousands": "."},
    "quoted": {"thousands": ",", "quoted": True},
    "blanks": {"separator": " "},
    "sep line": {"separator": ";", "sep_line": True},
    "title": {"title": True},
    "empty rows": {"empty_rows": True},
    "names": {"shouted": True},
    "unit row": {"unit_row": True},
    "german dates": {"separator": ";", "dates": "%d.%m.%Y %H:%M"},
    "old mac": {"ending": "\r"},
    "xlsx": {"container": "xlsx", "title": True},
    "zip": {"container": "zip"},
}


def random_form(rng):
    separator = str(rng.choice([",", ";", "\t", " "]))
    decimal = "." if separator == "," else str(rng.choice([".", ","]))
    form = {key: bool(rng.integers(2)) for key in ("title", "empty_rows", "shouted", "unit_row", "quoted")}
    return form | {
        "separator": separator,
        "decimal": decimal,
        "thousands": str(rng.choice(["", ".,"[decimal == "."]])) if separator != "," or form["quoted"] else "",
        "sep_line": separator == ";" and bool(rng.integers(2)),
        "encoding": str(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])),
        "ending": str(rng.choice(["\n", "\r\n"])),
        "dates": str(rng.choice(["%Y-%m-%d %H:%M", "%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M"])),
        "container": rng.choice([None, None, "zip", "xlsx"]),
    }


def save(folder, table, units, **form):
    """`units` has the unit of each column that has one."""
    path, separator = folder / "Messung für Brücke 1.dat", form.get("separator", ",")
    names = [f"  {name.upper()} " if form.get("shouted") else name for name in table]
    rows = [["Prüfbericht März"], [""]] * form.get("title", False) + [names]
    rows += [[units.get(name, "-") for name in table]] * form.get("unit_row", False)
    for number, row in enumerate(table.itertuples(index=False)):
        rows += [list(row)] + [[""] * len(row)] * (form.get("empty_rows", False) and number % 7 == 2)
    if form.get("container") == "xlsx":
        pd.DataFrame(row + [""] * (len(names) - len(row)) for row in rows).to_excel(
            buffer := io.BytesIO(), header=False, index=False
        )
        path.write_bytes(buffer.getvalue())
        return path

    def cell(value):
        if isinstance(value, pd.Timestamp):
            value = value.strftime(form.get("dates", "%Y-%m-%d %H:%M"))
        elif not isinstance(value, str):
            marks = {ord(","): form.get("thousands", ""), ord("."): form.get("decimal", ".")}
            value = (f"{value:,.4f}" if isinstance(value, float | np.floating) else str(value)).translate(marks)
        return f'"{value}"' if form.get("quoted") and value else value

    lines = [f"sep={separator}"] * form.get("sep_line", False) + [separator.join(map(cell, row)) for row in rows]
    data = "".join(line + form.get("ending", "\n") for line in lines).encode(form.get("encoding", "utf-8"))
    if form.get("container") == "zip":
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("a/table.csv", data)
    else:
        path.write_bytes(data)
    return path


def mutated(data, rng):
    for _ in range(rng.integers(1, 4)):
        at, size = rng.integers(len(data) // rng.choice([1, 10]) + 1), rng.integers(1, 30)
        junk = rng.choice(
            [b"", b"\n", b",", b";", b'"', b"-", b"9" * 25, b"e999", b"\x00", b"\xff", b"nan", data[at : at + size]]
        )
        data = data[:at] if rng.random() < 0.1 else data[:at] + bytes(junk) + data[at + size * rng.integers(2) :]
    return data
