"""Large problems with known optima, and made-up solvers, for the tests of listing."""

import itertools
import textwrap
from collections import Counter

import numpy as np

import gas
from gas._listing import shortlist
from gas._listing.solvers import portfolio
from gas._listing.solvers.process import Solver

_SOLVER_SCRIPT = """
import time
from gas._listing.solvers.child import serve
from gas._listing.solvers.messages import Finished, Update

def solve(subproblem, send):
{body}

serve(solve)
"""


def scripted_solver(name, body):
    """Return a solver that runs as a real process. ``body`` is that of solve(subproblem, send)."""
    indented = textwrap.indent(textwrap.dedent(body), "    ")
    return Solver(name, "gas", ("-c", _SOLVER_SCRIPT.format(body=indented)))


def register_solvers(monkeypatch, solvers):
    """Make these the only lines in the table of solvers, for a test that goes through gas.solve."""
    monkeypatch.setattr(portfolio, "SOLVERS", solvers)


def allow_no_time_for_lists(monkeypatch):
    """Lower the time that a list may take to nothing, so that only the optimum is proven."""
    for constant in ("_MIN_LIST_SECONDS", "_LIST_SHARE_OF_LIMIT", "_LIST_MULTIPLE_OF_PROOF"):
        monkeypatch.setattr(shortlist, constant, 0)


def ising_chain(size, idle=0):
    """Return an Ising chain with fields and real couplings, and its optimum by recursion."""
    rng = np.random.default_rng(size)
    fields = rng.normal(size=size)
    couplings = rng.normal(size=size - 1)
    spins = np.array([1, -1])
    least = fields[0] * spins  # The best energy so far, for each value of the last spin.
    for field, coupling in zip(fields[1:], couplings, strict=True):
        least = (least[:, None] + coupling * np.outer(spins, spins)).min(axis=0) + field * spins
    terms = {(i,): field for i, field in enumerate(fields)}
    terms |= {(i, i + 1): coupling for i, coupling in enumerate(couplings)}
    return gas.Problem(gas.Polynomial(terms, size=size + idle, spin=True)), least.min()


def dense_spin_glass():
    """Return an objective that no solver proves within minutes."""
    rng = np.random.default_rng(0)
    pairs = itertools.combinations(range(90), 2)
    return gas.Polynomial({pair: int(rng.choice([-1, 1])) for pair in pairs}, spin=True)


def planted_cut():
    """Return a cut that is hard to prove, and its maximum.

    The graph is made of triangles, of which a hidden cut severs two edges each. No cut can sever
    three.
    """
    rng = np.random.default_rng(0)
    side = rng.integers(2, size=60)
    terms = Counter()
    triangles = 0
    while triangles < 300:
        nodes = sorted(rng.choice(60, 3, replace=False).tolist())
        if len(set(side[nodes])) == 2:
            triangles += 1
            for i, j in itertools.combinations(nodes, 2):
                terms.update({(i,): 1, (j,): 1, (i, j): -2})
    return gas.Polynomial(dict(terms)), 2 * triangles
