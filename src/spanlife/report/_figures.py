"""Draw figures into a folder: with an index for the report, or with their tables for a paper."""

import json
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
import pandas as pd
from matplotlib.figure import Figure

from spanlife.formats._export import write_csv
from spanlife.report._layout import fit_lettering
from spanlife.report._style import STYLE, Drawing
from spanlife.report._words import Tables, at_horizon


def drawn(drawing: Drawing, tables: Tables) -> Iterator[tuple[str, str, list[pd.DataFrame]]]:
    """Yield the name, the joint and the tables of each figure that a drawing gives."""
    if any(name not in tables or tables[name].empty for name in drawing.tables):
        return
    plotted = list(at_horizon(tables, *drawing.tables).values())
    for number, joint in enumerate(list(pd.unique(plotted[0]["joint"])) if "joint" in plotted[0] else [""], 1):
        # The number keeps apart joints whose names differ only in what a file name cannot hold.
        name = f"{drawing.name}-{number}-{re.sub('[^A-Za-z0-9]+', '-', joint)}".strip("-") if joint else drawing.name
        yield name, joint, [f[f["joint"] == joint] if joint and "joint" in f else f for f in plotted]


@contextmanager
def laid_out(drawing: Drawing, tables: list[pd.DataFrame]) -> Iterator[Figure]:
    """Draw a figure and fit its lettering. Render it within this context, where the style holds."""
    with matplotlib.rc_context(), warnings.catch_warnings():
        matplotlib.rcdefaults()  # a user's matplotlibrc is no input of the case, so it must not change a figure
        matplotlib.rcParams.update(STYLE)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = drawing.draw(*tables)
        fit_lettering(figure)
        yield figure


def save(drawing: Drawing, tables: list[pd.DataFrame], *paths: Path) -> None:
    """Draw a figure and save it to each path, with no date in it, so that two runs give the same bytes."""
    with laid_out(drawing, tables) as figure:
        for path in paths:
            date_key = "CreationDate" if path.suffix == ".pdf" else "Date"
            figure.savefig(path, dpi=200, metadata={date_key: None, "Creator": "spanlife"})


def save_for_report(drawings: list[Drawing], tables: Tables, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    index = []
    for drawing in drawings:
        description = {key: getattr(drawing, key) for key in ("title", "caption", "tables", "in_appendix")}
        for name, joint, plotted in drawn(drawing, tables):
            save(drawing, plotted, folder / f"{name}.svg")
            index.append({"file": f"{name}.svg", "joint": joint, **description})
    (folder / "index.json").write_text(json.dumps(index, indent=1), encoding="utf-8")


def numbered(drawings: list[Drawing], tables: Tables) -> tuple[dict[str, Drawing], Tables]:
    """Choose all drawings for a paper, numbered in turn."""
    return {str(number): drawing for number, drawing in enumerate(drawings, 1)}, tables


def save_for_paper(chosen: dict[str, Drawing], tables: Tables, folder: Path) -> None:
    """Save drawings under their numbers as SVG and PDF, each with its tables as CSV."""
    folder.mkdir(parents=True, exist_ok=True)
    captions = []
    for number, drawing in chosen.items():
        for name, _, plotted in drawn(drawing, tables):
            save(drawing, plotted, *(folder / f"{number}-{name}.{kind}" for kind in ("svg", "pdf")))
            for table, rows in zip(drawing.tables, plotted, strict=True):
                write_csv(folder / f"{number}-{name}.{table}.csv", rows, ".")
            captions.append(f"{number}-{name}\n{drawing.title}. {drawing.caption}\n")
    (folder / "captions.txt").write_text("\n".join(captions), encoding="utf-8")
