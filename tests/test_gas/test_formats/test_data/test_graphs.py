"""DIMACS graphs and edge lists."""

import pytest

import gas


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("graph.txt", "3 2\n1 2 1\n2 1 5\n", "line 3: .*repeated"),
        ("graph.txt", "3 2\n0 1 1\n1 2 1\n", "line 2: a node must be from 1 to 3"),
        ("graph.gph", "p edge 3 2\ne 1 2\n", "promises 2 edges"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: .*{cause}"):
        gas.read_graph(write(name, text))
