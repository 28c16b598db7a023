"""One style for all figures: vector, the width of a journal's page, and readable in grey."""

import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from cycler import cycler
from matplotlib.figure import Figure

COLOURS = ("#17324d", "#c8553d", "#2a8c82", "#d9a21b", "#7d5ba6", "#8a8f98")
DASHES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (1, 3)))
PALE = "#c9d3dd"
STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=COLOURS, linestyle=DASHES),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 9,
    "axes.titlelocation": "left",
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#e6e9ed",
    "grid.linewidth": 0.6,
    "font.size": 9,
    "legend.fontsize": 8,
    "legend.edgecolor": "none",
    "lines.linewidth": 1.4,
    "pdf.fonttype": 42,  # journals refuse Type 3 fonts
    "svg.hashsalt": "spanlife",  # the same identifiers in every run
    "svg.fonttype": "path",
    "text.hinting": "none",  # so that a text is measured as wide as SVG and PDF draw it
    "timezone": "UTC",  # Matplotlib does not reset this one with its other defaults
}


@dataclass(frozen=True)
class Drawing:
    """A kind of figure. `draw` gets the tables named, cut down to one joint where they have such a column."""

    name: str
    title: str
    caption: str
    tables: tuple[str, ...]
    draw: Callable[..., Figure]
    in_appendix: bool = False  # it shows only convergence or a test's statistics, and nothing of the answer


def drawing(
    group: list[Drawing], title: str, *tables: str, in_appendix: bool = False
) -> Callable[[Callable[..., Figure]], Callable[..., Figure]]:
    """Add a function to a group of figures. Its docstring is the caption."""

    def add(draw: Callable[..., Figure]) -> Callable[..., Figure]:
        caption = " ".join((draw.__doc__ or "").split())
        group.append(Drawing(draw.__name__.replace("_", "-"), title, caption, tables, draw, in_appendix))
        return draw

    return add


def new_figure(rows: int = 1, columns: int = 1, height_in: float = 2.8, **options: Any) -> tuple[Figure, Any]:
    figure = Figure(figsize=(7.0, height_in), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def plain(text: object, width: int = 32, lines: int = 2) -> str:
    """Make a label of a user's text, in a few lines of `width` letters. A longer text loses its middle.

    It is escaped, so that Matplotlib reads no formula in it and hides no label that starts with `_`.
    """
    words = str(text)
    rows = textwrap.wrap(words, width)
    if len(rows) > lines:  # names tend to differ at their ends
        rows = (
            [*rows[: lines - 1], "…" + words[1 - width :]]
            if lines > 1
            else [f"{words[: width // 2]}…{words[1 - width // 2 :]}"]
        )
    return "\n".join(rows).replace("$", r"\$").replace("_", "\u200b_", words.startswith("_"))


def legend_beside(axes: Any) -> None:
    axes.legend(loc="upper left", bbox_to_anchor=(1.0, 1.0))
