"""The engine's errors are Qiskit's too, and lose nothing by that or by pickling."""

import pickle

import pytest
from qiskit.primitives import StatevectorSampler
from qiskit_optimization import QiskitOptimizationError, QuadraticProgram

import gas
from gas.qiskit import GroverOptimizer

KINDS = (gas.InputError, gas.LimitError, gas.ListingUnfinished, gas.BackendError)


class LostSampler(StatevectorSampler):
    def run(self, pubs, *, shots=None):
        raise OSError("lost")


def binary_program(size, coefficient=1):
    program = QuadraticProgram()
    program.binary_var_list(size)
    program.minimize(linear=[coefficient * (-1) ** i * (i + 1) for i in range(size)])
    return program


def continuous_program():
    program = QuadraticProgram()
    program.continuous_var(0, 1, "c")
    program.minimize(linear=[-1], quadratic=[[1]])
    return program


def error_of(function, *arguments, **options):
    with pytest.raises(KINDS) as caught:
        function(*arguments, **options)
    return caught.value


def check_same_error(error, expected):
    assert isinstance(error, QiskitOptimizationError)
    for kind in KINDS:
        assert isinstance(error, kind) == isinstance(expected, kind)
    assert error.reason == expected.reason
    assert error.advice == expected.advice
    assert str(error) == error.message == str(expected)
    if expected.result is None:
        assert error.result is None
    else:
        assert error.result.bits == expected.result.bits
        assert error.result.value == expected.result.value


@pytest.mark.parametrize(
    ("kind", "program", "options", "has_result"),
    [
        (gas.InputError, continuous_program(), {}, False),
        (gas.LimitError, binary_program(2, coefficient=1e200), {}, False),
        # Too many candidates to enumerate, and no time to list them.
        (gas.ListingUnfinished, binary_program(40), {"time_limit": 1e-9}, True),
        (gas.BackendError, binary_program(2), {"sampler": LostSampler()}, True),
    ],
    ids=lambda value: getattr(value, "__name__", ""),
)
def test_an_error_is_that_of_gas_solve_before_and_after_pickling(
    kind, program, options, has_result
):
    error = error_of(GroverOptimizer(seed=1, **options).solve, program)
    solve_options = dict(options)
    if "sampler" in solve_options:
        solve_options["backend"] = solve_options.pop("sampler")
    expected = error_of(gas.solve, program, seed=1, **solve_options)
    assert type(expected) is kind
    assert (expected.result is not None) == has_result
    check_same_error(error, expected)
    check_same_error(pickle.loads(pickle.dumps(error)), expected)
