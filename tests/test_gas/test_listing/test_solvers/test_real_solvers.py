"""The guards against toulbar2's and CP-SAT's own faults and costs."""

import subprocess
import sys

import numpy as np
import pytest
import sympy

import gas
from gas._listing.solvers import toulbar2
from gas._listing.solvers.messages import Subproblem
from gas._listing.solvers.program import ONE, Program, Term

# The model on which toulbar2 lost the optimum, when it was given these costs unrounded.
WIDE_LINEAR = [
    64879907221, 21431966312, 14103936887, 51126630612, 40496657319, 76775578611, 11182461773,
    49942089205, 16177531830, 8398589742, 52272212042, 55936235789, 41923780702, 4020074499,
]  # fmt: skip
WIDE_PAIRS = {
    (2, 6): 27405219054, (9, 12): 29868243027, (1, 12): 59383757518, (6, 8): 13722522253,
    (7, 9): 26473235735, (2, 7): 33197330819, (3, 12): 40384753769, (1, 9): 32116037302,
    (2, 12): 31163448252, (7, 10): 50661849893, (3, 5): 60571975256, (9, 10): 33070445992,
    (10, 11): 9624430531,
}  # fmt: skip
WIDE = {(i,): -c for i, c in enumerate(WIDE_LINEAR)} | {k: -c for k, c in WIDE_PAIRS.items()}
WIDE_ROWS = [
    ([0, 54, 0, 0, 0, 0, 42, 0, 41, 0, 0, 13, 0, 42], 138),
    ([-1521, -2002, -1336, -2111, -2817, -2790, -3480, -2065, -3499, -1651, -2041, -2643, -428,
      -1442], -15541),
]  # fmt: skip
WIDE_OPTIMUM = -342038639047


def test_an_optimum_at_40_bits_is_not_lost():
    x = gas.binaries("x", 14)
    rows = [sympy.Eq(np.dot(weights, x), total) for weights, total in WIDE_ROWS]
    problem = gas.Problem(gas.Polynomial(WIDE), variables=x, space="all", constraints=rows)
    assert gas.exhaustive(problem).value == WIDE_OPTIMUM
    result = gas.solve(problem, backend="listing", threshold=WIDE_OPTIMUM + 1, seed=1)
    assert result.value == WIDE_OPTIMUM


def test_toulbar2_withdraws_an_empty_answer_that_it_cannot_confirm(monkeypatch):
    pytoulbar2 = pytest.importorskip("pytoulbar2")
    solve = pytoulbar2.CFN.Solve

    def losing_every_list(network, allSolutions, **options):
        best = solve(network, allSolutions=allSolutions, **options)
        return None if allSolutions else best

    monkeypatch.setattr(pytoulbar2.CFN, "Solve", losing_every_list)
    objective = {Term((0,)): -3, Term((0, 1)): 2, ONE: 0}
    program = Program(size=2, objectives=[objective], forbidden=[], negative=[], zero=[])
    subproblem = Subproblem(program, level=-2, max_solutions=10, seconds=60)
    with pytest.raises(ArithmeticError, match="then found one"):
        toulbar2.solve("plain", subproblem, send=lambda update: None)


def test_the_cp_sat_process_loads_neither_pandas_nor_numpy():
    """Their imports take several times as long as most subproblems do."""
    pytest.importorskip("ortools")
    script = "import sys, gas._listing.solvers.cp_sat; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "gas._listing.solvers.cp_sat" in loaded
    assert not {"pandas", "numpy"} & set(loaded)
