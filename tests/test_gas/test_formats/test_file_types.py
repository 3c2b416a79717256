"""Files that are given to the wrong reader."""

import pytest
from samples import DISTANCES, GRAPHS, PROBLEMS, QAPLIB, TSPLIB
from shared_data import FIXTURES

import gas


@pytest.mark.parametrize(
    ("name", "content", "advice"),
    [
        ("a.clq", GRAPHS["graph.gph"], "a DIMACS graph; use gas run maxcut, .*clique, with --file"),
        ("a.cnf", GRAPHS["graph.gph"], "a DIMACS graph"),
        ("a.txt", GRAPHS["graph.txt"], "an edge list; use gas run maxcut"),
        ("a", TSPLIB, "a TSPLIB file; use gas run tsp --file .*a$"),
        ("a.dat", QAPLIB, "a QAPLIB file; use gas run qap --file"),
        ("a.txt", DISTANCES["points.txt"], "an MDPLIB file of distances; use gas run dispersion"),
        ("a.csv", DISTANCES["plain.csv"], "a table of distances; use gas run dispersion"),
        ("a.csv", DISTANCES["labelled.csv"], "a table of distances"),
        ("a.json", (FIXTURES / "codebook-v1.json").read_bytes(), "a codebook; .*--codebook"),
        ("a.json", (FIXTURES / "result-v1.json").read_bytes(), "the result of a search"),
        ("a.csv", (FIXTURES / "ber-v1.csv").read_bytes(), "a BER sweep"),
        ("a.zpl", "var x binary;", "a Zimpl model, .*write LP or MPS"),
        ("a.py", "import gas", "Python; a plugin is run by gas run .*a.py:function"),
        ("a.xlsx", b"PK\x03\x04\0", "a spreadsheet; .*CSV"),
        ("a.lp", PROBLEMS["model.mps"][0], "to read it as mps, give that format"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "",
)
def test_a_file_of_another_kind_is_named_with_its_command(write, name, content, advice):
    with pytest.raises(gas.InputError, match=advice):
        gas.read(write(name, content))


@pytest.mark.parametrize("reader", [gas.read_graph, gas.read_distances])
def test_a_model_given_as_data_is_sent_to_gas_solve(write, reader):
    with pytest.raises(gas.InputError, match="a CPLEX LP file; use gas solve"):
        reader(write("a.lp", PROBLEMS["model.lp"][0]))
