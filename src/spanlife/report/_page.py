"""The frame of every study's report: one HTML file that needs nothing beside it, and summary.json."""

import base64
import html
import json
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from gettext import NullTranslations
from pathlib import Path
from typing import Any, ClassVar

import jinja2
import pandas as pd

from spanlife import __version__
from spanlife._base._message import worded
from spanlife.formats._parquet import FORMAT_VERSION
from spanlife.report._catalogue import catalogue_of
from spanlife.report._listing import Listing
from spanlife.report._messages import Say
from spanlife.report._notes import ALARM, REMARK, WARNING, message_of
from spanlife.report._warnings import Merged, merged_warnings


@dataclass
class Findings:
    """What a study has found, in words for the page and in numbers for summary.json."""

    answer: list[str]  # the first sentence is the headline
    summary: dict[str, Any]
    leading: list[Listing] = field(default_factory=list)  # the results
    details: list[Listing] = field(default_factory=list)
    scope: str = ""
    decision: Listing | None = None  # stands under the headline
    next_steps: list[str] = field(default_factory=list)
    code_check: list[Listing] = field(default_factory=list)
    sheet: list[Listing] = field(default_factory=list)


def _embedded_figures(folder: Path) -> Iterator[dict[str, Any]]:
    for entry in json.loads((folder / "index.json").read_text(encoding="utf-8")):
        data = base64.b64encode((folder / entry["file"]).read_bytes()).decode()
        yield entry | {"path": f"figures/{folder.name}/{entry['file']}", "data": data}


def _unbroken(text: str) -> str:
    """Turn text into HTML in which a number such as 7.2e-5 stays on one line. Broken, it would read as 7.2."""
    return re.sub(r"[\d.]+e-\d+", r'<span style="white-space: nowrap">\g<0></span>', html.escape(text, quote=False))


def render(template: Path, **values: Any) -> str:
    """Fill in an HTML template, which may include those of this package."""
    loader = jinja2.FileSystemLoader([template.parent, Path(__file__).parent])
    environment = jinja2.Environment(
        loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["unbroken"] = _unbroken
    return environment.get_template(template.name).render(values)


@dataclass(frozen=True)
class Report:
    title: str
    study: str
    findings: Findings
    notes: pd.DataFrame
    catalogue: NullTranslations = field(default_factory=lambda: catalogue_of("en"))  # that words the notes

    SHOWN_WARNINGS: ClassVar[int] = 5  # on the first page and in the terminal
    RANKS: ClassVar[dict[int, str]] = {
        ALARM: "These may overturn the answer",
        WARNING: "These may shift it",
        REMARK: "These bear on a side result, or shift it little",
    }

    def notes_of(self, kind: str, rank: int | None = None) -> list[str]:
        chosen = self.notes[(self.notes["kind"] == kind) & ((rank is None) | (self.notes["rank"] == rank))]
        messages = [
            Say.of_joint(joint=row["joint"], message=message_of(row)) if row["joint"] else message_of(row)
            for _, row in chosen.sort_values("rank", kind="stable").drop_duplicates(["joint", "text"]).iterrows()
        ]
        return [worded(message, self.catalogue) for message in messages]

    @cached_property
    def _merged(self) -> list[Merged]:
        return merged_warnings(self.notes, self.catalogue)

    def warnings(self) -> list[str]:
        return [warning.text for warning in self._merged]

    def more_warnings(self) -> str:
        hidden = self._merged[self.SHOWN_WARNINGS :]
        grave = sum(warning.rank == ALARM for warning in hidden)
        of_which = f", of which {grave} may overturn the answer" if grave else ""
        return f"Appendix A has {len(hidden)} more{of_which}."

    def next_steps(self) -> list[str]:
        """What to do: the study's own steps, after any doubt of the answer and before the advice of its stages."""
        grave = sum(warning.rank == ALARM for warning in self._merged)
        first = "warning: it" if grave == 1 else f"{grave} warnings: they"
        doubt = [f"Settle the first {first} may overturn this answer."] if grave and self.findings.decision else []
        return [*doubt, *self.findings.next_steps, *self.notes_of("advice")]

    def html(
        self,
        inputs: pd.DataFrame,
        figures: Sequence[Path],
        hashes: Mapping[str, str],
        libraries: Mapping[str, str],
        *,
        is_saved: bool = True,
    ) -> str:
        """Render the whole report. `figures` are the folders of its figures, which may not be kept."""
        embedded = [figure for folder in figures for figure in _embedded_figures(folder)]
        values = {"inputs": inputs.to_dict("records"), "figures": embedded, "hashes": hashes, "is_saved": is_saved}
        return render(
            Path(__file__).with_suffix(".html"), report=self, version=__version__, libraries=libraries, **values
        )

    def first_page(self) -> str:
        """Render the answer and the warnings as a piece of HTML for a notebook."""
        return render(Path(__file__).with_name("_notebook.html"), report=self)

    def summary_json(self) -> str:
        versions = {"format_version": FORMAT_VERSION, "package_version": __version__}
        (headline, *sentences), decision = self.findings.answer, self.findings.decision
        answer = [headline, *(decision.as_sentences() if decision else ()), *sentences]
        answer += [f"Next: {text}" for text in self.next_steps()]
        words = {"answer": answer, "next_steps": self.next_steps(), "warnings": self.warnings()}
        summary = _finite({**versions, "study": self.study, "title": self.title, **words, **self.findings.summary})
        return json.dumps(summary, indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def summary_lines(summary: Mapping[str, Any]) -> list[str]:
    """Say the first page in a terminal."""
    shown, hidden = summary["warnings"][: Report.SHOWN_WARNINGS], summary["warnings"][Report.SHOWN_WARNINGS :]
    more = [f"summary.json has {len(hidden)} more."] if hidden else []
    return [*summary["answer"], *(f"Warning: {text}" for text in shown), *more]


def _finite(value: Any) -> Any:
    """Replace infinities and NaN by None at any depth, since JSON has neither."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
