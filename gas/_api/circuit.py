"""Circuits for users."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit

from _gas_base.validation import checked_integer, lookup
from gas._api.priced_encoding import priced_encoding
from gas._api.problem import ProblemLike, SpaceName
from gas._circuits.gates import Gates, check_gate_count
from gas._circuits.grover import Compiler
from gas._circuits.parts import Parts

MAX_BUILT_GATES = 10_000_000
_PARTS = {
    "all": ("start", "encode"),
    "preparation": ("start", "encode"),
    "oracle": ("mark",),
    "phase-oracle": ("encode", "mark", "decode"),
    "grover": ("mark", "decode", "reflect", "encode"),
}


def circuit(
    problem: ProblemLike,
    *,
    threshold: float | None = None,
    rotations: int = 1,
    part: str = "all",
    boxed: bool = False,
    precision: float | None = None,
    value_qubits: int | None = None,
    encoding: str = "integer",
    construction: str = "auto",
    space: SpaceName | None = None,
    bias: Sequence[float] | np.ndarray | None = None,
    gap: float | None = None,
) -> QuantumCircuit:
    """Return the circuit that amplifies the feasible candidates better than ``threshold``.

    It has no measurements, and qubit i is bit i. Phases that cancel within a rotation are left
    out, so each part is right up to phases on basis states, and they fit only each other.

    Args:
        problem: As for `solve`, as are the options not named here.
        threshold: In the user's sense and units. None marks every feasible candidate.
        rotations: The number of Grover rotations, L.
        part: "all" is the state preparation and L Grover operators. "preparation", "oracle" (the
            sign flip on the prepared registers) and "grover" give one part alone.
            "phase-oracle" takes |b, 0⟩ to −|b, 0⟩ if b is marked, and else leaves it as it is.
        boxed: Wrap each stage in a labelled gate, which makes ``draw()`` readable.
        gap: As for `estimate`, whose default for real coefficients holds here too.

    >>> import gas
    >>> built = gas.circuit(gas.Polynomial({(0,): 1, (0, 1): -2}), threshold=0, rotations=2)
    >>> [(register.name, register.size) for register in built.qregs]
    [('key', 2), ('value', 3)]
    """
    stages = lookup("part", part, _PARTS)
    checked_integer(rotations, "rotations")
    encoded = priced_encoding(
        problem,
        gap,
        precision=precision,
        value_qubits=value_qubits,
        encoding=encoding,
        construction=construction,
        space=space,
        bias=bias,
    )
    parts = Compiler(encoded).parts(encoded.level(threshold))
    gates = {
        "start": parts.start,
        "encode": parts.encode,
        "mark": parts.mark,
        "decode": parts.encode.inverse(),
        "reflect": parts.reflection(),
    }
    once = sum(len(gates[stage]) for stage in stages)
    check_gate_count(once, MAX_BUILT_GATES, "count its gates with gas estimate")
    each = sum(len(gates[stage]) for stage in _PARTS["grover"])
    repeats = rotations if part == "all" and each else 0
    if repeats:
        advice = f"the most rotations that fit are {(MAX_BUILT_GATES - once) // each:,}"
        check_gate_count(once + repeats * each, MAX_BUILT_GATES, advice)
    stages += _PARTS["grover"] * repeats
    built = {stage: _stage(parts, stage, gates[stage], boxed) for stage in set(stages)}
    result = parts.blank()
    for stage in stages:
        result.compose(built[stage], inplace=True)
    return result


def _stage(parts: Parts, name: str, gates: Gates, boxed: bool) -> QuantumCircuit:
    flat = parts.circuit(gates, unand=True)
    if not boxed:
        return flat
    used = gates.qubits()
    result = parts.blank()
    if used:
        box = QuantumCircuit([flat.qubits[i] for i in used], name=name)
        for instruction in flat.data:
            box.append(instruction)
        result.append(box.to_gate(), used)
    return result
