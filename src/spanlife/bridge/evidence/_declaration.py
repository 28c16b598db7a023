"""How a kind of evidence declares itself. The rest of the study knows it by nothing else.

Code is named as "module:name", within the kind's folder. So it is imported only by the step that runs it, and a change
to it reruns only that step.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from spanlife.case._base import Block, Idle
from spanlife.case._yaml import Fault


class Panel(NamedTuple):
    """The titles and scales of a panel that shows readings."""

    title: str
    x_label: str
    y_label: str
    x_scale: str = "linear"
    y_scale: str = "linear"
    is_comparison: bool = False  # of measured with predicted values, so it has points and a diagonal
    has_legend: bool = True


class Columns(NamedTuple):
    """The columns of a file of readings."""

    converted: tuple[str, ...] = ()  # from the unit that the file states
    fixed: tuple[str, ...] = ()  # these have one unit, or none


class CampaignKind(NamedTuple):
    """How this evidence is offered under `uncertainty.campaigns`, while it is only planned."""

    name: str
    usual_count: int
    expectation: str  # a function of (planner, count, count already taken) that returns an `Expectation`


@dataclass(frozen=True)
class Kind:
    """A kind of evidence. Each function takes the kind's block of the case first."""

    keys: type[Block]  # with the one key that the kind has under `monitoring`
    label: str  # in the ladder of refinements
    update: str | None = None  # changes the case through a `CaseUpdate`; None if the kind has a step of its own
    faults: Callable[[Any, Any], Iterable[Fault]] = lambda block, case: ()  # places are within the block
    idle: Callable[[Any, Any], Iterable[Idle]] = lambda block, case: ()  # likewise
    columns: Mapping[str, Columns] = field(default_factory=dict)  # by the key that names the file
    idle_with_files: str | None = None  # for files that `columns` cannot describe
    campaign: CampaignKind | None = None
    panels: Mapping[str, Panel] = field(default_factory=dict)  # by the name given to `CaseUpdate.plot`
    figures: str | None = None  # a list of further drawings
    findings: str | None = None  # adds the kind's own tables to the report
    truth: type[Block] | None = None  # its keys under `monitoring.synthetic`
    idle_in_truth: Callable[[Any, Any], Iterable[Idle]] = lambda block, case: ()
    generated: Mapping[str, str] = field(default_factory=dict)  # by key of the truth: the key of its record
    generate: str | None = None  # yields synthetic records for `update`

    @property
    def key(self) -> str:
        return next(iter(self.keys.model_fields))

    def code(self, name: str) -> str:
        """Complete a "module:name" of the kind's folder."""
        return f"{self.keys.__module__.rpartition('.')[0]}.{name}"
