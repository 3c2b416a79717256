"""Runs gates that map basis states to basis states, on many inputs at once and at any width."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from gas._circuits.gates import AND, CCX, CX, NAMES, UNAND, Gates, X, Z
from gas._errors import BackendError


def signs(gates: Gates, qubits: int, keys: NDArray[np.uint8]) -> NDArray[np.int8]:
    """Return the sign that the gates give each row of key bits, with the other qubits at 0.

    A qubit is one long integer, with a bit for each input. Gates that leave any qubit changed are
    refused, and so is an AND or an undoing that its cheap form would get wrong.
    """
    initial = _packed_columns(keys)
    initial += [0] * (qubits - len(initial))
    state = list(initial)
    every_input = (1 << len(keys)) - 1
    negated = 0
    for kind, first, second, third, _ in gates:
        if kind == CX:
            state[second] ^= state[first]
        elif kind == X:
            state[first] ^= every_input
        elif kind == Z:
            negated ^= state[first]
        elif kind in (CCX, AND, UNAND):
            before = state[third]
            state[third] ^= state[first] & state[second]
            if (kind == AND and before) or (kind == UNAND and state[third]):
                raise BackendError(f"an AND does not find or leave qubit {third} at 0")
        else:
            raise BackendError(f"{NAMES[kind]} does not keep basis states")
    if state != initial:
        raise BackendError("the gates do not restore every qubit")
    return 1 - 2 * _unpacked(negated, len(keys))


def _packed_columns(rows: NDArray[np.uint8]) -> list[int]:
    """Return one integer for each column, whose bit i is from row i."""
    columns = np.packbits(rows.T, axis=1, bitorder="little")
    return [int.from_bytes(column.tobytes(), "little") for column in columns]


def _unpacked(bits: int, count: int) -> NDArray[np.int8]:
    packed = np.frombuffer(bits.to_bytes((count + 7) // 8, "little"), np.uint8)
    return np.unpackbits(packed, count=count, bitorder="little").astype(np.int8)
