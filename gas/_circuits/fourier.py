"""The oracle with phase-encoded registers.

Each check has a register, which starts in |+...+⟩. Rotations that the key controls write the
check's polynomial into the register's phases, and an inverse Fourier transform turns those into its
value in two's complement. A key is marked if every register then passes its test.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, partial

from gas._circuits import parity, textbook
from gas._circuits.gates import Gates, check_gate_count
from gas._circuits.parity_order import MAX_SEARCHED
from gas._circuits.parts import Parts, PlanCache
from gas._circuits.phases import GATES_PER_TERM_AND_QUBIT, Phases, phase
from gas._circuits.start.state import scratch_needed, superposition
from gas._encoding.checks import Check
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._encoding.form import Form
from gas._model.polynomials.algebra import expansion_size


def cheapest_phases(form: Form, qubits: range, work: int) -> Phases:
    """Take the parity construction, unless the form is small and the textbook one is cheaper."""
    by_parities = parity.mixed_phases(form, qubits, work)
    products = expansion_size(form.terms) if form.parity else len(form.terms)
    if products > MAX_SEARCHED:
        return by_parities
    price = by_parities.gates.price()
    if textbook.least_price(form, len(qubits)) >= price:
        return by_parities
    by_textbook = textbook.phases(form, qubits, work)
    return by_textbook if by_textbook.gates.price() < price else by_parities


class FourierOracle:
    """Builds the parts, given a way to write a polynomial's phases and a Fourier transform.

    The qubits are the key, then the register of each check, and then any work qubits.
    """

    def __init__(
        self,
        phases: Callable[[Form, range, int], Phases],
        inverse_fourier: Callable[[range], Gates],
        encoding: Encoding,
    ) -> None:
        self._phases = phases
        self._inverse_fourier = inverse_fourier
        self._encoding = encoding
        self._plans: PlanCache[Phases] = PlanCache()

    def parts(self, level: Level) -> Parts:
        checks = self._encoding.checks(level)
        terms_times_qubits = sum(len(check.form.terms) * check.width for check in checks)
        check_gate_count(GATES_PER_TERM_AND_QUBIT * terms_times_qubits)

        key_size = self._encoding.space.size
        layout = _lay_out(checks, key_size)
        work = key_size + sum(check.width for check in checks)
        encode = Gates()
        for check, qubits in layout:
            self._write_register(encode, check, qubits, work)
        # The sign flip borrows a qubit in any state, so a key qubit will do if there is one.
        mark = _negate_where_all_pass(layout, spare=0 if key_size else work)
        start = self._start
        zero_reflection = _negate_zero(self._reflected)

        registers = {"key": key_size}
        for check in checks:
            registers[check.name] = check.width
        extra_scratch = self._scratch.stop - work
        if extra_scratch > 0:
            registers["work"] = extra_scratch
        elif any(gates.touches(work) for gates in (encode, mark, zero_reflection)):
            registers["work"] = 1
        return Parts(
            registers=registers,
            start=start,
            encode=encode,
            mark=mark,
            zero_reflection=zero_reflection,
        )

    @cached_property
    def _reflected(self) -> range:
        """The qubits that the reflection acts on.

        An integer encoding uncomputes, which leaves its registers clean and out of the reflection.
        The unrounded one does not.
        """
        key_size = self._encoding.space.size
        if self._encoding.cost.unrounded:
            return range(key_size + self._encoding.cost.width)
        return range(key_size)

    @cached_property
    def _scratch(self) -> range:
        """The start's scratch qubits, which lie in the registers that are clean."""
        first = self._reflected.stop
        return range(first, first + scratch_needed(self._encoding.space))

    @cached_property
    def _start(self) -> Gates:
        return superposition(self._encoding.space, self._scratch)

    def _write_register(self, gates: Gates, check: Check, qubits: range, work: int) -> None:
        phases = self._plans.get(check, partial(self._phases, check.form, qubits, work))
        gates.h(qubits)
        gates.extend(phases.gates)
        for place, qubit in enumerate(qubits):
            angle = phases.pending_angles[place] + phase(check.form.constant, place)
            gates.rz(angle % math.tau, qubit)
        if check.tests_zero:
            # The phases leave the register in |+...+⟩ for zero and orthogonal to that otherwise,
            # so Hadamards tell zero apart without a Fourier transform.
            gates.h(qubits)
        else:
            gates.extend(self._inverse_fourier(qubits))


def _lay_out(checks: list[Check], first_qubit: int) -> list[tuple[Check, range]]:
    """Give each check the next free qubits."""
    layout = []
    for check in checks:
        layout.append((check, range(first_qubit, first_qubit + check.width)))
        first_qubit += check.width
    return layout


def _negate_where_all_pass(layout: list[tuple[Check, range]], spare: int) -> Gates:
    """Negate the states in which each register is zero or negative, as its check asks."""
    flips = Gates()
    controls: list[int] = []
    for check, qubits in layout:
        if check.tests_zero:
            flips.x(qubits)
            controls.extend(qubits)
        else:
            controls.append(qubits[-1])  # The sign.
    gates = Gates(flips)
    gates.mcz(controls, spare, clean=False)
    gates.extend(flips)
    return gates


def _negate_zero(qubits: range) -> Gates:
    """Negate the state in which all these qubits are 0. The qubit after them must be clean."""
    gates = Gates()
    gates.x(qubits)
    gates.mcz(qubits, qubits.stop, clean=True)
    gates.x(qubits)
    return gates
