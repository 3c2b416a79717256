"""Problem files, graphs and distance matrices."""

import bz2
import gzip
import itertools
import lzma
import re

import dimod
import numpy as np
import pytest
from qiskit_optimization import QuadraticProgram
from qiskit_optimization.translators import to_docplex_mp
from samples import DISTANCES, GRAPHS, PROBLEMS, QAPLIB, TSPLIB
from shared_data import SHARED, cases

import gas
from problems.graphs import independent_set, maxcut

MATRIX = [[0, 1.5, 4], [1.5, 0, 2.25], [4, 2.25, 0]]
SAVED_AS = {
    "clean": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "legacy": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "blank rows": lambda text: ("\n" + text.replace("\n", "  \n\n")).encode(),
    "upper case": lambda text: text.upper().encode(),
    "no last newline": lambda text: text.rstrip().encode(),
    "titled": lambda text: ("3-city model (2024)\n" + text).encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
}


@pytest.mark.parametrize("case", cases("instances/manifest.json"))
def test_public_instances_give_their_optima(case):
    path = SHARED / "instances" / case["file"]
    if case["format"] in ("rudy", "dimacs-gph"):
        problem = (maxcut if case["format"] == "rudy" else independent_set)(file=path)
    else:
        problem = gas.read(
            path, maximize=case["sense"] == "max" if case["format"] == "qbsolv" else None
        )
    result = gas.solve(problem, seed=0)
    assert (result.status if result.value is None else result.value) == case["optimum"]
    assert "linear" not in path.name or problem.size == 20


@pytest.mark.parametrize("saving", SAVED_AS)
def test_files_read_the_same_however_they_were_saved(write, saving):
    save = SAVED_AS[saving]
    for name, (text, optimum) in PROBLEMS.items():
        assert gas.exhaustive(gas.read(write(name, save(text)))).value == optimum
    for name, text in GRAPHS.items():
        graph = gas.read_graph(write(name, save(text)))
        assert (len(graph), graph.size("weight"), graph.has_edge(3, 1)) == (4, 3, True)
    for name, text in DISTANCES.items():
        assert gas.read_distances(write(name, save(text))).matrix.tolist() == MATRIX
    assert gas.read_tsplib(write("a.tsp", save(TSPLIB))).matrix[1].tolist() == [3, 0, 5]
    assert gas.read_qaplib(write("a.dat", save(QAPLIB)))[1].tolist() == [[0, 3], [7, 0]]


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_format_is_told_past_a_compression_ending_or_from_the_content(write, name):
    text, optimum = PROBLEMS[name]
    for path in (write(f"{name.upper()}.GZ", gzip.compress(text.encode())), write("model", text)):
        assert gas.exhaustive(gas.read(path)).value == optimum


@pytest.mark.parametrize(
    "text",
    [
        "Distances in km\n;a;b;c\na;0;1,5;4\nb;1,5;0;2,25\nc;4;2,25;0\n",
        'Distances, 2024,,,\n,,,\ncity,a,b,c\n"a",0,"1.5",4\nb,1.5,0,2.25\nc,4,2.25,0\n',
        "sep=;\na;b;c\n0;1,5;4\n1,5;0;2,25\n4;2,25;0\n",
        "\ta\tb\tc\na\t\t1.5\t4\nb\t\t\t2.25\nc\t\t\t\n",
        ",1.5,4\n1.5,,2.25\n4,2.25,\n",
        ",c,a,b\na,4,0,1.5\nb,2.25,1.5,0\nc,0,4,2.25\n",
        "a,,,\nb,1.5,,\nc,4,2.25,\n",
        "a,0\nb,1.5,0\nc,4,2.25,0\n",
        ",0,1,2\n0,0,1.5,4\n1,1.5,0,2.25\n2,4,2.25,0\n",
        "0,1,2\n0,1.5,4\n1.5,0,2.25\n4,2.25,0\n",
        "0   1.5 4\n1.5 0   2.25\n4   2.25 0\n",
    ],
)
def test_distance_tables_come_in_many_shapes(write, text):
    found = gas.read_distances(write("table.csv", text))
    assert found.matrix.tolist() == MATRIX
    assert found.labels in (("a", "b", "c"), ("0", "1", "2"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("integer n in 0..7\nmaximize n", 7),
        ("A title\nspin a b\nminimize a + b", -2),
        ("max a + b\nsubject to\nc1: a + b <= 1.9999", 1),
        ("-a^2 - 2^2 b", -5),
        ("2 a b - 3(a + b)(a - 1/2)", -1.5),
        ("max: a**2 * -3 + 1e1 b", 10),
        ("minimize x[1] + x[2]\ns.t. x[1] + x[2] != 0", 1),
        ("a +\nb - 1; a + b >= 1", 0),
        ("min a\nsubject to\n-a - b\n  <= -2\n-b <= 0", 1),
    ],
)
def test_expressions_read_as_mathematics(write, text, expected):
    assert gas.exhaustive(gas.read(write("model.txt", text))).value == expected


def test_with_no_feasibility_tolerance_a_decimal_counts_to_its_last_digit(write):
    path = write("model.txt", "max a + b\nsubject to\na + b <= 1.9999999999999999")
    assert gas.exhaustive(gas.read(path)).value == 2
    assert gas.exhaustive(gas.read(path, feasibility_tolerance=0)).value == 1


@pytest.mark.parametrize("text", ["2x1x2x3 - x1", "ab - a - b"])
def test_names_that_look_run_together_get_a_warning(write, text):
    with pytest.warns(UserWarning, match="is one variable; a product is"):
        gas.read(write("model.txt", text))


def random_model(seed):
    """Return bounds, an objective, rows, and the brute-force extremes of the objective."""
    rng = np.random.default_rng(seed)
    bounds = [(0, 1)] * 3 + [
        (low, low + int(rng.integers(1, 5))) for low in rng.integers(-3, 3, 2).tolist()
    ]

    def quadratic(density):
        return np.triu(rng.integers(-8, 9, (5, 5)) * (rng.random((5, 5)) < density)) / 4

    points = np.array(list(itertools.product(*(range(low, high + 1) for low, high in bounds))))
    witness, feasible, rows = points[rng.integers(len(points))], np.ones(len(points), bool), []
    for sense, density in zip(rng.choice(["<=", ">=", "=="], 3), (0, 0, 0.3), strict=True):
        linear, matrix = rng.integers(-4, 5, 5) / 2, quadratic(density)
        values = points @ linear + ((points @ matrix) * points).sum(axis=1)
        bound = witness @ linear + witness @ matrix @ witness
        feasible &= {"<=": values <= bound, ">=": values >= bound, "==": values == bound}[sense]
        rows.append((linear, matrix, str(sense), bound))
    objective = rng.normal(size=5), quadratic(0.5), float(rng.integers(-5, 5))
    values = points @ objective[0] + ((points @ objective[1]) * points).sum(axis=1) + objective[2]
    return bounds, objective, rows, values[feasible].min(), values[feasible].max()


@pytest.mark.parametrize("seed", range(40))
def test_models_and_lp_files_of_qiskit_optimization_give_the_brute_force_optimum(write, seed):
    bounds, (linear, matrix, constant), rows, least, most = random_model(seed)
    program = QuadraticProgram("random")
    for low, high in bounds:
        program.binary_var() if (low, high) == (0, 1) else program.integer_var(low, high)
    (program.maximize if seed % 2 else program.minimize)(constant, linear, matrix)
    for row_linear, row_matrix, sense, bound in rows:
        if row_matrix.any():
            program.quadratic_constraint(row_linear, row_matrix, sense, bound)
        else:
            program.linear_constraint(row_linear, sense, bound)
    path = write("model.lp", to_docplex_mp(program).export_as_lp_string())
    for source in (program, gas.read(path)):
        assert gas.exhaustive(source).value == pytest.approx(most if seed % 2 else least, abs=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_lp_files_of_dimod_give_the_brute_force_optimum(write, seed):
    bounds, (linear, matrix, constant), rows, least, _ = random_model(seed)
    v = [
        dimod.Binary(f"v{i}")
        if i < 3
        else dimod.Integer(f"v{i}", lower_bound=low, upper_bound=high)
        for i, (low, high) in enumerate(bounds)
    ]

    def model_of(linear, matrix):
        pairs = (matrix[i, j] * (v[i] * v[j]) for i, j in np.argwhere(matrix))
        return dimod.quicksum([*(float(c) * x for c, x in zip(linear, v, strict=True)), *pairs])

    model = dimod.ConstrainedQuadraticModel()
    model.set_objective(model_of(linear, matrix) + constant)
    for row_linear, row_matrix, sense, bound in rows:
        model.add_constraint_from_model(model_of(row_linear, row_matrix), sense, bound)
    problem = gas.read(write("model.lp", dimod.lp.dumps(model)))
    assert gas.exhaustive(problem).value == pytest.approx(least, abs=1e-9)


def test_missing_bounds_are_inferred_and_continuous_slacks_substituted(write):
    text = "max\n n + m\nst\n 2 n + 3 m + s = 7.5\n n - m <= 1\ngeneral\n n m\nend"
    result = gas.exhaustive(gas.read(write("model.lp", text)))
    assert result.assignment == {"n": 2, "m": 1, "s": 0.5}


def read_any(path):
    if path.suffix in (".tsp", ".dat"):
        return (gas.read_tsplib if path.suffix == ".tsp" else gas.read_qaplib)(path)
    if path.name.startswith("graph"):
        return gas.read_graph(path)
    return (
        gas.read_distances(path)
        if path.suffix == ".csv" or "points" in path.name
        else gas.read(path)
    )


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.lp", "min\n x\nst\n x >= 1\nbinary\n x", "line 6: the file has no End"),
        ("a.lp", "min\n x + [ x * y ]\nbinary\n x y\nend", "line 2: .*/2"),
        ("a.lp", "min\n 2,5 x\nbinary\n x\nend", "line 2: .*decimals with a point"),
        ("a.lp", "min\n x y\nend", r"line 2: expected \+, -"),
        ("a.lp", "min\n x\nst\n x >= 2 y\nend", "line 4"),
        ("a.lp", "min\n [ x^2 ]/2 - x\nend", "x is continuous"),
        ("a.lp", "min\n -x\ngeneral\n x\nend", "x needs an upper bound"),
        ("a.lp", "min\n x\npwl\n p: y = x 0 (0, 0) 1\nend", "line 3: .*not supported"),
        ("a.opb", "min: +1 x1;\n+1 x1 >= 1", "line 2: expected a ;"),
        ("a.cnf", "p cnf 2 2\n1 2 0\n", "promises 2 clauses, but 1"),
        ("a.cnf", "p cnf 2 1\n1 3 0\n", "line 2: a literal must be from -2 to 2"),
        ("a.cnf", "p cnf 99999999 0\n", "from 0 to 100000"),
        ("a.wcnf", "h 1 2 0\n3 1", "no closing 0"),
        ("a.qubo", "p qubo 0 2 1 2\n0 0 1\n0 1 2\n1 0 2\n", "line 4: .*second time"),
        ("a.qubo", "p qubo 0 2 1 0\n0 0 nan\n", "line 2: expected a finite number"),
        ("a.txt", "__import__('os').getcwd()", "line 1: .*function"),
        ("a.txt", "My model\n3 a - b", "line 2: .*must start with #"),
        ("a.txt", "maximize a + b\nwhere a + b <= 1", "line 2: where a reads as words"),
        ("a.txt", "Max cut\n-a - b", "line 1: this could be a title"),
        ("a.txt", "maximize ½a", "no name"),
        ("a.lp", "max\n x\nst\nbound:\n x <= 5\nend", "line 4: .*heading or a row's name"),
        ("a.wcnf", "1 1 0\n%\n5 -1 0", "line 2"),
        ("a.txt", "a / b", "not a polynomial"),
        ("a.txt", "a^-1", "whole number"),
        ("a.txt", "2 3 a", "expected an operator"),
        ("a.txt", "nan * a", "finite"),
        ("a.txt", "1e999999999 a", "limits"),
        ("a.txt", "(" + "+".join("abcdefghijklmnopqrstuvwxyz") + ")^1000", "limit of 64"),
        ("a.txt", "(" + "+".join(f"x{i}" for i in range(300)) + ")^9", "limit of 2,000,000"),
        ("a.txt", "((9^64)^64)^64", "limit of 1e150"),
        ("a.txt", "(" * 5000 + "a" + ")" * 5000, "nested"),
        ("a.txt", "", "empty"),
        ("a.txt", "\x00\x01\x02 binary data of some kind", "not a text file"),
        ("graph.txt", "3 2\n1 2 1\n2 1 5\n", "line 3: .*repeated"),
        ("graph.txt", "3 2\n0 1 1\n1 2 1\n", "line 2: a node must be from 1 to 3"),
        ("graph.gph", "p edge 3 2\ne 1 2\n", "promises 2 edges"),
        ("a.csv", "0,1\n2,0\n", "line 2: .*1 apart one way and 2 back"),
        ("a.csv", "0;1,234\n1,234;0\n", "line 1: 1,234 could be a decimal or a thousand"),
        ("a.csv", ",a,b\na,0,1\nc,1,0\n", "no row has the label of column 'b'"),
        ("a.csv", "#DIV/0!,1.5,4\n1.5,0,2\n4,2,0\n", "line 1: the first cell is '#DIV/0!'"),
        ("a.csv", "0,1.5,\n1.5,0,\n4,2.25,\n", "line 1: the matrix is not square"),
        ("a.csv", "NaN,1.5,4\n1.5,0,2\n4,2,0\n", "line 1: the first cell is 'NaN'"),
        ("a.txt", "Budget model\n-3 a + b", "line 1: this could be a title"),
        ("a.csv", "0,1,2,3\n1,0,3,4\n", "4 distances, but the table has 2 rows"),
        ("points.txt", "3 2\n0 1 1\n0 2 1\n", "between 1 and 2 is missing"),
    ],
    ids=lambda value: value[:24],
)
def test_bad_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: .*{cause}"):
        read_any(write(name, text))


def test_a_file_that_inflates_without_end_is_refused(write):
    member = gzip.compress(b"a + " * (1 << 22))
    with pytest.raises(gas.LimitError, match="16 MiB"):
        gas.read(write("bomb.txt.gz", member * 300))
    with pytest.raises(gas.InputError, match="cannot be read"):
        gas.read(write("torn.txt.gz", member[:100]))


EVERYTHING = {name: text for name, (text, _) in PROBLEMS.items()} | GRAPHS | DISTANCES
EVERYTHING |= {"a.tsp": TSPLIB, "a.dat": QAPLIB}
SPLICES = [
    *'()[]^*/+-=<>~:;,.\\"%#\n\t 0',
    "1e308",
    "-inf",
    "9" * 30,
    "..",
    "free",
    "end",
    "h",
    "p",
    "²",
    "٣",
]


def mutants(text, seed, count):
    rng, pieces = np.random.default_rng(seed), re.findall(r"\w+|\W", text)
    yield from (text[:end].encode() for end in range(len(text)))
    for _ in range(count):
        changed = list(pieces)
        for _ in range(rng.integers(1, 4)):
            at, pool = rng.integers(len(changed)), (SPLICES, pieces, [""])[rng.integers(3)]
            changed[at : at + rng.integers(2)] = [pool[rng.integers(len(pool))]]
        data = bytearray("".join(changed).encode())
        if rng.random() < 0.1:
            data[rng.integers(len(data))] = rng.integers(256)
        yield bytes(data)


@pytest.mark.parametrize("count", [100, pytest.param(1200, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", EVERYTHING)
@pytest.mark.filterwarnings("ignore:.* is one variable")
def test_mutated_and_truncated_files_give_a_result_or_our_own_error(write, name, count):
    outcomes = set()
    for data in mutants(EVERYTHING[name], seed=0, count=count):
        try:
            read_any(write(name, data))
            outcomes.add("read")
        except gas.InputError as error:
            assert name in str(error) and "\n" not in str(error)
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


def test_a_quoted_label_may_hold_line_breaks(write):
    text = ',"New\nYork","Rio\nde\nJaneiro"\n"New\nYork",0,7\n"Rio\nde\nJaneiro",7,0\n'
    distances = gas.read_distances(write("a.csv", text))
    assert distances.labels == ("New York", "Rio de Janeiro")
    assert distances.matrix.tolist() == [[0, 7], [7, 0]]


@pytest.mark.parametrize(
    "text",
    [
        ',A,B,C,Notes\nA,0,1,2,far\nB,1,0,3,"\nC,2,3,0,"\n',
        "#N/A, if it occurs, means missing\n,A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0\n",
    ],
)
def test_ditto_marks_and_comments_leave_a_table_as_it_is(write, text):
    distances = gas.read_distances(write("a.csv", text))
    assert distances.labels == ("A", "B", "C")
    assert distances.matrix.tolist() == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
