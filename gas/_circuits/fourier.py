"""The oracle with phase-encoded registers."""

from __future__ import annotations

import math
from collections.abc import Callable

from gas._circuits import parity, textbook
from gas._circuits.gates import Gates, check_gate_count
from gas._circuits.parity_order import MAX_PLANNED
from gas._circuits.parts import Parts
from gas._circuits.phases import Phases, phase
from gas._circuits.start import scratch_needed, superposition
from gas._encoding.checks import Check
from gas._encoding.costs import Level
from gas._encoding.encoding import Encoding
from gas._encoding.form import Form
from gas._model.polynomials.algebra import expansion_size


def cheapest(form: Form, qubits: range, work: int) -> Phases:
    walked = parity.mixed_phases(form, qubits, work)
    products = expansion_size(form.terms) if form.parity else len(form.terms)
    if products > MAX_PLANNED or textbook.least_price(form, len(qubits)) >= walked.gates.price():
        return walked
    return min(walked, textbook.phases(form, qubits, work), key=lambda option: option.gates.price())


class FourierOracle:
    """Each polynomial is written in the phases of a register, and read by a Fourier transform."""

    def __init__(
        self,
        phases: Callable[[Form, range, int], Phases],
        inverse_fourier: Callable[[range], Gates],
        encoding: Encoding,
    ) -> None:
        self._phases, self._inverse_fourier, self._encoding = phases, inverse_fourier, encoding
        self._start: Gates | None = None
        self._planned: dict[str, tuple[object, Phases]] = {}

    def parts(self, level: Level) -> Parts:
        checks = self._encoding.checks(level)
        check_gate_count(sum(4 * len(check.form.terms) * check.width for check in checks))
        key = range(self._encoding.space.size)
        work = len(key) + sum(check.width for check in checks)
        encode, flips = Gates(), Gates()
        tested: list[int] = []
        qubits = key
        for check in checks:
            qubits = range(qubits.stop, qubits.stop + check.width)
            self._add_register(encode, check, qubits, work)
            tested.extend(qubits if check.zero else qubits[-1:])
            flips.x(qubits if check.zero else ())
        mark = Gates(flips)
        mark.mcz(tested, 0 if key else work, clean=False)
        mark.extend(flips)

        # An integer encoding uncomputes, which leaves its registers clean and out of the
        # reflection. The unrounded one does not.
        mirrored = range(len(key) + checks[0].width) if self._encoding.cost.unrounded else key
        # Those clean registers are the start's scratch too, and their widths never change.
        scratch = range(mirrored.stop, mirrored.stop + scratch_needed(self._encoding.space))
        if self._start is None:
            self._start = superposition(self._encoding.space, scratch)
        mirror = Gates()
        mirror.x(mirrored)
        mirror.mcz(mirrored, mirrored.stop, clean=True)
        mirror.x(mirrored)

        registers = {"key": len(key)} | {check.name: check.width for check in checks}
        if scratch.stop > work or any(gates.touches(work) for gates in (encode, mark, mirror)):
            registers["work"] = max(1, scratch.stop - work)
        return Parts(registers, self._start, encode, mark, mirror)

    def _add_register(self, gates: Gates, check: Check, qubits: range, work: int) -> None:
        terms, planned = self._planned.get(check.name, (None, None))
        if planned is None or terms is not check.form.terms:
            planned = self._phases(check.form, qubits, work)
            self._planned[check.name] = check.form.terms, planned
        gates.h(qubits)
        gates.extend(planned.gates)
        for place, qubit in enumerate(qubits):
            gates.rz((planned.owed[place] + phase(check.form.constant, place)) % math.tau, qubit)
        if check.zero:
            # The phases leave the register in |+...+⟩ for zero and orthogonal to that otherwise,
            # so Hadamards tell zero apart without a Fourier transform.
            gates.h(qubits)
        else:
            gates.extend(self._inverse_fourier(qubits))
