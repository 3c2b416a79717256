"""What a list of gates costs."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from gas._circuits.gates import AND, CCX, CX, RY, RZ, UNAND, Gates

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


def synthesis_cost(bits: float) -> int:
    """Return the mean T gates of a rotation within 2^−bits in the diamond norm.

    This is the mixed fallback protocol of Kliuchnikov et al. (arXiv:2203.10064).
    """
    return math.ceil(0.53 * bits + 4.86)


def counts_of(gates: Gates) -> GateCounts:
    """Count the gates. ``t`` still lacks the synthesised ones, whose cost depends on the search."""
    table, kinds = gates.table(), gates.by_kind()
    eighths = gates.angles()[np.isin(table[:, 0], (RZ, RY))] / (np.pi / 4)
    exact = np.abs(eighths - np.rint(eighths)) < 1e-13
    odd = int((np.rint(eighths[exact]) % 2).sum())
    return GateCounts(
        cx=kinds[CX],
        toffoli=kinds[CCX] + kinds[AND],
        rotation_gates=len(eighths),
        depth=_depth(gates),
        t=_TOFFOLI_T * kinds[CCX] + _AND_T * kinds[AND] + odd,
        undone_ands=kinds[UNAND],
        synthesised=int((~exact).sum()),
        eighth_turns=odd,
    )


def _depth(gates: Gates) -> int:
    qubits = int(gates.table()[:, 1:].max(initial=0)) + 1
    if len(gates) > _WORTH_COMPILING:
        from gas._circuits.depth_kernel import depth_of

        return depth_of(gates.table(), qubits)
    layers = [0] * (qubits + 1)  # Unused slots read the last, which is kept at 0.
    for _, a, b, c, _ in gates:
        layers[a] = layers[b] = layers[c] = max(layers[a], layers[b], layers[c]) + 1
        layers[-1] = 0
    return max(layers)
