"""The depth of a gate list."""

import numpy as np

from gas._compile import kernel


@kernel
def depth_of(table: np.ndarray, qubits: int) -> int:
    """Count layers. Each row is a kind and three qubits, of which unused ones are negative."""
    layers = np.zeros(qubits, np.int64)
    for gate in range(len(table)):
        layer = 0
        for slot in range(1, 4):
            if table[gate, slot] >= 0:
                layer = max(layer, layers[table[gate, slot]])
        for slot in range(1, 4):
            if table[gate, slot] >= 0:
                layers[table[gate, slot]] = layer + 1
    return int(layers.max())
