"""Tables as a page or a terminal shows them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass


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

    def as_sentences(self) -> list[str]:
        """Say each row in one line, under the name in its first cell."""
        return [
            " ".join([f"{self.columns[0]} {name}.", *map("{}: {}".format, self.columns[1:], cells)])
            for name, *cells in self.rows
        ]


def listing(title: str, caption: str, columns: Mapping[str, Iterable[object]]) -> Listing:
    """Build a listing from the cells under each header."""
    return Listing(title, caption, list(columns), [list(row) for row in zip(*columns.values(), strict=True)])
