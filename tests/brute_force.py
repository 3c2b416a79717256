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
    """Evaluate a term table exactly, reading a coefficient as the decimal that it prints as."""
    return sum(Fraction(str(c)) * math.prod(values[i] for i in key) for key, c in terms.items())


def expression(terms, symbols):
    return sympy.Add(*(c * sympy.Mul(*(symbols[i] for i in key)) for key, c in terms.items()))


def random_terms(rng, size, degree, count, draw):
    """Return up to ``count`` terms of any degree up to this, and one more of just this degree."""
    keys = [rng.choice(size, rng.integers(0, degree + 1), replace=False) for _ in range(count)]
    keys.append(rng.choice(size, degree, replace=False))
    return {tuple(sorted(key.tolist())): draw() for key in keys}


@dataclass
class Instance:
    """A problem over bits, kept in a form that needs nothing of the engine to evaluate.

    Attributes:
        kind: "sum" for a polynomial in bits, "spin" for one in spins, "worst" for a bottleneck.
        weight: If set, the space has only the strings with this many ones.
        constraints: Each is a term table, a key of `COMPARISONS` and a right side.
    """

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
        constraints = []
        for terms, comparison, right_side in self.constraints:
            relation, _ = COMPARISONS[comparison]
            constraints.append(relation(expression(terms, x), right_side))
        if self.weight is not None:
            space = gas.FixedWeight(self.size, self.weight)
        return gas.Problem(objective, maximize=self.maximize, constraints=constraints, space=space)

    def space(self):
        strings = itertools.product((0, 1), repeat=self.size)
        return [bits for bits in strings if self.weight in (None, sum(bits))]

    def value(self, bits):
        if self.kind == "sum":
            return total(self.terms, bits)
        if self.kind == "spin":
            return total(self.terms, [1 - 2 * bit for bit in bits])
        active = [c for key, c in self.terms.items() if all(bits[i] for i in key)]
        if self.maximize:
            return min(active, default=math.inf)
        return max(active, default=-math.inf)

    def feasible(self, bits):
        for terms, comparison, right_side in self.constraints:
            _, holds = COMPARISONS[comparison]
            if not holds(total(terms, bits), Fraction(str(right_side))):
                return False
        return True

    def optimum(self):
        values = [self.value(bits) for bits in self.space() if self.feasible(bits)]
        best = max if self.maximize else min
        return best(values, default=None)

    def marked(self, bits, threshold):
        better = operator.gt if self.maximize else operator.lt
        return self.feasible(bits) and (threshold is None or better(self.value(bits), threshold))


def random_instance(seed, size=6, constraints=0, draw=None):
    """Seeds cycle through degrees 1 to 6, both starts, and all kinds of objective."""
    rng = np.random.default_rng(seed)

    def small_integer():
        return int(rng.integers(-4, 5))

    def half_integer():
        return int(rng.integers(-3, 4)) / 2

    degree = min(size, 1 + seed % 6)
    terms = random_terms(rng, size, degree, 7, draw or small_integer)
    rows = []
    for _ in range(constraints):
        row = random_terms(rng, size, 2, int(rng.integers(1, 9)), half_integer)
        # The right side is a value that the row takes, so an equality can be met.
        witness = rng.integers(2, size=size).tolist()
        rows.append((row, str(rng.choice(list(COMPARISONS))), float(total(row, witness))))
    weight = int(rng.integers(0, size + 1)) if seed // 6 % 2 else None
    kind = ("sum", "worst", "spin")[seed // 12 % 3]
    return Instance(size, terms, kind, bool(rng.integers(2)), weight, tuple(rows))


def dense(size, degree, seed):
    """A polynomial with every term up to this degree, and coefficients in −4..4."""
    rng = np.random.default_rng(seed)
    terms = {}
    for length in range(1, degree + 1):
        for key in itertools.combinations(range(size), length):
            terms[key] = int(rng.integers(-4, 5))
    return gas.Polynomial(terms, size=size)


def random_squares(rng, spin):
    """Three long squares on 9 variables, with weights of both signs, and a few other terms."""

    def table(degree, count):
        return random_terms(rng, 9, degree, count, lambda: Fraction(int(rng.integers(-2, 4)), 2))

    squared = [table(int(rng.integers(2, 4)), 40) for _ in range(3)]
    return gas.SumOfSquares(squared, weights=[3, -1, 0.5], plus=table(2, 6), size=9, spin=spin)


def all_strings(size):
    return np.array(list(itertools.product((0, 1), repeat=size)), np.uint8)


def key_of(bits):
    """Return the index of a basis state, in which bit 0 is the least significant."""
    return sum(int(bit) << i for i, bit in enumerate(bits))


def key_distribution(circuit, size):
    """Simulate a circuit gate by gate, and return the distribution of its first qubits."""
    circuit = circuit.decompose("unand")
    circuit.save_probabilities(range(size))
    return AerSimulator(method="statevector").run(circuit).result().data()["probabilities"]


def needle(size):
    """One candidate is better than all the others, which tie."""
    return gas.Polynomial({tuple(range(size)): -1})


def tie_free(size):
    """Each candidate's value is its rank."""
    return gas.Polynomial({(i,): 2**i for i in range(size)})


def algorithm_2(candidates):
    """The paper's schedule, as a user would write it."""
    k = 1
    while True:
        improved = yield range(math.ceil(k - 1) + 1)
        k = 1 if improved else min(8 / 7 * k, candidates**0.5)


def fixed_counts(candidates, rng):
    """Algorithm 2 again, but the stop rule is told only the count that was drawn."""
    inner = algorithm_2(candidates)
    improved = None
    while True:
        window = inner.send(improved)
        improved = yield rng.integers(window.stop)
