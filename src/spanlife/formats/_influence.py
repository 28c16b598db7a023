"""An influence line that an engineer exports from a finite-element model."""

from pathlib import Path

import numpy as np

from spanlife._arrays import Floats
from spanlife.formats._options import Options
from spanlife.formats._reader import read_table
from spanlife.formats._table import Column

_POSITION = Column("position_m", "m", ("position", "x"))
_ORDINATE = Column("ordinate_m", "m", ("ordinate", "eta"))


def read_influence_line(path: Path, options: Options) -> tuple[Floats, Floats]:
    table = read_table(path, [_POSITION, _ORDINATE], options)
    position_m, ordinate_m = (table.numbers(column, required=True) for column in (_POSITION, _ORDINATE))
    if position_m[0] > position_m[-1]:
        table.cells, position_m, ordinate_m = table.cells[::-1], position_m[::-1], ordinate_m[::-1]
    # Element results list each node twice; that is harmless where both agree.
    repeated = np.append(False, (np.diff(position_m) == 0.0) & (np.diff(ordinate_m) == 0.0))
    unsorted = np.append(False, np.diff(position_m) <= 0.0) & ~repeated
    remedy = "Sort the rows by position."
    table.refuse(unsorted, lambda i: f"the position {position_m[i]:g} m is out of order or repeated. {remedy}")
    return position_m[~repeated], ordinate_m[~repeated]
