"""A table whose header is a comment. The expected values are those that NumPy was given."""

import numpy as np

from spanlife.formats._options import Options
from spanlife.formats.structures._influence import read_influence_line


def test_an_influence_line_that_numpy_saved(tmp_path):
    line = np.array([[0, 16, 40], [0, -0.8, 4.3]])
    np.savetxt(tmp_path / "f", line.T, header="position_m ordinate_m")
    np.testing.assert_equal(read_influence_line(tmp_path / "f", Options()), tuple(line))
