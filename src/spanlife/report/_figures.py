"""Draw a group of figures into a folder, with an index for the report."""

import json
import re
import warnings
from collections.abc import Iterator
from pathlib import Path

import matplotlib
import pandas as pd

from spanlife.bridge.pages import _damage_figures as _draw_damage
from spanlife.bridge.pages import _history_figures as _draw_history
from spanlife.bridge.pages import _monitoring_figures as _draw_monitoring
from spanlife.bridge.pages import _sensitivity_figures as _draw_sensitivity
from spanlife.bridge.pages import _stochastic_figures as _draw_stochastic
from spanlife.bridge.pages import _structure_figures as _draw_structure
from spanlife.bridge.pages import _temperature_figures as _draw_temperature
from spanlife.report._style import STYLE, Drawing
from spanlife.report._words import Tables, at_horizon
from spanlife.studies.crosswind import _page as _crosswind
from spanlife.studies.first_passage import _page as _first_passage
from spanlife.studies.load_combination import _page as _combination
from spanlife.studies.reliability import _figures as _draw_estimates

GROUPS = {
    "temperature": _draw_temperature.FIGURES,
    "stress": _draw_structure.FIGURES,
    "damage": _draw_damage.FIGURES,
    "history": _draw_history.FIGURES,
    "stochastic": _draw_stochastic.FIGURES,
    "sensitivity": _draw_sensitivity.FIGURES,
    "monitoring": _draw_monitoring.FIGURES,
    "first_passage": _first_passage.FIGURES,
    "combination": _combination.FIGURES,
    "crosswind": _crosswind.FIGURES,
    "estimates": _draw_estimates.FIGURES,
}


def drawn(item: Drawing, tables: Tables) -> Iterator[tuple[str, str, list[pd.DataFrame]]]:
    """The name, the joint and the tables of each figure that a drawing gives."""
    if any(name not in tables or tables[name].empty for name in item.tables):
        return
    used = list(at_horizon({name: tables[name] for name in item.tables}).values())
    for number, joint in enumerate(list(pd.unique(used[0]["joint"])) if "joint" in used[0] else [""], 1):
        # The number keeps apart joints whose names differ only in what a file name cannot hold.
        name = f"{item.name}-{number}-{re.sub('[^A-Za-z0-9]+', '-', joint)}".strip("-") if joint else item.name
        yield name, joint, [f[f["joint"] == joint] if joint and "joint" in f else f for f in used]


def save(item: Drawing, tables: list[pd.DataFrame], *paths: Path) -> None:
    """With no date in them, so that two runs give the same bytes."""
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = item.draw(*tables)
        for path in paths:
            figure.savefig(
                path,
                dpi=200,
                metadata={"CreationDate" if path.suffix == ".pdf" else "Date": None, "Creator": "spanlife"},
            )


def draw_figures(group: str, tables: Tables, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    index = []
    for item in GROUPS[group]:
        for name, joint, used in drawn(item, tables):
            save(item, used, folder / f"{name}.svg")
            index.append(
                {
                    "file": f"{name}.svg",
                    "joint": joint,
                    "title": item.title,
                    "caption": item.caption,
                    "tables": item.tables,
                }
            )
    (folder / "index.json").write_text(json.dumps(index, indent=1), encoding="utf-8")
