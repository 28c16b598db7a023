"""The frame of every study's report: one HTML file that needs nothing beside it, and summary.json."""

import base64
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from spanlife import __version__
from spanlife.formats._parquet import FORMAT_VERSION


@dataclass(frozen=True)
class Listing:
    """A table on the page. Its cells are text."""

    title: str
    caption: str
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]

    def as_text(self) -> list[str]:
        """Lay the table out for a terminal: labels to the left, and the rest to the right."""
        lines = [[str(cell) for cell in row] for row in (self.columns, *self.rows)]
        first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
        return ["  ".join([label.ljust(first), *map(str.rjust, cells, widths)]) for label, *cells in lines]


@dataclass
class Findings:
    """What a study has found, in words for the page and in numbers for summary.json."""

    answer: list[str]
    summary: dict[str, Any]
    leading: list[Listing] = field(default_factory=list)  # shown with the answer
    details: list[Listing] = field(default_factory=list)
    scope: str = ""


def _embedded_figures(folder: Path) -> Iterator[dict[str, Any]]:
    for entry in json.loads((folder / "index.json").read_text(encoding="utf-8")):
        data = base64.b64encode((folder / entry["file"]).read_bytes()).decode()
        yield entry | {"path": f"figures/{folder.name}/{entry['file']}", "data": data}


def render(template: Path, **values: Any) -> str:
    """Fill in an HTML template, which may include those of this package."""
    loader = jinja2.FileSystemLoader([template.parent, Path(__file__).parent])
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    return environment.get_template(template.name).render(values)


@dataclass(frozen=True)
class Report:
    title: str
    study: str
    findings: Findings
    notes: pd.DataFrame

    def notes_of(self, kind: str) -> list[str]:
        chosen = self.notes[self.notes["kind"] == kind].drop_duplicates()
        return [f"Joint {joint}: {text}" if joint else text for _, joint, text in chosen.to_numpy()]

    def html(
        self, inputs: pd.DataFrame, figures: Sequence[Path], hashes: Mapping[str, str], *, is_saved: bool = True
    ) -> str:
        """Render the whole report. `figures` are the folders of its figures, which may not be kept."""
        embedded = [figure for folder in figures for figure in _embedded_figures(folder)]
        values = {"inputs": inputs.to_dict("records"), "figures": embedded, "hashes": hashes, "is_saved": is_saved}
        return render(Path(__file__).with_suffix(".html"), report=self, version=__version__, **values)

    def first_page(self) -> str:
        """Render the answer and the warnings as a piece of HTML for a notebook."""
        return render(Path(__file__).with_name("_notebook.html"), report=self)

    def summary_json(self) -> str:
        versions = {"format_version": FORMAT_VERSION, "package_version": __version__}
        words = {"answer": self.findings.answer, "warnings": self.notes_of("warning")}
        summary = _finite({**versions, "study": self.study, "title": self.title, **words, **self.findings.summary})
        return json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def _finite(value: Any) -> Any:
    """Replace infinities and NaN by None at any depth, since JSON has neither."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
