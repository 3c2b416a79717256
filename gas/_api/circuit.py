"""Circuits for users."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from qiskit import QuantumCircuit

from _gas_base import defaults
from _gas_base.validation import checked_integer, lookup
from gas._api.priced_encoding import priced_encoding
from gas._api.problem import ProblemLike, SpaceName, as_problem
from gas._circuits.gates import Gates, check_gate_count
from gas._circuits.grover import Compiler
from gas._circuits.parts import Parts
from gas._encoding.options import checked_options

MAX_BUILT_GATES = 10_000_000
"""Arbitrary: it keeps a QuantumCircuit to a size that an ordinary machine can hold."""

_ROTATION = ("mark", "decode", "reflect", "encode")
_STAGES_OF_PART = {
    "all": ("start", "encode"),  # The rotations follow these.
    "preparation": ("start", "encode"),
    "oracle": ("mark",),
    "phase-oracle": ("encode", "mark", "decode"),
    "grover": _ROTATION,
}


def circuit(
    problem: ProblemLike,
    *,
    threshold: float | None = None,
    rotations: int = defaults.ROTATIONS,
    part: str = defaults.PART,
    boxed: bool = False,
    precision: float | None = None,
    value_qubits: int | None = None,
    encoding: str = defaults.ENCODING,
    construction: str = defaults.CONSTRUCTION,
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
    stages = lookup("part", part, _STAGES_OF_PART)
    rotations = checked_integer(rotations, "rotations")
    problem = as_problem(problem)
    options = checked_options(
        problem.size,
        precision=precision,
        value_qubits=value_qubits,
        encoding=encoding,
        construction=construction,
        space=space,
        bias=bias,
    )
    encoded = priced_encoding(problem, options, gap)
    parts = Compiler(encoded).parts(encoded.level(threshold))
    if part != "all":
        rotations = 0
    return _assembled(parts, stages, rotations, boxed)


def _assembled(
    parts: Parts, stages: tuple[str, ...], rotations: int, boxed: bool
) -> QuantumCircuit:
    """Return the stages and then the rotations, unless that would be too many gates."""
    gates = {
        "start": parts.start,
        "encode": parts.encode,
        "mark": parts.mark,
        "decode": parts.encode.inverse(),
        "reflect": parts.reflection(),
    }
    first_gates = sum(len(gates[stage]) for stage in stages)
    check_gate_count(first_gates, MAX_BUILT_GATES, "count its gates with gas estimate")
    rotation_gates = sum(len(gates[stage]) for stage in _ROTATION)
    if rotations and rotation_gates:
        most_rotations = (MAX_BUILT_GATES - first_gates) // rotation_gates
        advice = f"the most rotations that fit are {most_rotations:,}"
        check_gate_count(first_gates + rotations * rotation_gates, MAX_BUILT_GATES, advice)
        stages += _ROTATION * rotations

    if boxed:
        built = {stage: _in_a_box(parts, stage, gates[stage]) for stage in set(stages)}
    else:
        built = {stage: parts.circuit(gates[stage], unand=True) for stage in set(stages)}
    result = parts.blank()
    for stage in stages:
        result.compose(built[stage], inplace=True)
    return result


def _in_a_box(parts: Parts, label: str, gates: Gates) -> QuantumCircuit:
    """Wrap a stage in one labelled gate, on just the qubits that it uses."""
    flat = parts.circuit(gates, unand=True)
    result = parts.blank()
    used = gates.qubits()
    if used:
        box = QuantumCircuit([flat.qubits[qubit] for qubit in used], name=label)
        for instruction in flat.data:
            box.append(instruction)
        result.append(box.to_gate(), used)
    return result
