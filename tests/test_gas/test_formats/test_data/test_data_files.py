"""TSPLIB, QAPLIB, tables with margins, and files of the wrong kind."""

import itertools

import numpy as np
import pytest
from samples import DISTANCES, GRAPHS, PROBLEMS, QAPLIB, TSPLIB
from shared_data import FIXTURES, SHARED

import gas

needs_shared = pytest.mark.skipif(not SHARED.exists(), reason="../shared is absent")
FULL = np.array([[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]])


def explicit(layout, weights, kind="TSP", size=4):
    return (
        f"NAME : t\nTYPE : {kind}\nDIMENSION : {size}\nEDGE_WEIGHT_TYPE : EXPLICIT\n"
        f"EDGE_WEIGHT_FORMAT : {layout}\nEDGE_WEIGHT_SECTION\n{weights}\n"
    )


def located(kind, *cities):
    rows = "".join(f"{i} {city}\n" for i, city in enumerate(cities, 1))
    return f"DIMENSION:{len(cities)}\nEDGE_WEIGHT_TYPE:{kind}\nNODE_COORD_SECTION\n{rows}EOF\n"


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "9 1 2 3 1 9\n4 5 2 4 9 6 3 5 6 9"),
        ("UPPER_ROW", "1 2 3\n4 5\n6"),
        ("LOWER_ROW", "1\n2 4\n3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0\nDISPLAY_DATA_SECTION\n1 0 0\nEOF"),
    ],
)
def test_every_tsplib_layout_gives_the_same_matrix(write, layout, weights):
    found = gas.read_tsplib(write("a.tsp", explicit(layout, weights)))
    assert (found.matrix.tolist(), found.labels) == (FULL.tolist(), ("1", "2", "3", "4"))


def test_an_asymmetric_file_gives_the_way_from_row_to_column(write):
    path = write("a.atsp", explicit("FULL_MATRIX", "9999 1\n2 9999", "ATSP", 2))
    assert gas.read_tsplib(path).matrix.tolist() == [[0, 1], [2, 0]]


@pytest.mark.parametrize(
    ("kind", "first", "second", "distance"),
    [
        ("EUC_2D", "0 0", "1.5 2e0", 3),  # 2.5 goes up.
        ("EUC_2D", "0 0", "1 1", 1),
        ("CEIL_2D", "0 0", "1 1", 2),
        ("CEIL_2D", "0 0", "3 4", 5),
        ("EUC_3D", "1 1 1", "3 4 7", 7),
        ("MAN_2D", "0 0", "1.4 -1.4", 3),
        ("MAN_3D", "0 0 0", "1 -2 3", 6),
        ("MAX_2D", "0 0", "1.4 -2.5", 3),
        ("MAX_3D", "0 0 0", "1 -2 4", 4),
        ("ATT", "0 0", "10 0", 4),  # √10, rounded up.
        ("ATT", "0 0", "3 1", 1),
        ("GEO", "0 0", "0 1", 112),  # A degree of the equator is 111.3 km.
        ("GEO", "-0.59 0", "0.31 0", 167),  # 59 and 31 minutes make 1.5 degrees.
        ("XRAY1", "350 0 0", "5 3 -4", 1500),
        ("XRAY2", "350 0 0", "5 30 -4", 2000),
    ],
)
def test_tsplib_distances_are_rounded_as_their_kind_defines(write, kind, first, second, distance):
    matrix = gas.read_tsplib(write("a.tsp", located(kind, first, second))).matrix
    assert matrix.tolist() == [[0, distance], [distance, 0]]


@needs_shared
def test_the_best_tour_of_burma14_has_its_published_length():
    matrix = gas.read_tsplib(SHARED / "large" / "burma14.tsp").matrix
    shortest = np.full((1 << 14, 14), np.inf)
    shortest[1, 0] = 0
    cities = np.arange(14)
    for visited in range(1, 1 << 14, 2):
        rest = cities[visited >> cities & 1 == 0]
        shortest[visited | 1 << rest, rest] = (shortest[visited, :, None] + matrix).min(0)[rest]
    assert (shortest[-1] + matrix[0]).min() == 3323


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
        ("a.tsp", explicit("UPPER_ROW", "1 2 3 4 5"), "line 6: UPPER_ROW takes 6 .* but 5"),
        ("a.tsp", explicit("UPPER_ROW", "1 2 3\n4 x 6"), "line 8: expected a finite number"),
        ("a.tsp", explicit("FULL_MATRIX", "0 1\n2 0", size=2), "line 8: .*needs TYPE : ATSP"),
        ("a.tsp", explicit("UPPER_ROW", "1", "ATSP", 2), "line 5: .*one of FULL_MATRIX; found"),
        ("a.tsp", explicit("UPPER_ROW", "1", "CVRP", 2), "line 2: TYPE must be .*'CVRP'"),
        ("a.tsp", explicit("UPPER_ROW", "1", size=10**6), "line 3: .*limit of 1,400"),
        ("a.tsp", explicit("UPPER_ROW", "1\nFIXED_EDGES_SECTION", size=2), "line 8: FIXED_EDGES"),
        ("a.tsp", located("SPECIAL", "0 0"), "line 2: EDGE_WEIGHT_TYPE must be one of"),
        ("a.tsp", located("EUC_3D", "0 0"), "line 4: expected 'CITY X Y Z'"),
        ("a.tsp", located("GEO", "0 0\n1 0 0"), "line 5: city 1 is given twice"),
        ("a.tsp", located("GEO", "0 0").replace(":1", ":2"), "line 3: .*2 cities, but 1"),
        ("a.tsp", "TYPE: TSP\nNODE_COORD_SECTION\n1 0 0", "line 2: the file has no DIMENSION"),
        ("a.dat", "2\n0 1\n1 0\n0 1\n", "line 4: .*take 8 numbers, but 6"),
        ("a.dat", "1\n0\n0\n0\n", "line 4: .*third matrix"),
        ("a.dat", "1\n0\nnan\n", "line 3: expected a finite number"),
        ("a.dat", f"1\n0\n{2**63}\n", "line 3: .*limit of 2\\^63"),
        ("a.dat", TSPLIB, "this is a TSPLIB file; use gas run tsp"),
        ("a.tsp", GRAPHS["graph.gph"], "this is a DIMACS graph; use gas run maxcut"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_tsplib_and_qaplib_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: {cause}"):
        (gas.read_tsplib if name == "a.tsp" else gas.read_qaplib)(write(name, text))


LABELS = ("Max", "Bo", "Cy", "Di")
TABLE = [["name", *LABELS], *([label, *map(str, FULL[i])] for i, label in enumerate(LABELS))]
SUMS = [str(total) for total in FULL.sum(0)]


def beside(table, column):
    return [[*row, cell] for row, cell in zip(table, column, strict=True)]


MARGINS = {
    "none": TABLE,
    "notes": beside(TABLE, ["Notes", "see; later", "", "12", ""]),
    "empty notes": beside(TABLE, ["comment", "", "", "", ""]),
    "words": beside(TABLE, ["land", "CH", "CH", "Bo", "-"]),
    "row numbers": beside(TABLE, ["id", "1", "2", "3", "4"]),
    "totals row": [*TABLE, ["Total", *SUMS]],
    "sums in any language": [*TABLE, ["Yhteensä", *SUMS]],
    "totals both ways": beside([*TABLE, ["Total", *SUMS]], ["Total", *SUMS, "42"]),
    "totals with no corner": beside([*TABLE, ["Sum", *SUMS]], ["Sum", *SUMS, ""]),
    "footnote": [*TABLE, ["Mean", *SUMS], ["Source: a survey", "", "", "", ""]],
}


@pytest.mark.parametrize("margin", MARGINS)
def test_a_labelled_table_is_read_by_its_labels_in_any_column_order(write, margin):
    table = MARGINS[margin]
    for order in itertools.islice(itertools.permutations(range(len(table[0]))), 0, None, 23):
        text = "\n".join(",".join(row[place] for place in order) for row in table)
        found = gas.read_distances(write("a.csv", text))
        assert (found.labels, found.matrix.tolist()) == (LABELS, FULL.tolist()), text


@pytest.mark.parametrize(
    "table",
    [
        TABLE[:-1],
        [*(row[:-1] for row in TABLE[:-1]), ["Di", "3", "5", "7"]],
        [*TABLE[:-1], ["Dee", *TABLE[-1][1:]]],
    ],
)
def test_a_point_that_lacks_its_row_or_column_is_not_dropped(write, table):
    with pytest.raises(gas.InputError, match="line 1: "):
        gas.read_distances(write("a.csv", "\n".join(map(",".join, table))))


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
