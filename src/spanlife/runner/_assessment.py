"""The results of a case in Python."""

import json
import os
import warnings
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from spanlife import __version__
from spanlife._base._errors import InputError
from spanlife.case._hints import nearest
from spanlife.formats._parquet import read_result
from spanlife.report._notes import WARNING, Notes
from spanlife.report._page import Findings, Report, summary_lines
from spanlife.runner._plan import settings_path
from spanlife.runner._saved_results import origin_in_words, saved_version
from spanlife.runner._summary import report_inputs


class Assessment(Mapping[str, pd.DataFrame]):
    """The result tables of a case by name, as `assess` and `load` return them.

    Besides the tables of the manual, `notes` holds every warning, assumption and check.
    """

    _tables: Mapping[str, pd.DataFrame]
    _summary_json: str
    _report: Report | None = None  # loaded results may be of an earlier release, so they have none

    @property
    def summary(self) -> dict[str, Any]:
        """The content of `summary.json`: the answer in words, the warnings, and the main numbers."""
        return json.loads(self._summary_json)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            raise KeyError(f"There is no table '{name}', at least up to this stage. {nearest(str(name), list(self))}")
        return self._tables[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        summary = self.summary
        lines = [summary["title"], *summary_lines(summary), f"Tables: {', '.join(self)}"]
        if summary["package_version"] != __version__:
            lines.append(origin_in_words(summary["package_version"]))
        return "\n".join(lines)

    def _repr_html_(self) -> str | None:
        return self._report.first_page() if self._report else None


def load(folder: str | os.PathLike[str]) -> Assessment:
    """Open the finished results of one case, of this release or an earlier one. Nothing is computed.

    Parameters
    ----------
    folder
        The results of the case, such as `results/bridge`. The case file is not needed.

    Returns
    -------
    Assessment
        The tables by name, with `summary`, as `assess` returns them. `summary["package_version"]` names the version
        that computed them.

    Raises
    ------
    InputError
        If the folder has no tables, or damaged ones, or tables of different inputs.

    Warns
    -----
    UserWarning
        If another version of spanlife computed the results, since corrections may have changed them.

    Examples
    --------
    >>> import tempfile
    >>> import spanlife
    >>> variables = {"r": {"distribution": "normal", "mean": 300, "std": 100}}
    >>> case = {"format": 1, "study": "reliability", "variables": variables, "limit_state": "r"}
    >>> with tempfile.TemporaryDirectory() as results:
    ...     _ = spanlife.assess(case, until="estimates", results=results)
    ...     found = spanlife.load(f"{results}/case")
    >>> print(found["estimates"]["reliability_index"].round(2).iloc[0])
    3.0
    """
    path = Path(folder)
    files = {file.stem: file for file in sorted(path.glob("*.parquet"))}
    if not files:
        raise InputError(
            f"{path}: there are no result tables here. Name the folder of one case, such as results/bridge."
        )
    version = saved_version(path, list(files))
    if version != __version__:
        warnings.warn(f"{path}: {origin_in_words(version)}", stacklevel=2)
    if not (path / "notes").is_dir() and not (path / "summary.json").is_file():
        warnings.warn(f"{path}: notes/ and summary.json are missing, so the warnings are not known.", stacklevel=2)
    notes = _saved_notes(path)
    own_tables = {"notes": notes}
    if version == __version__ and (path / settings_path("report")).is_file():
        own_tables = dict(report_inputs(path).own_tables(notes))
    found = Assessment()
    found._tables = {name: read_result(file) for name, file in files.items()} | own_tables
    found._summary_json = json.dumps(_saved_summary(path, version, own_tables["notes"]))
    return found


def _saved_notes(folder: Path) -> pd.DataFrame:
    """Join the notes of all steps. The warnings of release 1 have no rank, and get the middle one."""
    files = sorted(folder.glob("notes/**/*.parquet"))
    notes = pd.concat([Notes().table(), *map(read_result, files)], ignore_index=True)
    usual_rank = WARNING * (notes["kind"] == "warning")
    return notes.assign(rank=notes["rank"].fillna(usual_rank).astype(int))


def _saved_summary(folder: Path, version: str, notes: pd.DataFrame) -> dict[str, Any]:
    """Read summary.json. A run that stopped before its answer has none, but may have warnings."""
    path = folder / "summary.json"
    if not path.is_file():
        unfinished = Findings(["There is no answer yet: the run stopped before it."], {})
        return json.loads(Report(folder.name, "", unfinished, notes).summary_json()) | {"package_version": version}
    try:
        summary = json.loads(path.read_bytes())
        if {"title", "answer", "warnings", "package_version"} <= summary.keys():
            return summary
    except (AttributeError, ValueError):
        pass
    raise InputError(f"{path}: this file is damaged. Run its case again.")
