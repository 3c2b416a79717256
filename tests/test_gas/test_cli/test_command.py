"""The gas command."""

import json

import numpy as np
import pytest
from brute_force import key_distribution
from commands import python
from qiskit import qasm3, qpy
from samples import DISTANCES, GRAPHS, QUBO
from shared_data import FIXTURES, ROOT

import afdm
import gas
from problems.labs import labs

KNAPSACK = f"{ROOT / 'examples' / 'knapsack.py'}:knapsack"
TYPED = '''
from __future__ import annotations
import enum, pathlib, typing
import gas

class Colour(enum.Enum):
    RED = 1

def typed(
    count: int, share: float = 0.5, *, flip: bool = False, mode: typing.Literal["a", "b"] = "a",
    path: pathlib.Path | None = None, items: list[int] = (), colour: Colour = Colour.RED,
    hidden: NotImported = None, seed: int = 7,
) -> gas.Problem:
    """Echo 100% of the arguments.

    Args:
        count: How many, in two
            lines.
    """
    print("chatter")
    seen = [count, share, flip, mode, str(path), list(items), colour.name, seed]
    return gas.Problem(0, decoder=lambda _: seen)

def crashes(): return 1 / 0
def wrong(): return 3
def garbles(): return gas.Problem(0, decoder=lambda a: a['y'])  # For gas-toolkit.
def clashes(backend: str = "x"): return gas.Problem(0)
def untyped(table): return gas.Problem(0)
'''


def test_json_holds_the_results_fields_and_nothing_else_is_printed(run, write):
    path = write("model.qubo", QUBO)
    found = run("gas", "solve", path, "--seed", 1, "--json").json
    result = gas.solve(gas.read(path), seed=1)
    assert (found["value"], found["bits"], found["queries"]) == (-3.5, [1, 1, 0], result.queries)
    assert found["assignment"] == {"x0": 1, "x4": 1, "x8": 0}
    assert found["trace"][-1]["measurements"] == found["measurements"]
    assert run("gas", "solve", path, "--maximize", "--exhaustive", "--json").json["value"] == 1.5
    assert "x0=1 x4=1 x8=0" in run("gas", "solve", path, "--backend", "aer", "--seed", 1).out


def test_a_stored_version_1_result_has_the_fields_of_todays(run):
    stored = json.loads((FIXTURES / "result-v1.json").read_text())
    fresh = run("gas", "run", "labs", "--size", 5, "--seed", 1, "--json").json
    assert stored.keys() <= fresh.keys()
    assert (stored["format"], stored["version"], stored["value"]) == (
        fresh["format"],
        1,
        fresh["value"],
    )


def test_built_in_plugins_take_their_flags(run, write):
    graph, table = write("g.gph", GRAPHS["graph.gph"]), write("d.csv", DISTANCES["labelled.csv"])

    def solved(*words):
        return run("gas", "run", *words, "--json", "--seed", 0).json

    assert solved("maxcut", "--file", graph)["value"] == 2
    assert 4 in solved("independent-set", "--file", graph)["solution"]
    assert solved("dispersion", "--file", table, "--choose", 2)["solution"] == ["Zürich", "Genf"]
    assert solved("dispersion", "--file", write("p.txt", DISTANCES["points.txt"]))["value"] == 4
    book = solved("codebook", "--subcarriers", 4, "--codewords", 4, "--out", "book.json")
    assert afdm.Codebook.load("book.json").min_distance == pytest.approx(book["value"])
    assert solved("codebook", "--codewords", 1)["value"] == "inf"


def test_a_signature_and_docstring_become_flags_and_help(run, write):
    plugin = f"{write('mine.py', TYPED)}:typed"
    assert run("gas", "run", plugin, "--count", 2, "--json").json["solution"] == [
        2, 0.5, False, "a", "None", [], "RED", 7
    ]  # fmt: skip
    words = (
        "--count -1 --share 2 --flip --mode b --path p --items 3 4 --colour red --seed 5".split()
    )
    assert run("gas", "run", plugin, *words, "--json").json["solution"] == [
        -1, 2.0, True, "b", "p", [3, 4], "RED", 5
    ]  # fmt: skip
    shown = run("gas", "run", plugin, "--help").out
    assert (
        "Echo 100% of" in shown and "How many, in two lines." in shown and "--hidden" not in shown
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (
            "run mine.py:crashes",
            "mine.py:crashes failed: ZeroDivisionError: division by zero (line",
        ),
        ("run mine.py:garbles", "decoder of mine.py:garbles failed: KeyError"),
        ("run labs --size 4 --exhaustive --threshold -1e3", "--threshold has no meaning"),
        ("solve mine.py", "gas run mine.py:function"),
        ("circuit labs --size 4 --out needs.txt", "did not write it"),
        ("run mine.py:wrong", "returned a int"),
        ("run mine.py:clashes", "backend clashes"),
        ("run mine.py:untyped", "table needs a default"),
        ("run mine.py:absent", "no function 'absent'"),
        ("run broken.py:f", "broken.py:f is broken: SyntaxError"),
        ("run nothing", "unknown plugin"),
        ("run labs", "--size"),
        ("run labs --size 50 --exhaustive", "2^36"),
        ("run labs --size 4 --backend ibm", "unknown backend"),
        ("run codebook --subcarriers 3 --codewords 7", "3! = 6"),
        ("run codebook --modulation 8psk", "unknown modulation"),
        ("run labs --size 4 --out mine.py", "did not write it"),
        ("run labs --size 4 --plot figure.doc", ".png"),
        ("solve absent.lp", "absent.lp: cannot be read"),
        ("solve labs", "try gas run labs"),
        ("circuit labs --size 4 --out labs.xyz", ".qasm"),
        ("dance", "invalid choice"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, write, words, cause):
    write("mine.py", TYPED)
    write("broken.py", "def f(:")
    write("needs.txt", "gas-toolkit")
    run("gas", *words.split()).assert_refused(cause)


@pytest.mark.slow
def test_exported_circuits_read_back_to_the_same_distribution(run, tmp_path):
    expected = key_distribution(gas.circuit(labs(5), threshold=6, rotations=2), 5)
    assert expected.max() > 2 / 32
    for name in ("labs.qasm", "labs.qpy") * 2:
        words = f"circuit labs --size 5 --threshold 6 --rotations 2 --out {name}".split()
        assert run("gas", *words).status == 0
    with (tmp_path / "labs.qpy").open("rb") as file:
        circuits = [qasm3.loads((tmp_path / "labs.qasm").read_text()), *qpy.load(file)]
    for circuit in circuits:
        np.testing.assert_allclose(key_distribution(circuit, 5), expected, atol=1e-9)


def test_drawings_estimates_and_plots(run, tmp_path):
    assert "reflect" in run("gas", "circuit", KNAPSACK, "--size", 5).out
    found = run("gas", "estimate", ROOT / "examples" / "cubic.txt", "--json").json
    assert found["predicted"] and found["qubits"] == sum(found["registers"].values())
    for _ in range(2):
        assert run("gas", "run", "labs", "--size", 6, "--plot", "labs.png").status == 0
    assert (tmp_path / "labs.png").read_bytes().startswith(b"\x89PNG")
    assert run("gas", "--version").out == f"gas {gas.__version__}\n"


@pytest.mark.parametrize("words", ["--help", "solve --help", "run codebook --help", "list"])
def test_help_imports_nothing_heavy(words):
    outcome = python("-X", "importtime", "-m", "gas", *words.split())
    imported = {line.rpartition("|")[2].strip() for line in outcome.err.splitlines()}
    assert outcome.status == 0 and "argparse" in imported
    assert not imported & {"qiskit", "sympy", "numba", "matplotlib", "networkx", "scipy"}
