"""Matrices and modes as programs export them. The matrix is invented; SciPy and NumPy write it where they can."""

import numpy as np
import pytest
from scipy import io, sparse

from spanlife import InputError
from spanlife.formats._options import Options
from spanlife.formats.structures._matrices import read_dofs, read_matrix
from spanlife.formats.structures._modes import read_modes, read_shapes

BANNER = "%%MatrixMarket matrix coordinate real"
MODES = "mode,frequency_hz,modal_mass,participation_x\n"


def written(folder, text):
    (path := folder / "file.txt").write_text(text, encoding="utf-8")
    return path


def random_matrix(size):
    rng = np.random.default_rng(size)
    lower = np.tril(rng.normal(0, 1e7, (size, size)) * (rng.random((size, size)) < 0.6), -1)
    return lower + lower.T + np.diag(rng.uniform(1e8, 1e9, size))


@pytest.mark.parametrize("size", [1, 2, 3, 5, 8])
def test_every_form_of_a_matrix_reads_back(tmp_path, size):
    matrix, path = random_matrix(size), tmp_path / "k.mtx"

    def check():
        np.testing.assert_allclose(read_matrix(path, Options()).values.toarray(), matrix, rtol=1e-12)

    for form in (np.array, sparse.coo_array):
        for symmetry in ("general", "symmetric"):
            io.mmwrite(path, form(matrix), "a comment\nof 2 lines", symmetry=symmetry)
            check()
    for delimiter in " ,;\t":
        np.savetxt(path, matrix, delimiter=delimiter)
        check()
    for part in (np.tril(matrix), np.triu(matrix), matrix):
        entries = [(i + 1, j + 1, f"{part[i, j]:.15e}") for i, j in zip(*part.nonzero(), strict=True)]
        for text in (
            "".join(f"  {i}   {j}  {value.replace('e', 'D')}\n" for i, j, value in entries),
            "row;column;value\n" + "".join(f"{i};{j};{value.replace('.', ',')}\n" for i, j, value in entries),
            "".join(f"{i} {j} {value.replace('.', ',')}\n" for i, j, value in entries),
            "".join(f"{10 * i},2, {10 * j},2, {value}\n" for i, j, value in entries),
        ):
            path.write_text(text)
            check()
        assert read_matrix(path, Options()).dofs == [(10 * (i + 1), 2) for i in range(size)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{BANNER} symmetric\n2 2 3\n1 1 2.0\n2 1 -1.0\n", "line 2: 3 entries are announced, but 2"),
        (f"{BANNER} general\n2 2 3\n1 1 2.0\n2 1 -1.0\n2 2 2.0\n", r"entries \(1, 2\) and \(2, 1\) differ"),
        (f"{BANNER} symmetric\n2 2 2\n1 1 2.0\n3 1 -1.0\n", "line 4: the matrix has 2 rows"),
        (f"{BANNER} symmetric\n2 3 1\n1 1 2.0\n", "not the size of a square matrix"),
        (f"{BANNER} symmetric\n2 2 2\n1 1 2.0\n2 2 nan\n", "line 4: .* has no value"),
        ("%%MatrixMarket matrix coordinate pattern symmetric\n1 1 1\n1 1\n", "is not read"),
        ("0 0 2.0\n1 1 2.0\n", "line 1: column 1 is 0, but must be a whole number from 1 up"),
        ("1 1 2.0\n1 1 2.0\n", "line 2: this entry is there twice"),
        ("1 1 2.0\n2 2 -2.0\n", "negative in row 2"),
        ("1 1 2.0\n99999999 99999999 2.0\n", "cannot fill"),
        ("1 2.0 -1.0 0.0\n2 -1.0 2.0 0.0\n3 0.0 0.0 1.0\n", "Remove any labels"),
        ("title\n 4 1 1 1 0\nRSA  2 2 3 0\n(I14) (I14) (d25.15)\n 1\n", "Harwell-Boeing"),
        ("row,column,value\n1,1,#DIV/0!\n2,2,1.0\n", "line 2: '#DIV/0!' in column '3' is not a number"),
        ("only words\n", "no rows of numbers"),
    ],
)
def test_a_bad_matrix_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=f"file.txt.*{message}"):
        read_matrix(written(tmp_path, text), Options())


@pytest.mark.parametrize(
    "text",
    [
        "node,direction\n7,uy\n7,rz\n3,x\n",
        "    Matrix Eqn          Node    DOF\n   1   7    UY  \n   2   7    ROTZ\n   3   3    UX  \n",
        "row;node;dof\n3;3;1\n1;7;U2\n2;7;UR3\n",
    ],
)
def test_the_rows_of_the_matrices(tmp_path, text):
    assert read_dofs(written(tmp_path, text), Options()) == [(7, 2), (7, 6), (3, 1)]


@pytest.mark.parametrize(("header", "rad_s"), [("frequency_hz", 4 * np.pi), ("Frequency [rad/s]", 2.0)])
def test_a_frequency_has_the_unit_that_is_stated(tmp_path, header, rad_s):
    modes = read_modes(written(tmp_path, MODES.replace("frequency_hz", header) + "1,2.0,5,0.5\n"), Options(), "xy")
    assert modes.frequencies_rad_s == pytest.approx([rad_s]) and modes.participation.tolist() == [[0.5], [0.0]]


@pytest.mark.parametrize(
    ("read", "text", "message"),
    [
        (read_dofs, "node,direction\nn/a,ux\n1,uy\n", "'n/a' below the header is no node"),
        (read_dofs, "node,direction\n1,temp\n", "line 2: the direction 'temp' is not known"),
        (read_dofs, "node,direction\n1,ux\n1,x\n", "line 3: node 1 has this direction twice"),
        (read_dofs, "row,node,direction\n1,1,ux\n3,1,uy\n", "line 3: the rows must be 1 to 2"),
        (read_modes, "mode,frequency,modal_mass,participation_x\n1,2,1,1\n", "'frequency' has no unit"),
        (read_modes, "mode,frequency_hz [rad/s],modal_mass,participation_x\n1,2,1,1\n", "contradicts"),
        (read_modes, "mode,frequency_hz,participation_x\n1,2,1\n", "no column modal_mass"),
        (read_modes, "mode,frequency_hz,modal_mass\n1,2,1\n", "no column 'participation_x'"),
        (read_modes, f"{MODES}1,2,1,1\n1,3,1,1\n", "line 3: mode 1 is there twice"),
        (read_modes, f"{MODES}1,2,0,1\n", "line 2: the modal mass"),
        (read_modes, f"{MODES[:-1]},damping_ratio\n1,2,1,1,5\n", "line 2: damping_ratio is 5"),
        (read_shapes, "mode,node,ux [mm]\n1,1,1\n", "a shape has no unit"),
        (read_shapes, "mode,node,ux\n1,1,1\n1,1,2\n", "line 3: node 1 is in mode 1 twice"),
    ],
)
def test_a_bad_table_is_refused(tmp_path, read, text, message):
    with pytest.raises(InputError, match=f"file.txt.*{message}"):
        read(written(tmp_path, text), Options(), *["xy"] * (read is not read_dofs))


def test_a_missing_shape_is_not_taken_for_zero(tmp_path):
    shapes = read_shapes(written(tmp_path, "mode,node,ux\n1,1,0.5\n2,1,0.7\n1,2,0.9\n"), Options(), "xy")
    with pytest.raises(InputError, match="node 2 in mode 2"):
        shapes.at([1, 2], np.array([1, 2]))
