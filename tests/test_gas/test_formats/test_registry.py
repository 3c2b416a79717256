"""The table of formats, from which reading, recognition and the messages follow."""

import subprocess
import sys

import pytest
from samples import PROBLEMS

import gas
from gas._formats.registry import FORMATS, Format, Signature


@pytest.mark.parametrize("name", FORMATS)
def test_each_entry_names_a_parser(name):
    assert callable(FORMATS[name].load_parser())


def test_the_table_is_imported_without_numpy_or_any_reader():
    script = "import sys, gas._formats.registry; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    modules = done.stdout.split()
    assert "numpy" not in modules
    assert [name for name in modules if name.startswith("gas._formats.")] == [
        "gas._formats.registry"
    ]


def test_one_entry_gives_a_format_its_name_ending_signature_and_messages(write, monkeypatch):
    entry = Format("binary.qubo:parse", [".toy"], "a toy file", Signature("c toy$", rank=-1))
    monkeypatch.setitem(FORMATS, "toy", entry)
    text, optimum = PROBLEMS["model.qubo"]
    assert gas.exhaustive(gas.read(write("a.lp", text), format="toy")).value == optimum
    with pytest.raises(gas.InputError, match="expected 'p qubo"):
        gas.read(write("a.toy", "1 2 3"))
    with pytest.raises(gas.InputError, match="expected 'p qubo"):
        gas.read(write("no ending", "c toy\n1 2 3"))
    with pytest.raises(gas.InputError, match="this is a toy file; use gas solve"):
        gas.read_graph(write("no ending", f"c toy\n{text}"))
    with pytest.raises(gas.InputError, match=r"choose from lp, .*toy"):
        gas.read(write("a.toy", text), format="unknown")


@pytest.mark.parametrize("name", FORMATS)
def test_the_docstring_of_read_names_every_format(name):
    assert f'"{name}"' in gas.read.__doc__
