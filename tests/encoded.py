"""The engine's Encoding of a problem, for tests of the layers below the public functions."""

from gas._api import encoding
from gas._api.problem import as_problem
from gas._encoding.options import checked_options


def encoding_of(problem, **options):
    """The problem and the options are as for `gas.solve`."""
    problem = as_problem(problem)
    return encoding.encoding_of(problem, checked_options(problem.size, **options))
