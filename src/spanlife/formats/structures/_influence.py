"""An influence line that an engineer exports from a finite-element model."""

from pathlib import Path

import numpy as np

from spanlife._base._arrays import Floats
from spanlife.formats._options import Options
from spanlife.formats.tables._reader import read_table
from spanlife.formats.tables._table import Column

_POSITION = Column("position_m", "m", ("position", "x"))
_ORDINATE = Column("ordinate_m", "m", ("ordinate", "eta"))
_ROUNDING = 0.005  # of the greatest ordinate


def read_influence_line(path: Path, options: Options) -> tuple[Floats, Floats]:
    table = read_table(path, [_POSITION, _ORDINATE], options)
    position_m, ordinate_m = (table.numbers(column, required=True) for column in (_POSITION, _ORDINATE))
    if position_m[0] > position_m[-1]:
        table.cells, position_m, ordinate_m = table.cells[::-1], position_m[::-1], ordinate_m[::-1]
    step_m = np.diff(position_m, prepend=-np.inf)
    table.refuse(
        step_m < 0.0, lambda i: f"the position {position_m[i]:g} m is out of order. Sort the rows by position."
    )
    # Element results list each node twice; that is harmless where both agree but for rounding.
    jumps = np.abs(np.diff(ordinate_m, prepend=0.0)) > _ROUNDING * np.abs(ordinate_m).max()
    problem = "is there twice, with other ordinates, but the influence line of a moment has no jump"
    table.refuse((step_m == 0.0) & jumps, lambda i: f"the position {position_m[i]:g} m {problem}. Keep one line.")
    nodes_m, node = np.unique(position_m, return_inverse=True)
    return nodes_m, np.bincount(node, ordinate_m) / np.bincount(node)
