"""The depth of a gate list."""

import numpy as np

from _gas_base.compiling import kernel


@kernel
def add_layers(table: np.ndarray, layers: np.ndarray) -> None:
    """Raise each qubit's count of layers, in place.

    Each row is a gate's kind and three qubits, of which unused ones are negative.
    """
    for gate in range(len(table)):
        layer = 0
        for slot in range(1, 4):
            if table[gate, slot] >= 0:
                layer = max(layer, layers[table[gate, slot]])
        for slot in range(1, 4):
            if table[gate, slot] >= 0:
                layers[table[gate, slot]] = layer + 1
