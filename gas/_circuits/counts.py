"""What a list of gates costs."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gas._circuits.gates import AND, CCX, CX, NAMES, RY, RZ, UNAND, Gates

# The T gates of the standard Toffoli circuit.
_T_PER_TOFFOLI = 7
# The T gates of a Toffoli whose target is 0 (Gidney, arXiv:1709.06648).
_T_PER_AND = 4
# The fit for the mixed fallback protocol of Kliuchnikov et al. (arXiv:2203.10064).
_SYNTHESIS_T_PER_BIT = 0.53
_SYNTHESIS_T_OVERHEAD = 4.86
# Arbitrary: an angle within this many eighth turns of a multiple differs from it only by rounding.
_ANGLE_TOLERANCE = 1e-13
# Arbitrary: up to this many gates, plain Python finds the depth, and saves loading the compiler.
_MAX_GATES_WITHOUT_KERNEL = 600_000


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

    def table(self) -> np.ndarray:
        """View the gates in the order in which they act. Only the qubits are to be read."""
        return self.gates.table()[::-1]

    def angles(self) -> np.ndarray:
        """Return the angles up to their signs and their order, which no count depends on."""
        return self.gates.angles()

    def by_kind(self) -> list[int]:
        counts = self.gates.by_kind()
        counts[AND], counts[UNAND] = counts[UNAND], counts[AND]
        return counts


def synthesis_cost(bits: float) -> int:
    """Return the mean T gates of a rotation within 2^−bits in the diamond norm."""
    return math.ceil(_SYNTHESIS_T_PER_BIT * bits + _SYNTHESIS_T_OVERHEAD)


def counts_of(*stages: Gates | Inverse) -> GateCounts:
    """Count the gates of stages that follow each other, without joining them into one list.

    ``t`` still lacks the synthesised ones, whose cost depends on the search.
    """
    by_kind = [0] * len(NAMES)
    eighth_turns = 0
    synthesised = 0
    for stage in stages:
        for kind, count in enumerate(stage.by_kind()):
            by_kind[kind] += count
        angles = stage.angles()
        eighths = angles[angles != 0] / (np.pi / 4)
        nearest = np.rint(eighths)
        is_multiple = np.abs(eighths - nearest) < _ANGLE_TOLERANCE
        eighth_turns += int(np.count_nonzero(nearest[is_multiple] % 2))
        synthesised += int(np.count_nonzero(~is_multiple))
    return GateCounts(
        cx=by_kind[CX],
        toffoli=by_kind[CCX] + by_kind[AND],
        rotation_gates=by_kind[RZ] + by_kind[RY],
        depth=_depth([stage.table() for stage in stages]),
        t=_T_PER_TOFFOLI * by_kind[CCX] + _T_PER_AND * by_kind[AND] + eighth_turns,
        undone_ands=by_kind[UNAND],
        synthesised=synthesised,
        eighth_turns=eighth_turns,
    )


def _depth(tables: list[np.ndarray]) -> int:
    """Count the layers, if each gate goes one layer after the latest gate on any of its qubits."""
    qubits = max(int(table[:, 1:].max(initial=0)) for table in tables) + 1
    if sum(map(len, tables)) > _MAX_GATES_WITHOUT_KERNEL:
        return _depth_by_kernel(tables, qubits)
    layers = [0] * (qubits + 1)  # An unused slot is −1 and reads the last, which is kept at 0.
    for table in tables:
        columns = table[:, 1:].T.tolist()
        for first, second, third in zip(*columns, strict=True):
            layer = max(layers[first], layers[second], layers[third]) + 1
            layers[first] = layers[second] = layers[third] = layer
            layers[-1] = 0
    return max(layers)


def _depth_by_kernel(tables: list[np.ndarray], qubits: int) -> int:
    from gas._circuits.depth_kernel import add_layers

    layers = np.zeros(qubits, np.int64)
    for table in tables:
        add_layers(table, layers)
    return int(layers.max())
