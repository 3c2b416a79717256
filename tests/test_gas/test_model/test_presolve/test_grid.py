"""Continuous variables, searched in steps."""

import itertools
import json
from fractions import Fraction

import pytest
from qiskit_optimization import QuadraticProgram

import gas
from gas._cli.main import main

# Two generators, each off or between its limits. Only the rows bound p and q above.
UNIT_COMMITMENT = """Minimize
 cost: 4 u + v + p + 3 q
Subject To
 demand: p + q >= 1.65
 p_most: p - 1.3 u <= 0
 p_least: p - 0.4 u >= 0
 q_most: q - 1.2 v <= 0
Binaries
 u v
End"""
HALVES = "Minimize\n x + 2 y\nSubject To\n x + y = 1.5\n x - y <= 0.5\nEnd"


@pytest.fixture
def written(tmp_path):
    def write(text):
        path = tmp_path / "model.lp"
        path.write_text(text)
        return str(path)

    return write


@pytest.mark.parametrize("step", ["1", "1/4", "1/10", "1/3"])
def test_unit_commitment_agrees_with_brute_force_on_the_grid(written, step):
    step = Fraction(step)
    outputs = [step * count for count in range(20)]
    best = min(
        4 * u + v + p + 3 * q
        for u, v, p, q in itertools.product((0, 1), (0, 1), outputs, outputs)
        if 20 * (p + q) >= 33 and 4 * u <= 10 * p <= 13 * u and 10 * q <= 12 * v
    )
    result = gas.exhaustive(gas.read(written(UNIT_COMMITMENT), grid=float(step)))
    assert result.value == pytest.approx(float(best))
    for name in "pq":
        assert result.assignment[name] in map(float, outputs)
    assert "An optimum is the grid's" in result.notes[0]


@pytest.mark.parametrize(
    ("sense", "bounds", "value"),
    [
        ("Maximize", "0.3 <= x <= 1.7", 1.5),
        ("Minimize", "0.3 <= x <= 1.7", 0.5),
        ("Minimize", "x >= -1.2", -1),
        ("Maximize", "x <= 1.499999999999", 1.5),
        ("Maximize", "x = 0.3", 0.3),
        ("Minimize", "0.1 <= x <= 0.4", None),
    ],
)
def test_steps_are_counted_from_zero_and_not_from_a_bound(written, sense, bounds, value):
    path = written(f"{sense}\n x\nSubject To\nBounds\n {bounds}\nEnd")
    assert gas.exhaustive(gas.read(path, grid=0.5)).value == value


def test_the_objective_bounds_free_continuous_variables():
    program = QuadraticProgram()
    for name in "xy":
        program.continuous_var(-1e20, 1e20, name)
    program.minimize(linear=[-2.6, 0.8], quadratic=[[1, 0], [0, 1]])  # Least at (1.3, −0.4).
    result = gas.exhaustive(gas.Problem(program, grid=0.25))
    assert result.assignment == {"x": 1.25, "y": -0.5}


def test_a_slack_and_a_name_for_the_cost_are_not_held_to_the_grid(written):
    rows = " total - 1.37 x = 0\n 0.7 x + spare = 2"
    path = written(f"Maximize\n total\nSubject To\n{rows}\nBounds\n total free\nEnd")
    result = gas.exhaustive(gas.read(path, grid=1))
    assert result.assignment == {"total": 2.74, "x": 2, "spare": 0.6}
    assert "not held to the grid: total, spare" in result.notes[0]


def test_an_infeasible_grid_is_not_called_an_infeasible_model(written):
    coarse = gas.read(written(HALVES), grid=1)
    result = gas.solve(coarse, seed=0)
    assert result.status == "infeasible"
    assert "only that no point of the grid is feasible" in result.notes[0]
    assert "contradict" not in repr(coarse)
    assert gas.solve(gas.read(written(HALVES), grid=0.5), seed=0).value == 2


def test_a_model_without_continuous_variables_gets_no_note():
    assert gas.solve(gas.Problem(gas.Polynomial({(0,): 1}), grid=0.5), seed=0).notes == ()


def test_the_refusal_names_the_option_and_the_option_works(written, capsys):
    path = written(UNIT_COMMITMENT.replace("p + 3 q", "p + 3 q + [ 2 p * q ] / 2"))
    assert main(["solve", path]) != 0
    refusal = capsys.readouterr().err
    assert "--grid STEP" in refusal
    assert "grid=STEP" in refusal
    assert main(["solve", path, "--grid", "1/2", "--json", "--seed", "0"]) == 0
    assert json.loads(capsys.readouterr().out)["assignment"] == {"u": 1, "v": 1, "p": 1, "q": 1}


def test_the_refusal_asks_for_bounds_where_a_grid_is_not_enough(written):
    path = written("Maximize\n x + y\nSubject To\n x - y <= 1\nBounds\n x <= 3\nEnd")
    with pytest.raises(gas.InputError, match="No bounds follow for y"):
        gas.read(path)
    with pytest.raises(gas.InputError, match="continuous variable y needs an upper bound"):
        gas.read(path, grid=1)


@pytest.mark.parametrize("grid", [0, -1, True, "1", float("nan"), float("inf"), 1e-200])
def test_a_bad_step_is_refused(written, grid):
    with pytest.raises(gas.InputError, match="grid"):
        gas.read(written(HALVES), grid=grid)


def test_a_start_is_given_in_the_variables_own_units(written):
    problem = gas.read(written(UNIT_COMMITMENT), grid=0.1)
    start = {"u": 1, "v": 1, "p": 0.7, "q": 1.1}
    assert gas.solve(problem, start=start, max_queries=0, seed=0).trace[0].value == 9


def test_the_dimod_sampler_and_grover_optimizer_take_a_grid():
    import dimod
    from qiskit_optimization import QuadraticProgram

    from gas.dimod import GASSampler
    from gas.qiskit import GroverOptimizer

    model, x, y = dimod.ConstrainedQuadraticModel(), *dimod.Reals("xy")
    model.set_objective(-3 * x - 2 * y)
    model.add_constraint(2 * x + y <= 2.5)
    model.add_constraint(x + 2 * y <= 2)
    assert GASSampler().sample_cqm(model, grid=0.5, seed=1).first.energy == -4

    program = QuadraticProgram()
    program.continuous_var_list(2)
    program.maximize(linear=[3, 2])
    program.linear_constraint([2, 1], "<=", 2.5)
    program.linear_constraint([1, 2], "<=", 2)
    assert GroverOptimizer(grid=0.5, seed=1).solve(program).fval == 4
