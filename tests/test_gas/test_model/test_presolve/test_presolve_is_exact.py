"""Presolve against brute force in exact arithmetic, with numbers from 1e-9 to 1e18.

Each model is a small one in offsets from a far-away centre, with rows and costs scaled at random.
Its integers lack bounds, but by construction an optimum lies in a small window, if there is one.
"""

import itertools
import math
import random
from fractions import Fraction

import pytest

import gas
from gas._model.modelling.model import Model, Relation, Variable

REACH = 3


def magnitude(rng):
    return rng.randint(1, 9) * Fraction(10) ** rng.randint(-9, 17)


def centre(rng):
    return rng.choice([-1, 1]) * (10 ** rng.randint(0, 18) + rng.randint(-3, 3))


def row_in_offsets(weights, operator, bound, centres, scale):
    terms = {(i,): scale * weight for i, weight in enumerate(weights) if weight}
    constant = bound + sum(weight * c for weight, c in zip(weights, centres, strict=True))
    return Relation(terms | {(): -scale * constant}, operator)


def covering(rng, count):
    """Offsets are at least 0. Past REACH, one only costs more, and its rows are already met."""
    centres = [centre(rng) for _ in range(count)]
    ways = [rng.choice([-1, 1]) for _ in range(count)]
    variables, objective = [], {(): 0}
    for i, (c, way) in enumerate(zip(centres, ways, strict=True)):
        fraction = rng.choice([0, Fraction(1, 10**9)])
        bounds = (c - fraction, None) if way > 0 else (None, c + fraction)
        variables.append(Variable(f"v{i}", *bounds))
        weight = magnitude(rng)
        if rng.random() < 0.5:
            objective[i,] = way * weight
        else:
            target = c + way * rng.randint(0, REACH)
            objective[i, i] = weight
            objective[i,] = -2 * weight * target
            objective[()] += weight * target**2
    rows = []
    for _ in range(rng.randint(1, 3)):
        weights = [-way * rng.choice([1, 2, 3, 1 + magnitude(rng)]) for way in ways]
        rows.append(row_in_offsets(weights, "<=", -rng.randint(1, REACH), centres, magnitude(rng)))
    window = [
        [c + way * offset for offset in range(REACH + 1)]
        for c, way in zip(centres, ways, strict=True)
    ]
    return Model(variables, objective, rows), window


def diamond(rng, count):
    """The variables are free, and only the rows together keep the sum of |offsets| in REACH."""
    centres = [centre(rng) for _ in range(count)]
    rows = [
        row_in_offsets(signs, "<=", REACH, centres, magnitude(rng))
        for signs in itertools.product((-1, 1), repeat=count)
    ]
    for _ in range(rng.randint(0, 2)):
        weights = [rng.choice([-3, -2, 2, 3, 4, magnitude(rng)]) for _ in range(count)]
        operator = rng.choice(["<=", "<", "==", "!="])
        rows.append(row_in_offsets(weights, operator, rng.randint(-5, 2), centres, magnitude(rng)))
    objective = {(i,): rng.choice([-1, 1]) * magnitude(rng) for i in range(count)}
    variables = [Variable(f"v{i}", None, None) for i in range(count)]
    window = [range(c - REACH, c + REACH + 1) for c in centres]
    return Model(variables, objective, rows, maximize=rng.random() < 0.5), window


def value_at(terms, point):
    return sum(c * math.prod(point[i] for i in monomial) for monomial, c in terms.items())


def is_feasible(model, point):
    for row in model.relations:
        left = value_at(row.terms, point)
        if not {"<=": left <= 0, "<": left < 0, "==": left == 0, "!=": left != 0}[row.operator]:
            return False
    return True


def check(family, seed):
    rng = random.Random(seed)
    model, window = family(rng, rng.randint(2, 3))
    feasible = [point for point in itertools.product(*window) if is_feasible(model, point)]
    problem = gas.Problem(model, feasibility_tolerance=0)
    if not feasible:
        assert not any(map(problem.is_feasible, itertools.product((0, 1), repeat=problem.size)))
        return
    pick = max if model.maximize else min
    best = pick(feasible, key=lambda point: value_at(model.objective, point))
    optimum = dict(zip(problem.variables, best, strict=True))
    assert problem.is_feasible(optimum)
    assert problem.evaluate(optimum) == pytest.approx(value_at(model.objective, best), rel=1e-15)
    for _ in range(8):
        bits = [rng.randint(0, 1) for _ in range(problem.size)]
        point = list(problem.assignment(bits).values())
        assert problem.is_feasible(bits) == is_feasible(model, point)


@pytest.mark.parametrize("family", [covering, diamond])
@pytest.mark.parametrize("seed", range(15))
def test_presolve_keeps_the_optimum_and_admits_nothing_infeasible(family, seed):
    check(family, seed)


@pytest.mark.slow
@pytest.mark.parametrize("family", [covering, diamond])
def test_presolve_keeps_the_optimum_of_many_more_models(family):
    for seed in range(15, 100):
        check(family, seed)
