"""The table of flags says what the library does."""

import inspect
import re

import pytest

import gas
from _gas_commands.options import BYTES_IN_MIB, FLAGS
from gas._backends.choice import BACKENDS
from gas._circuits.grover import CONSTRUCTIONS
from gas._encoding.options import Construction, ValueEncoding
from gas._search.schedules import SCHEDULES


@pytest.mark.parametrize("function", [gas.solve, gas.estimate, gas.circuit, gas.read])
def test_a_flag_has_the_default_of_the_argument_that_it_sets(function):
    parameters = inspect.signature(function).parameters
    shared = FLAGS.keys() & parameters.keys()
    assert shared
    for name in shared:
        default = FLAGS[name].default
        if name == "memory_limit":
            default *= BYTES_IN_MIB
        assert default == parameters[name].default, name


@pytest.mark.parametrize(
    ("name", "choices"),
    [
        ("backend", BACKENDS),
        ("schedule", SCHEDULES),
        ("construction", Construction),
        ("encoding", ValueEncoding),
    ],
)
def test_the_help_names_every_choice(name, choices):
    """The help may not import the tables of choices, as that would make it slow."""
    assert set(choices) <= set(re.findall(r"[\w-]+", FLAGS[name].help))


def test_every_construction_has_an_oracle():
    assert set(Construction) == set(CONSTRUCTIONS)
