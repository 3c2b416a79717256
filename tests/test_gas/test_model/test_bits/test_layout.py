"""`Problem.bit_layout`, against the assignments that results report."""

from itertools import product

import pytest
import sympy

import gas


def check_layout(problem, names):
    layout = problem.bit_layout
    assert set(layout) == set(names)
    owned = sorted(position for bits in layout.values() for position in bits.positions)
    assert owned == list(range(problem.size))
    feasible = [bits for bits in product((0, 1), repeat=problem.size) if problem.is_feasible(bits)]
    assert feasible
    for bits in feasible:
        assignment = problem.assignment(bits)
        for name, (positions, weights, offset) in layout.items():
            value = offset + sum(w * bits[p] for p, w in zip(positions, weights, strict=True))
            assert value == assignment[name]


def test_binaries_spins_and_integers_are_weighted_sums_of_their_bits():
    (x,), (s,), n = gas.binaries("x", 1), gas.spins("s", 1), gas.integer("n", -3, 7)
    check_layout(gas.Problem(x * s + n), ["x0", "s0", "n"])


@pytest.mark.parametrize("encoding", ["one-hot", "binary"])
def test_a_register_holds_the_place_of_its_value(encoding):
    paint = gas.Categorical("paint", 3, encoding=encoding)
    order = gas.Permutation("order", 3, encoding=encoding)
    problem = gas.Problem(paint[1] + order[0, 2], variables=[paint, order])
    check_layout(problem, ["paint", "order[0]", "order[1]", "order[2]"])


def test_a_variable_on_a_grid_has_weights_in_its_own_units(write):
    path = write("grid.lp", "Minimize\n y\nSubject To\n y >= 0\nBounds\n 0.5 <= y <= 2\nEnd\n")
    check_layout(gas.read(path, grid=0.25), ["y"])


def test_a_fixed_variable_is_left_out():
    (x,), n = gas.binaries("x", 1), gas.integer("n", 4, 4)
    check_layout(gas.Problem(sympy.Add(x, n)), ["x0"])
