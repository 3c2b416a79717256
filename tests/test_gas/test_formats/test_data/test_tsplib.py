"""TSPLIB's layouts and distance functions."""

import numpy as np
import pytest
from samples import GRAPHS
from shared_data import SHARED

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
        ("a.tsp", GRAPHS["graph.gph"], "this is a DIMACS graph; use gas run maxcut"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: {cause}"):
        gas.read_tsplib(write(name, text))
