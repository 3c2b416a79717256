"""QAPLIB's pairs of matrices."""

import numpy as np
import pytest
from samples import QAPLIB, TSPLIB

import gas


@pytest.mark.parametrize(
    "text",
    [QAPLIB, "2 17\n0 1\n2 0\n\n0 3\n7 0", "2 0 1 2 0 0 3 7 0", "2,\n0, 1, 2\n0, 0, 3,\n7, 0"],
)
def test_qaplib_numbers_may_be_broken_into_lines_anywhere(write, text):
    first, second = gas.read_qaplib(write("a.dat", text))
    assert (first.tolist(), second.tolist()) == ([[0, 1], [2, 0]], [[0, 3], [7, 0]])
    assert first.dtype == np.int64


def test_qaplib_decimals_are_kept(write):
    assert gas.read_qaplib(write("a.dat", "1\n0.5\n3"))[0].tolist() == [[0.5]]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.dat", "2\n0 1\n1 0\n0 1\n", "line 4: .*take 8 numbers, but 6"),
        ("a.dat", "1\n0\n0\n0\n", "line 4: .*third matrix"),
        ("a.dat", "1\n0\nnan\n", "line 3: expected a finite number"),
        ("a.dat", f"1\n0\n{2**63}\n", "line 3: .*limit of 2\\^63"),
        ("a.dat", TSPLIB, "this is a TSPLIB file; use gas run tsp"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: {cause}"):
        gas.read_qaplib(write(name, text))
