"""Invented logger files in each layout, and a way to read them."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from nptdms import ChannelObject, TdmsWriter

from spanlife.formats._options import Options
from spanlife.formats.loggers._files import read_logger
from spanlife.formats.loggers._findings import Findings

START = pd.Timestamp("2024-05-31 10:00")
START_S = START.tz_localize("UTC").timestamp()
STRAIN = np.round(850 + 15 * np.sin(np.arange(40) / 3) + 9 * np.sin(1.3 * np.arange(40)), 2)
TOA5 = '"TOA5","B","CR6"\n"TIMESTAMP","RECORD","S2","S1"\n"TS","RN","um/m","um/m"\n"","","Smp","Smp"\n'
CATMAN = "HBM_CATMAN_DATAFILE_40\n\nMAXLINES: 9\n\nZeit 1\tS2\tS1\ns\tµm/m\tµm/m\n"
CATMAN += "T0 =31.05.2024 10:00:00\t" * 3 + "\n\n"


def stamp(second, form="%Y-%m-%d %H:%M:%S"):
    return (START + pd.Timedelta(seconds=second)).strftime(form)


# The header of each layout, and its row for a second and a value.
LAYOUTS = {
    "toa5": (TOA5, lambda t, v: f'"{stamp(t)}",{t},7,{v}'),
    "catman": (CATMAN, lambda t, v: f"{t}\t7\t{v}\t".replace(".", ",")),
    "seconds": ("time_s,S2,S1\n", lambda t, v: f"{t},7,{v}"),
    "german": ("Datum;Uhrzeit;S1\n", lambda t, v: f"{stamp(t, '%d.%m.%Y;%H:%M:%S')};{str(v).replace('.', ',')}"),
    "time of day": ("Time;S1;S2\n", lambda t, v: f"{stamp(t, '%H:%M:%S')};{v};7.5"),
    "numbered": ("Name;S1\nUnit;µm/m\n", lambda t, v: f"{t};{v}"),
    "numpy": ("# t S1\n", lambda t, v: f"{t} {v}"),
    "quoted": ('"t","S1"\n', lambda t, v: f'"{t}","{v}"'),
    "one column": ("S1\n", lambda t, v: f"{v}"),
}


def lines_of(layout, values=STRAIN, seconds=None):
    header, row = LAYOUTS[layout]
    return header.splitlines() + [row(t, v) for t, v in zip(seconds or range(len(values)), values, strict=True)]


def written(folder, lines, name="log.dat"):
    (folder / name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return folder / name


def waveform(start="2024-05-31T10:00", step=1.0, **others):
    return {"wf_start_time": np.datetime64(start, "us"), "wf_increment": step, "unit_string": "um/m"} | others


def write_tdms(path, *segments):
    """Each segment gives its channels as {name: values} or {name: (values, properties)}."""
    with TdmsWriter(path) as writer:
        for segment in segments:
            parts = {name: part if isinstance(part, tuple) else (part, {}) for name, part in segment.items()}
            writer.write_segment([ChannelObject("G", name, *part) for name, part in parts.items()])
    return path


class Read(NamedTuple):
    values: list[float]
    seconds: list[float]  # since START, if a clock was given
    units: list[str]
    told: str


def read(path, channel="S1", clock=None, **options):
    findings = Findings()
    pieces = list(read_logger(path, [channel], Options(**options), clock, findings))
    seconds = np.round(np.concatenate([p.time_s for p in pieces]) - START_S, 5).tolist() if clock else []
    told = " ".join(text for kind in ("doubt", "gap", "lone") for text in findings.told("f", kind))
    return Read(np.concatenate([p.values[0] for p in pieces]).tolist(), seconds, [p.units[0] for p in pieces], told)
