"""The oracle that computes with adders, for a machine on which only Toffolis are expensive.

Everything here counts ANDs: Toffolis onto a clean ancilla, whose undoing is free. From the top:

- `oracle` turns each check into a sum, and negates the keys for which all pass.
- `planning`, `cycles` and `squares` choose how to write a polynomial as a sum. They make no gates.
- `sums` computes such a sum within the ancillas at hand.
- `bit_heap` adds weighted bits with full adders.
- `workspace` hands out ancillas, and writes the gates for single bits.
"""
