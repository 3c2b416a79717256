"""The exact backend's whole distribution, to set beside a circuit's."""

import numpy as np
from brute_force import key_distribution, key_of

import gas
from gas._api.encoding import encoding_of
from gas._backends.interface import Task
from gas._backends.simulated.fejer import FejerBackend
from gas._backends.simulated.in_memory import InMemory


def exact_distribution(problem, threshold, rotations, **options):
    encoding = encoding_of(problem, **options)
    task, level = Task(encoding, np.random.default_rng(0)), encoding.level(threshold)
    if encoding.cost.unrounded:
        backend = FejerBackend(task)
        ranking, by_rank = backend.ranking, enumerate(backend.distribution(level, rotations))
    else:
        backend = InMemory(task)
        marked, chance = backend.split(level, rotations)
        ranking, weights = backend.table.ranking, np.diff(backend.table.before)
        for part, share in ((weights[:marked], chance), (weights[marked:], 1 - chance)):
            part *= share / (part.sum() or 1)
        by_rank = zip(backend.table.ranks.tolist(), weights, strict=True)
    chances = np.zeros(2**encoding.space.size)
    for rank, chance in by_rank:
        chances[key_of(ranking.bits(rank))] = chance
    return chances


def assert_agrees(problem, threshold, rotations, construction="auto", **options):
    circuit = gas.circuit(
        problem, threshold=threshold, rotations=rotations, construction=construction, **options
    )
    expected = exact_distribution(problem, threshold, rotations, **options)
    np.testing.assert_allclose(key_distribution(circuit, problem.size), expected, rtol=0, atol=1e-9)
