"""Short ways to state a model that has continuous or unbounded variables."""

import pytest

import gas


@pytest.fixture
def read(tmp_path):
    """Read a model from the parts of an LP file."""

    def read_lp(objective, rows, rest="", sense="Minimize", **options):
        path = tmp_path / "model.lp"
        path.write_text("\n".join([sense, objective, "Subject To", *rows, rest, "End"]))
        return gas.read(path, **options)

    return read_lp


@pytest.fixture
def program_of():
    """Build Qiskit's model. A kind is (integer, lower, upper); a row, (weights, sense, bound)."""
    from qiskit_optimization import QuadraticProgram

    infinity = 1e20  # As Qiskit writes it.

    def build(costs, rows, kinds, maximize=False):
        program = QuadraticProgram()
        for i, (integer, lower, upper) in enumerate(kinds):
            add = program.integer_var if integer else program.continuous_var
            add(max(lower, -infinity), min(upper, infinity), f"v{i}")
        set_objective = program.maximize if maximize else program.minimize
        set_objective(linear=list(costs))
        for weights, sense, bound in rows:
            program.linear_constraint(list(weights), sense, bound)
        return program

    return build
