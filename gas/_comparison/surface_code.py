"""A search's run time on a surface code, by the closed form of the model that qdk evaluates."""

from __future__ import annotations

import math

from gas._api.estimate_result import Estimate
from gas._api.hardware import CODE_THRESHOLD, MIN_DISTANCE, Hardware
from gas._circuits.counts import GateCounts

# At distance d, a patch fails in a logical cycle with chance
# _PREFACTOR · (error rate / CODE_THRESHOLD)^((d + 1)/2). Both are qdk's defaults for SurfaceCode.
_PREFACTOR = 0.03
# A round of the code has one layer of one-qubit gates and four of two-qubit gates, as there too.
_GATES_PER_ROUND = 5
# As in qdk's PSSPC layout, where a T gate or a measurement takes one logical cycle.
_CYCLES_PER_TOFFOLI = 3


def run_time(hardware: Hardware, estimate: Estimate, key_bits: int) -> float:
    """Return the seconds of an entire search, each of whose circuits measures ``key_bits`` bits.

    A logical cycle is d rounds of the code, where d is the least distance that keeps the search
    within its error budget.
    """
    cycles = _logical_cycles(estimate, key_bits)
    if not 0 < cycles < math.inf:
        return cycles
    distance = _code_distance(hardware, estimate.qubits, cycles)
    seconds_per_round = _GATES_PER_ROUND * hardware.gate_time + hardware.measurement_time
    return cycles * distance * seconds_per_round


def _logical_cycles(estimate: Estimate, key_bits: int) -> float:
    circuits = estimate.measurements - 1  # The first candidate is drawn classically.
    cycles = estimate.measurements * key_bits
    for gates, repeats in ((estimate.rotation, estimate.queries), (estimate.preparation, circuits)):
        each = _cycles_of(gates, estimate.t_per_rotation)
        if each:  # The repeats may be infinite, and 0 times that is not a number.
            cycles += each * repeats
    return cycles


def _cycles_of(gates: GateCounts, t_per_rotation: float) -> float:
    t_gates = gates.eighth_turns + t_per_rotation * gates.synthesised
    return _CYCLES_PER_TOFFOLI * gates.toffoli + gates.undone_ands + t_gates


def _code_distance(hardware: Hardware, qubits: int, cycles: float) -> int:
    """Return the least odd distance at which all patches, over all cycles, keep to the budget."""
    # qdk's layout adds patches through which the logical qubits reach each other.
    patches = 2 * qubits + math.ceil(math.sqrt(8 * qubits)) + 1
    log_allowed = math.log(hardware.error_budget / _PREFACTOR / patches) - math.log(cycles)
    exponent = math.ceil(log_allowed / math.log(hardware.error_rate / CODE_THRESHOLD))
    return max(MIN_DISTANCE, 2 * exponent - 1)
