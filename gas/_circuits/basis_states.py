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
    packed = np.packbits(keys.T, axis=1, bitorder="little")
    initial = [int.from_bytes(row.tobytes(), "little") for row in packed]
    initial += [0] * (qubits - len(initial))
    state, everywhere, negated = list(initial), (1 << len(keys)) - 1, 0
    for kind, a, b, c, _ in gates:
        if kind == CX:
            state[b] ^= state[a]
        elif kind == X:
            state[a] ^= everywhere
        elif kind == Z:
            negated ^= state[a]
        elif kind in (CCX, AND, UNAND):
            before, state[c] = state[c], state[c] ^ state[a] & state[b]
            if (kind == AND and before) or (kind == UNAND and state[c]):
                raise BackendError(f"an AND does not find or leave qubit {c} at 0")
        else:
            raise BackendError(f"{NAMES[kind]} does not keep basis states")
    if state != initial:
        raise BackendError("the gates do not restore every qubit")
    raw = np.frombuffer(negated.to_bytes(-(-len(keys) // 8), "little"), np.uint8)
    return 1 - 2 * np.unpackbits(raw, count=len(keys), bitorder="little").astype(np.int8)
