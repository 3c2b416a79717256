"""Plain, obviously right versions of what the engine computes, and random problems to feed both."""

import itertools
import math
import operator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import sympy
from qiskit_aer import AerSimulator

import gas

COMPARISONS = {
    "<=": (sympy.Le, operator.le),
    ">=": (sympy.Ge, operator.ge),
    "<": (sympy.Lt, operator.lt),
    "==": (sympy.Eq, operator.eq),
    "!=": (sympy.Ne, operator.ne),
}


def total(terms, values):
    return sum(Fraction(str(c)) * math.prod(values[i] for i in key) for key, c in terms.items())


def expression(terms, symbols):
    return sympy.Add(*(c * sympy.Mul(*(symbols[i] for i in key)) for key, c in terms.items()))


def random_terms(rng, size, degree, count, draw):
    keys = [rng.choice(size, rng.integers(0, degree + 1), replace=False) for _ in range(count)]
    keys.append(rng.choice(size, degree, replace=False))
    return {tuple(sorted(key.tolist())): draw() for key in keys}


@dataclass
class Instance:
    """A problem over bits, kept in a form that needs nothing of the engine to evaluate."""

    size: int
    terms: dict
    kind: str = "sum"
    maximize: bool = False
    weight: int | None = None
    constraints: tuple = ()

    def problem(self, space=None):
        x = gas.binaries("x", self.size)
        if self.kind == "worst":
            objective = gas.Bottleneck(self.terms, size=self.size)
        else:
            objective = gas.Polynomial(self.terms, size=self.size, spin=self.kind == "spin")
        return gas.Problem(
            objective,
            maximize=self.maximize,
            constraints=[COMPARISONS[op][0](expression(t, x), b) for t, op, b in self.constraints],
            space=space if self.weight is None else gas.FixedWeight(self.size, self.weight),
        )

    def space(self):
        strings = itertools.product((0, 1), repeat=self.size)
        return [bits for bits in strings if self.weight in (None, sum(bits))]

    def value(self, bits):
        if self.kind != "worst":
            return total(self.terms, [1 - 2 * b for b in bits] if self.kind == "spin" else bits)
        active = [c for key, c in self.terms.items() if all(bits[i] for i in key)]
        return min(active, default=math.inf) if self.maximize else max(active, default=-math.inf)

    def feasible(self, bits):
        return all(
            COMPARISONS[op][1](total(terms, bits), Fraction(str(bound)))
            for terms, op, bound in self.constraints
        )

    def optimum(self):
        values = [self.value(bits) for bits in self.space() if self.feasible(bits)]
        return (max if self.maximize else min)(values, default=None)

    def marked(self, bits, threshold):
        better = operator.gt if self.maximize else operator.lt
        return self.feasible(bits) and (threshold is None or better(self.value(bits), threshold))


def random_instance(seed, size=6, constraints=0, draw=None):
    """Seeds cycle through degrees 1 to 6, both starts, and all kinds of objective."""
    rng = np.random.default_rng(seed)
    draw = draw or (lambda: int(rng.integers(-4, 5)))
    terms = random_terms(rng, size, min(size, 1 + seed % 6), 7, draw)
    rows = []
    for _ in range(constraints):
        row = random_terms(
            rng, size, 2, int(rng.integers(1, 9)), lambda: int(rng.integers(-3, 4)) / 2
        )
        witness = rng.integers(2, size=size).tolist()
        rows.append((row, str(rng.choice(list(COMPARISONS))), float(total(row, witness))))
    weight = int(rng.integers(0, size + 1)) if seed // 6 % 2 else None
    kind = ("sum", "worst", "spin")[seed // 12 % 3]
    return Instance(size, terms, kind, bool(rng.integers(2)), weight, tuple(rows))


def key_of(bits):
    return sum(int(bit) << i for i, bit in enumerate(bits))


def key_distribution(circuit, size):
    """Simulate a circuit gate by gate, and return the distribution of its first qubits."""
    circuit = circuit.decompose("unand")
    circuit.save_probabilities(range(size))
    return AerSimulator(method="statevector").run(circuit).result().data()["probabilities"]


def needle(size):
    return gas.Polynomial({tuple(range(size)): -1})


def tie_free(size):
    return gas.Polynomial({(i,): 2**i for i in range(size)})
