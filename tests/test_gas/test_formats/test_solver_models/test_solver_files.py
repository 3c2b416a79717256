"""Files as solvers and modelling libraries write them."""

import itertools

import dimod
import numpy as np
import pulp
import pyscipopt
import pytest
from dimod.serialization import coo
from docplex.mp.model import Model as Docplex
from scipy.optimize import Bounds, LinearConstraint, milp
from shared_data import SHARED, cases

import gas


def optimum(path):
    return gas.exhaustive(gas.read(path)).value


@pytest.mark.parametrize(
    "case", cases("reports/manifest.json"), ids=lambda case: case and case["file"]
)
def test_reported_files_give_their_values(run, case):
    path = SHARED / "reports" / case["file"]
    done = run("gas", *case["command"].split(), path, "--json", "--seed", "0")
    assert done.json["value"] == pytest.approx(case["value"], rel=1e-12)


def lp(objective, rows="", rest="Binaries\n a b c"):
    return f"{objective}\nSubject To\n{rows}\n{rest}\nEnd\n"


GUROBI = "\\ LP format - for model browsing. Use MPS format to capture full model detail.\n"
SEVENTHS = " 0.142857142857 a + 0.285714285714 b + 0.571428571428 c"
CHOICES = " + ".join(f"x{i}" for i in range(20))
WIDE = " ".join(f"+1 x{i}" for i in range(1, 10))
# Each optimum is small enough to see.
SMALL = {
    "inexact equality.lp": (lp("max\n a + b + c", SEVENTHS + " = 1"), 3),
    "inexact bound.lp": (lp("min\n a + b + c", SEVENTHS + " >= 1"), 3),
    "bracketed names.lp": (lp("max\n y[a-b,1.5] + y[2+2]", "", "bin\n y[a-b,1.5] y[2+2]"), 2),
    "spaced tokens.lp": (
        GUROBI
        + lp("max\n a-b + 2 1x + [ 6 a-b * 1x ] / 2", " r-1: a-b - 1x >= -1", "bin\n a-b 1x"),
        6,
    ),
    "lazy.lp": (lp("max\n a + b + c", "Lazy Constraints 2\n a + b <= 1\nUser Cuts\n a <= 1"), 2),
    "indicator.lp": (lp("max\n a + 2 b + 2 c", " i: a = 0 -> b + c = 1\n a = 1 -> b + c <= 0"), 2),
    "equivalence.lp": (lp("max\n b + c - 3 a", " a = 1 <-> b + c >= 2"), 1),
    "reverse indicator.lp": (lp("max\n b + c - 3 a", " a = 1 <- b + c = 2"), 1),
    "fixed switch.lp": (
        lp("max\n b + c", " a = 1 -> b + c <= 1", "bounds\n a = 1\nbin\n a b c"),
        1,
    ),
    "no objective.lp": ("Subject To\n a + b = 2\nBinary\n a b\nEnd", 0),
    "fixed binary.lp": (lp("max\n a + b + c", "", "bounds\n 0 <= a <= 0\nbin\n a b c"), 2),
    "objective variable.lp": (
        lp("min\n a + q", " - q + [ -5 a * b ] <= 0", "bounds\n q free\nbin\n a b"),
        -4,
    ),
    "makespan.lp": (lp("min\n t", " 3 a + 4 b + 5 c - t <= 0\n 3 a + 4 b + 5 c + t >= 12"), 7),
    "unbounded integers.lp": (lp("min\n 4 m + 7 n", " m + 2 n >= 5", "general\n m n"), 18),
    "at most one.lp": (
        lp(f"max\n {CHOICES} + 2 x7", f" {CHOICES} <= 1", "bin\n" + CHOICES.replace("+", "")),
        3,
    ),
    "ordered sets.lp": (
        lp(
            "max\n 3 a + b + 2 c",
            "",
            "bin\n a b c\nsos\n s: S2 :: a : 1 c : 3\n b : 2\n S1:: a:1 b:2",
        ),
        3,
    ),
    "semi-integer.lp": (
        lp("min\n n + m", " n >= 1", "bounds\n 3 <= n <= 5\n 2 <= m <= 4\ngen\n n m\nsemi\n n m"),
        3,
    ),
    "functions.lp": (
        GUROBI
        + lp(
            "max\n t + u - 2 c + a + b",
            "",
            "bounds\n -3 <= n <= 2\n t free\nbin\n a b c\ngen\n n\nGeneral Constraints\n"
            " g: c = AND ( a , b )\n t = MIN ( n , 1 )\n u = ABS ( n )",
        ),
        4,
    ),
    "long integers.lp": (
        lp("min\n a + b", f" {10**21} a + b = {10**21 + 1}", "bin\n a b"),
        2,
    ),
    "lp_solve.lp": (
        "/* two\nlines */ max: 2x + 3 y - z + 1; // all whole\nc1: x + y <= 4; c1: >= 4;\n"
        "-y >= -3; 3 z >= -6; z <= 0;\n-1 <= x - y <= 5;\nint x, y z;",
        13,
    ),
    "lp_solve sets.lp": (
        "max: a + 2b + 3c;\nr: 2a >= a;\nbin a,b,c;\nsos2\ns: a:1,c:3,b:4;\nsos\nt: b:1,c:2 <= 1;",
        4,
    ),
    "scaled.opb": ("* Obj. scale : -0.5\n* Obj. offset : 4\nmin: -6 x1 +2 x2;\n+1 x2 >= 1;", 0),
    "long integers.opb": (f"max: +1 x1 +1 x2;\n+{2**63 - 8} x1 +1 x2 <= {2**63 - 8};", 1),
    "soft.wbo": ("soft: ;\n[4] +1 x1 +1 x2 = 1 ;\n[3] +1 x1 x2 >= 1 ;\n[2] -1 x1 >= 0 ;", 3),
    "top.wbo": ("soft: 3 ;\n[3] +1 x1 >= 1 ;\n[4] +1 ~x1 >= 1 ;", None),
    "wide.wbo": (f"soft: 9;\n[5] {WIDE} >= 6;\n[2] {WIDE} = 3;\n[1] +1 ~x1 >= 1;", 2),
    "unclosed.cnf": ("p cnf 1 2\n1 0\n-1", 1),
    "negative.wcnf": ("h 1 2 0\n-4 1 0\n1.5 -2 0\n", -2.5),
    "counts.cnf": ("p cnf+ 3 4\n1 0\n-2 0\n3 0\n1 -2 3 <= 1", 2),
    "counts.wcnf": ("2 1 0\n3 2 0\nh 1 2 3 >= 1\nh w 2*1 3*2 1*-4 <= 4", 2),
    "low header.opb": ("* #variable= 1 #constraint= 0\nmin: +1 x1 +2 x2;\n+1 x2 >= 1;", 2),
    "offset.qs": ("# ObjectiveOffset 7\n2 3\n1 1 1\n1 2 -2.5\n2 2 2\n", 5),
    "from zero.qs": ("c ObjectiveOffset 7\np 2 2\n0 1 -1\n1 1 1\n", 6),
}


@pytest.mark.parametrize("name", SMALL)
def test_each_feature_of_a_solver_file_gives_the_right_optimum(write, name):
    text, expected = SMALL[name]
    assert optimum(write(name, text)) == expected


def mps(rows=" L  r", columns="", rest="", head="OBJSENSE MAX"):
    """Maximise the integer n, which is all of the row r."""
    marker = "    M         'MARKER'                 'INT{}'"
    lines = ["NAME", head, "ROWS", " N  obj", rows, "COLUMNS", marker.format("ORG")]
    return "\n".join([*lines, " n obj 1 r 1", columns, marker.format("END"), rest, "ENDATA"])


def values_of(path):
    problem = gas.read(path)
    strings = itertools.product((0, 1), repeat=problem.size)
    return sorted({problem.evaluate(bits) for bits in strings if problem.is_feasible(bits)})


@pytest.mark.parametrize(
    ("kind", "extent", "expected"),
    [
        ("L", 2, [3, 4, 5]),
        ("L", -2, [3, 4, 5]),
        ("G", -2, [5, 6, 7]),
        ("E", 2, [5, 6, 7]),
        ("E", -2, [3, 4, 5]),
        ("G", 0, [5]),
    ],
)
def test_an_mps_range_reaches_to_the_side_that_its_row_and_sign_give(write, kind, extent, expected):
    rest = f"RHS\n rhs r 5\nRANGES\n r {extent}\nBOUNDS\n UP n 9"
    assert values_of(write("a.mps", mps(f" {kind} r", rest=rest))) == expected


@pytest.mark.parametrize(
    ("bounds", "least", "most"),
    [
        ("", 0, 1),
        (" PL b n", 0, 3),
        (" LI b n 0", 0, 3),
        (" UP b n 1e30", 0, 3),
        (" UP b n -1", -3, -1),
        (" LO b n -2\n UP b n -1", -2, -1),
        (" MI b n", -3, 3),
        (" FR n", -3, 3),
        (" FX b n 2", 2, 2),
        (" BV b n 1.0", 0, 1),
    ],
)
def test_mps_bounds_mean_what_solvers_take_them_to(write, bounds, least, most):
    text = mps(rest=f"RHS\n r 3\nRANGES\n r 6\nBOUNDS\n{bounds}")
    assert values_of(write("a.mps", text)) == list(range(least, most + 1))


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("QUADOBJ\n n m 3\n n n 4", [0, 3, 6]),
        ("QSECTION obj\n m n 3\n n n 4", [0, 3, 6]),
        ("QMATRIX\n n m 3\n m n 3\n n n 4", [0, 3, 6]),
        ("QUADOBJ\n n m 3\n m n 3\n n n 4", [0, 3, 6]),
        ("RHS\n obj -10 r 2.5\nQUADOBJ\n n m 3\nQCMATRIX r\n n m 1\n m n 1", [10, 11]),
        ("RHS\n r 0\nQUADOBJ\n n m 3\nINDICATORS\n IF r m 0", [0, 4]),
        ("QUADOBJ\n n m 3\nSOS\n S1 SOS\n    n 1\n    m 2", [0, 1]),
        ("QUADOBJ\n n m 3\nGENCONS\n OR g\n    m\n    n", [0, 4]),
    ],
)
def test_mps_sections_beyond_the_linear_ones_are_read(write, rest, expected):
    rest = rest if rest.startswith("RHS") else f"RHS\n r 9\n{rest}"
    assert values_of(write("a.mps", mps(columns=" m obj 0", rest=rest))) == expected


@pytest.mark.parametrize(
    ("sense", "head", "slope", "constant", "expected"),
    [("MIN", "", 3, 10, 10), ("MAX", "", -3, -10, 13), ("MAX", "OBJSENSE\n MAX", 3, -10, 13)],
)
def test_mps_files_of_lp_solve_keep_its_signs(write, sense, head, slope, constant, expected):
    """These are the three ways in which lp_solve 5.5 writes the objective 3 n + 10."""
    text = mps(head=head, rest=f"RHS\n RHS obj {constant} r 1").replace("obj 1 ", f"obj {slope} ")
    comments = f"*<meta creator='lp_solve v5.5'>\n*<meta origsense='{sense}'>\n"
    assert optimum(write("a.mps", comments + text)) == expected


@pytest.mark.parametrize("gap", ["  ", "                "])
def test_mps_names_may_hold_spaces_in_fixed_columns_or_between_wide_gaps(write, gap):
    text = (
        "NAME\nROWS\n N  the cost\n N  unused\nCOLUMNS\n"
        f"    my first{gap}the cost  -2.5           unused    1\n"
        f"BOUNDS\n UI           my first{gap}3\nENDATA\nIMPORTANCES\nx 2"
    )
    assert gas.exhaustive(gas.read(write("a.mps", text))).assignment == {"my first": 3}


def inexact_model(seed):
    """Return a model whose rows are tight at a random point, and its optimum by HiGHS."""
    rng = np.random.default_rng(seed)
    lower = np.array([0] * 5 + rng.integers(-3, 2, 2).tolist())
    upper = lower + np.array([1] * 5 + rng.integers(2, 5, 2).tolist())
    if seed % 2:
        matrix = rng.integers(-6, 7, (3, 7)) / rng.choice([3, 7, 9, 11], (3, 1))
    else:
        matrix = rng.normal(size=(3, 7))
    matrix *= rng.choice([0.1, 1, 1000], (3, 1))
    limits = matrix @ rng.integers(lower, upper + 1)
    senses = rng.choice(["<=", ">=", "=="], 3, p=[0.4, 0.4, 0.2])
    costs = rng.normal(size=7)
    sides = np.where(senses == "<=", -np.inf, limits), np.where(senses == ">=", np.inf, limits)
    found = milp(
        costs,
        integrality=np.ones(7),
        bounds=Bounds(lower, upper),
        constraints=LinearConstraint(matrix, *sides),
        options={"mip_rel_gap": 0},
    )
    rows = zip(matrix.tolist(), senses, limits.tolist(), strict=True)
    return (
        list(zip(lower.tolist(), upper.tolist(), strict=True)),
        costs.tolist(),
        list(rows),
        found.fun,
    )


def dot(coefficients, variables):
    return sum(c * v for c, v in zip(coefficients, variables, strict=True))


def compared(left, sense, right):
    return left <= right if sense == "<=" else left >= right if sense == ">=" else left == right


def by_docplex(path, bounds, costs, rows):
    model = Docplex()
    x = [model.integer_var(*ends, f"x{i}") for i, ends in enumerate(bounds)]
    model.maximize(-dot(costs, x))
    model.add_constraints(compared(dot(row, x), sense, limit) for row, sense, limit in rows)
    path.write_text(model.export_as_lp_string())


def by_pulp(path, bounds, costs, rows):
    model = pulp.LpProblem("model", pulp.LpMaximize)
    x = [pulp.LpVariable(f"x{i}", *ends, "Integer") for i, ends in enumerate(bounds)]
    model += -dot(costs, x)
    for row, sense, limit in rows:
        model += compared(dot(row, x), sense, limit)
    (model.writeLP if path.suffix == ".lp" else model.writeMPS)(str(path))


def by_scip(path, bounds, costs, rows):
    model = pyscipopt.Model()
    model.hideOutput()
    x = [model.addVar(f"x{i}", "I", *ends) for i, ends in enumerate(bounds)]
    model.setObjective(-dot(costs, x), "maximize")
    for row, sense, limit in rows:
        model.addCons(compared(dot(row, x), sense, limit))
    model.writeProblem(str(path), verbose=False)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
@pytest.mark.parametrize("seed", range(30))
def test_written_models_with_inexact_coefficients_agree_with_highs(tmp_path, seed):
    *model, least = inexact_model(seed)
    writers = [(by_docplex, "lp"), *itertools.product((by_pulp, by_scip), ("lp", "mps"))]
    for writer, ending in writers:
        path = tmp_path / f"{writer.__name__}.{ending}"
        writer(path, *model)
        assert optimum(path) == pytest.approx(-least, abs=1e-5), path.name


@pytest.mark.parametrize("seed", range(10))
def test_opb_files_of_scip_keep_their_sense_scale_and_offset(tmp_path, seed):
    rng = np.random.default_rng(seed)
    costs, weights = (rng.integers(-40, 40, (2, 5)) / 4).tolist()
    model = pyscipopt.Model()
    model.hideOutput()
    x = [model.addVar(f"x_{i}", "B") for i in range(5)]
    model.setObjective(dot(costs, x) + seed - 2.5, "maximize" if seed % 2 else "minimize")
    model.addCons(dot(weights, x) <= 0.25)
    model.writeProblem(str(tmp_path / "a.opb"), verbose=False)
    model.optimize()
    assert optimum(tmp_path / "a.opb") == pytest.approx(model.getObjVal())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_coo_files_of_dimod_give_its_least_energy(write, vartype):
    model = dimod.generators.randint(6, vartype, low=-5, high=5, seed=3)
    path = write("model.txt", coo.dumps(model, vartype_header=True))
    assert optimum(path) == dimod.ExactSolver().sample(model).first.energy - model.offset


@pytest.mark.parametrize("seed", range(10))
def test_wbo_files_give_the_brute_force_optimum(write, seed):
    rng = np.random.default_rng(seed)
    points = np.array(list(itertools.product((0, 1), repeat=9)))
    cost, lines = np.zeros(len(points), int), ["soft: ;"]
    for width, equal in zip((2, 3, 4, 5, 9, 9), rng.random(6) < 0.4, strict=True):
        used, row = rng.permutation(9)[:width], rng.choice([-3, -1, 1, 2], width)
        weight, bound = rng.integers(1, 9), rng.integers(0, 4)
        cost += weight * (
            points[:, used] @ row != bound if equal else points[:, used] @ row < bound
        )
        terms = " ".join(f"{c:+} x{i + 1}" for c, i in zip(row, used, strict=True))
        lines.append(f"[{weight}] {terms} {'=' if equal else '>='} {bound} ;")
    result = gas.exhaustive(gas.read(write("a.wbo", "\n".join(lines))))
    assert (result.value, result.optima) == (cost.min(), (cost == cost.min()).sum())


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.mps", mps().removesuffix("ENDATA"), "line 10: the file has no ENDATA"),
        ("a.mps", mps() + "\nQSECTION\n n n 1", "line 13: .*comes after ENDATA"),
        ("a.mps", mps(columns=" m cost 1"), "line 9: 'cost' is not among the ROWS"),
        ("a.mps", mps(columns=" m obj 1,5"), "line 9: .*decimals with a point"),
        ("a.mps", mps(" L r\n G r"), "line 6: the row r is declared twice"),
        ("a.mps", mps(" N  two  0  1  0  0"), "line 5: .*several objectives"),
        ("a.mps", mps(head="OBJSENSE\n UP"), "line 3: expected MIN or MAX"),
        ("a.mps", mps(rest="RHS\n one r 1\n two r 2"), "line 13: .*second value in RHS"),
        ("a.mps", mps(rest="BOUNDS\n UP one n 1\n UP two n 2"), "line 13: .*second set"),
        ("a.mps", mps(rest="BOUNDS\n XX b n 1"), "line 12: expected 'KIND SET COLUMN"),
        ("a.mps", mps(rest="PWLOBJ\n n 0 0"), "line 11: the section PWLOBJ is not supported"),
        ("a.lp", lp("min\n a", " n = 1 -> a >= 1", "gen\n n a"), "line 4: n .* must be binary"),
        ("a.lp", lp("min\n a", " a = EXP ( b )"), "line 4: the function EXP is not supported"),
        ("a.lp", lp("Minimize multi-objectives"), "line 1: .*several objectives"),
        ("a.lp", "3 x;\nint x;", "line 1: this is lp_solve's dialect; .*min: or max:"),
        ("a.lp", "max: x;\n/* x <= 1;\nint x;", "line 2: this comment is never closed"),
        ("a.lp", "max: x;\nx <= 1\nint x", "line 3: expected a ; .*lp_solve"),
        ("a.cnf", "p cnf 2 3\n1 2 0\n-1", "promises 3 clauses, but 2"),
        ("a.opb", "* #variable= 1 #constraint= 2\n+1 x1 >= 1;", "line 1: .*2 constraints, but 1"),
        ("a.wcnf", "3 1 2 <= 1", "line 1: .*must be hard"),
        ("a.coo", "0 1 2", "line 1: expected '# vartype"),
        ("a.qs", "2 2\n1 1 1\n", "line 1: the header promises 2 entries"),
        ("a.qs", "2 2\n1 2 1\n2 1 1\n", "line 3: .*second time"),
        ("a.wbo", "soft: ;\n[2 +1 x1 >= 1;", r"line 2: expected \]"),
    ],
    ids=lambda value: value[-24:],
)
def test_bad_solver_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: .*{cause}"):
        gas.read(write(name, text))
