"""What a list of gates costs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from operator import add
from typing import NamedTuple

import numpy as np

from gas._circuits.gates import AND, CCX, CX, NAMES, RY, RZ, UNAND, Gates

_TOFFOLI_T = 7
_AND_T = 4
_WORTH_COMPILING = 600_000


@dataclass(frozen=True)
class GateCounts:
    """The gates of a circuit, with all-to-all connections. Toffolis are not expanded into CX.

    An AND counts as a Toffoli. Its undoing is a measurement, and counts in ``undone_ands`` alone.
    ``t`` charges 4 for an AND and 7 for any other Toffoli. Of the rotation gates it charges nothing
    for a multiple of π/2, 1 for the ``eighth_turns`` (odd multiples of π/4), and
    `Estimate.t_per_rotation` for the others, which are ``synthesised``.
    """

    cx: int
    toffoli: int
    rotation_gates: int
    depth: int
    t: int
    undone_ands: int = 0
    synthesised: int = 0
    eighth_turns: int = 0


class Inverse(NamedTuple):
    """Stands for the inverse of some gates, which is counted without being built."""

    gates: Gates


def synthesis_cost(bits: float) -> int:
    """Return the mean T gates of a rotation within 2^−bits in the diamond norm.

    This is the mixed fallback protocol of Kliuchnikov et al. (arXiv:2203.10064).
    """
    return math.ceil(0.53 * bits + 4.86)


def counts_of(*stages: Gates | Inverse) -> GateCounts:
    """Count the gates of stages that follow each other, without joining them into one list.

    ``t`` still lacks the synthesised ones, whose cost depends on the search.
    """
    tables = [_table(stage) for stage in stages]
    kinds = [0] * len(NAMES)
    odd = synthesised = 0
    for stage in stages:
        gates = stage.gates if isinstance(stage, Inverse) else stage
        found = gates.by_kind()
        if isinstance(stage, Inverse):
            found[AND], found[UNAND] = found[UNAND], found[AND]
        kinds = list(map(add, kinds, found))
        eighths = gates.angles()[gates.angles() != 0] / (np.pi / 4)
        exact = np.abs(eighths - np.rint(eighths)) < 1e-13
        odd += int((np.rint(eighths[exact]) % 2).sum())
        synthesised += int((~exact).sum())
    return GateCounts(
        cx=kinds[CX],
        toffoli=kinds[CCX] + kinds[AND],
        rotation_gates=kinds[RZ] + kinds[RY],
        depth=_depth(tables),
        t=_TOFFOLI_T * kinds[CCX] + _AND_T * kinds[AND] + odd,
        undone_ands=kinds[UNAND],
        synthesised=synthesised,
        eighth_turns=odd,
    )


def _table(stage: Gates | Inverse) -> np.ndarray:
    """View a stage's gates in the order in which they act."""
    return stage.gates.table()[::-1] if isinstance(stage, Inverse) else stage.table()


def _depth(tables: list[np.ndarray]) -> int:
    qubits = max(int(table[:, 1:].max(initial=0)) for table in tables) + 1
    if sum(map(len, tables)) > _WORTH_COMPILING:
        from gas._circuits.depth_kernel import add_layers

        depths = np.zeros(qubits, np.int64)
        for table in tables:
            add_layers(table, depths)
        return int(depths.max())
    layers = [0] * (qubits + 1)  # Unused slots read the last, which is kept at 0.
    for table in tables:
        for a, b, c in zip(*table[:, 1:].T.tolist(), strict=True):
            layers[a] = layers[b] = layers[c] = max(layers[a], layers[b], layers[c]) + 1
            layers[-1] = 0
    return max(layers)
