"""Seeded problems of every kind, small enough for brute force."""

import itertools
import math

import numpy as np
import sympy

import gas

SIZE = 7


def table(rng, kind, size=SIZE, terms=10):
    """Return random terms, with coefficients that tie, are real, or are too wide for a float."""
    draw = {
        "ties": lambda: int(rng.integers(-2, 3)),
        "real": rng.normal,
        "wide": lambda: int(rng.integers(-2, 3)) * 2**54 + int(rng.integers(-3, 4)),
    }[kind]
    keys = (rng.choice(size, rng.integers(5), replace=False).tolist() for _ in range(terms))
    return {tuple(sorted(key)): draw() for key in keys}


def random_problem(seed, wide=True):
    """Return any kind of objective, under up to three constraints, in any kind of space.

    With ``wide``, some coefficients have more digits than a float.
    """
    rng = np.random.default_rng(seed)
    x = gas.binaries("x", SIZE)
    huge = 2**90 if wide else 2**20

    def polynomial():
        kind = rng.choice(["ties", "real", "wide" if wide else "ties"])
        return gas.Polynomial(table(rng, kind), size=SIZE, spin=rng.random() < 0.4)

    def weighted(scale=1):
        return sum((int(rng.integers(-3, 4)) * scale + int(rng.integers(2))) * bit for bit in x)

    if seed % 4 == 2:
        objective = gas.WorstOf([polynomial(), polynomial()])
    elif seed % 4 == 3:
        objective = gas.Bottleneck(table(rng, "ties"), size=SIZE)
    else:
        objective = polynomial()
    rows = [
        weighted() <= 2,
        sympy.Eq(weighted() + x[0] * x[1], 1),
        weighted(huge) <= huge + 1,
        sympy.Eq(huge * (x[0] - x[1]) + x[2] - x[3], 0),
        sympy.Eq(sum(x[:4]), 2),
        x[1] + x[5] <= 1,
        x[2] + x[4] + x[6] >= 1,
        sympy.Eq(x[0] * x[3] + x[4] * x[5] * x[6], 0),
        sympy.Eq(0.333333333333 * (x[0] + x[1] + x[2]) + math.pi * (x[3] - x[4]), 1.0),
        sympy.Ne(weighted(), 0),
    ]
    chosen = [rows[i] for i in rng.choice(len(rows), rng.integers(4), replace=False)]
    space = [None, "all", "feasible", gas.FixedWeight(SIZE, 3)][rng.integers(4)]
    return gas.Problem(
        objective, constraints=chosen, variables=x, maximize=bool(seed % 3), space=space
    )


def random_penalty_problem(seed):
    """Squares over an objective: stated, or expanded beyond recognition, in bits or in spins."""
    rng = np.random.default_rng(seed)
    spin = rng.random() < 0.3
    sign = int(rng.choice([1, -1]))
    squared = []
    for _ in range(rng.integers(1, 4)):
        bits = rng.choice(SIZE, rng.integers(3, SIZE + 1), replace=False).tolist()
        largest = rng.choice([1, 3, 10**6])
        terms = {(bit,): int(rng.integers(1, largest + 1)) for bit in bits}
        if rng.random() < 0.2:
            terms[tuple(sorted(bits[:2]))] = -1
        terms[()] = -int(rng.integers(2 * largest + 1))
        squared.append(terms)
    weights = [sign * rng.choice([3, 20, 7.5, math.pi]).item() for _ in squared]
    plus = table(rng, rng.choice(["ties", "real"]), terms=4)
    objective = gas.SumOfSquares(squared, weights=weights, plus=plus, size=SIZE, spin=spin)
    if rng.random() < 0.5:
        objective = gas.Polynomial(dict(objective.terms), size=SIZE, spin=spin)
    return gas.Problem(objective, maximize=sign < 0)


def brute_force(encoding):
    """Return candidate -> cost, for the feasible candidates of the start."""
    strings = np.array(list(itertools.product((0, 1), repeat=encoding.model.size)), np.uint8)
    return {
        tuple(bits): encoding.cost(bits)
        for bits in strings
        if encoding.space.contains(bits) and encoding.model.admits(bits)
    }
