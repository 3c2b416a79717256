"""A reader's error keeps its kind, and its reason and advice apart, on its way up."""

import pytest
from samples import GRAPHS, MPS

import gas


@pytest.mark.parametrize(
    ("name", "content", "reason", "advice"),
    [
        (
            "a.txt",
            "a / b",
            "line 1: a divisor must be a number, or the expression is not a polynomial",
            None,
        ),
        (
            "a.qs",
            "1 1\n1 1 2,5",
            "line 2: expected a finite number, found '2,5'",
            "write decimals with a point",
        ),
        (
            "a.lp",
            MPS,
            "line 1: expected Minimize or Maximize, found '* café'",
            "to read it as mps, give that format",
        ),
        (
            "a.cnf",
            "c\np qubo 0 1 1 0\n0 0 1",
            "line 2: expected 'p cnf VARIABLES CLAUSES' or "
            "'p wcnf VARIABLES CLAUSES [TOP]', found 'p qubo 0 1 1 0'",
            "to read it as qubo, give that format",
        ),
        (
            "a.npy",
            b"\x93NUMPY",
            "this is not a text file, but a NumPy array",
            "pass what numpy.load returns to gas.solve",
        ),
    ],
    ids=["no advice", "from a line", "another format", "another header", "binary"],
)
def test_the_file_and_line_join_the_reason_and_leave_the_advice(
    write, name, content, reason, advice
):
    path = write(name, content)
    with pytest.raises(gas.InputError) as caught:
        gas.read(path)
    assert caught.value.reason == f"{path}: {reason}"
    assert caught.value.advice == advice


def test_the_command_that_takes_a_file_is_the_advice(write):
    path = write("{FILE}.clq", GRAPHS["graph.gph"])
    with pytest.raises(gas.InputError) as caught:
        gas.read(path)
    assert caught.value.reason == f"{path}: this is a DIMACS graph"
    assert caught.value.advice.endswith(f"--file '{path}'")


def test_a_limit_of_the_algebra_gains_its_line_and_stays_a_limit(write):
    path = write("a.txt", "# A note\n(a + b)^65")
    with pytest.raises(gas.LimitError) as caught:
        gas.read(path)
    assert caught.value.reason == f"{path}: line 2: the exponent 65 is beyond the limit of 64"
