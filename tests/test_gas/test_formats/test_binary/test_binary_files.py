"""OPB, WBO, CNF, WCNF, and the formats of QUBO matrices."""

import itertools

import dimod
import dimod.testing
import numpy as np
import pyscipopt
import pytest
from dimod.serialization import coo

import gas

WIDE = " ".join(f"+1 x{i}" for i in range(1, 10))
# Each optimum is small enough to see.
SMALL = {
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


def optimum(path):
    return gas.exhaustive(gas.read(path)).value


@pytest.mark.parametrize("name", SMALL)
def test_each_feature_of_a_solver_file_gives_the_right_optimum(write, name):
    text, expected = SMALL[name]
    assert optimum(write(name, text)) == expected


def dot(coefficients, variables):
    return sum(c * v for c, v in zip(coefficients, variables, strict=True))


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
    cost = np.zeros(len(points), int)
    lines = ["soft: ;"]
    for width, equal in zip((2, 3, 4, 5, 9, 9), rng.random(6) < 0.4, strict=True):
        used = rng.permutation(9)[:width]
        row = rng.choice([-3, -1, 1, 2], width)
        weight = rng.integers(1, 9)
        bound = rng.integers(0, 4)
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
        ("a.opb", "min: +1 x1;\n+1 x1 >= 1", "line 2: expected a ;"),
        ("a.cnf", "p cnf 2 2\n1 2 0\n", "promises 2 clauses, but 1"),
        ("a.cnf", "p cnf 2 1\n1 3 0\n", "line 2: a literal must be from -2 to 2"),
        ("a.cnf", "p cnf 99999999 0\n", "from 0 to 100000"),
        ("a.wcnf", "h 1 2 0\n3 1", "no closing 0"),
        ("a.qubo", "p qubo 0 2 1 2\n0 0 1\n0 1 2\n1 0 2\n", "line 4: .*second time"),
        ("a.qubo", "p qubo 0 2 1 0\n0 0 nan\n", "line 2: expected a finite number"),
        ("a.wcnf", "1 1 0\n%\n5 -1 0", "line 2"),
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
def test_bad_files_give_the_line_and_the_cause(write, name, text, cause):
    with pytest.raises(gas.InputError, match=f"{name}: .*{cause}"):
        gas.read(write(name, text))
