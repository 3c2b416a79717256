"""The exact backend's entire distribution, to set beside a circuit's."""

import numpy as np
from brute_force import key_distribution, key_of
from encoded import encoding_of

import gas
from gas._backends.interface import Task
from gas._backends.simulated.fejer import FejerBackend
from gas._backends.simulated.in_memory import InMemory


def exact_distribution(problem, threshold, rotations, **options):
    """Return the chance of each key, read as a number."""
    encoding = encoding_of(problem, **options)
    task = Task(encoding, np.random.default_rng(0))
    level = encoding.level(threshold)
    if encoding.cost.unrounded:
        backend = FejerBackend(task)
        ranking = backend.ranking
        by_rank = backend.distribution(level, rotations)
    else:
        backend = InMemory(task)
        ranking = backend.table.ranking
        by_rank = _chances_by_rank(backend, level, rotations)
    chances = np.zeros(2**encoding.space.size)
    for rank, chance in enumerate(by_rank):
        chances[key_of(ranking.bits(rank))] = chance
    return chances


def _chances_by_rank(backend, level, rotations):
    """Share the chance of being marked, and the rest, in proportion to the start's weights."""
    marked, chance = backend.split(level, rotations)
    by_place = np.diff(backend.table.weight_before)
    for weights, share in ((by_place[:marked], chance), (by_place[marked:], 1 - chance)):
        if weights.any():
            weights *= share / weights.sum()
    by_rank = np.empty_like(by_place)
    by_rank[backend.table.ranks] = by_place
    return by_rank


def assert_agrees(problem, threshold, rotations, construction="auto", **options):
    circuit = gas.circuit(
        problem, threshold=threshold, rotations=rotations, construction=construction, **options
    )
    expected = exact_distribution(problem, threshold, rotations, **options)
    np.testing.assert_allclose(key_distribution(circuit, problem.size), expected, rtol=0, atol=1e-9)
