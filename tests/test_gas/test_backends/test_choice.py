"""The table of backends."""

import numpy as np
import pytest
from encoded import encoding_of

import gas
from gas._backends.choice import BACKENDS, open_backend
from gas._backends.interface import Task


@pytest.mark.parametrize("name", BACKENDS)
def test_each_named_backend_finds_one_in_four_with_one_rotation(name):
    """Grover's search is certain there, so any correct backend measures the marked string."""
    encoding = encoding_of(gas.Problem(gas.Polynomial({(0,): -1, (1,): 1})))
    backend = open_backend(name, Task(encoding, np.random.default_rng(0)))
    for _ in range(5):
        assert backend.measure(encoding.level(0), rotations=1).tolist() == [1, 0]
