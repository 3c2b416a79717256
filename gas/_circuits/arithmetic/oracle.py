"""All of an encoding's checks as sums, and the sign flip where every one of them passes."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

from _gas_base.errors import InputError
from gas._circuits.arithmetic.planning import plan
from gas._circuits.arithmetic.squares import with_squares
from gas._circuits.arithmetic.sums import Nested, Sum, Weighted
from gas._circuits.arithmetic.workspace import ParityBit, Workspace, parity_of
from gas._circuits.gates import Gates, check_gate_count
from gas._circuits.parts import Parts
from gas._circuits.start import scratch_needed, superposition
from gas._encoding.checks import Check
from gas._encoding.costs import Level, SumCost
from gas._encoding.encoding import Encoding

SIMULABLE = 24
"""A circuit that can be this narrow is kept narrow, so that a statevector holds it."""
_NARROW = 18
_GATES_PER_TERM = 20


def qubit_budget(key_qubits: int) -> int:
    return 4 * key_qubits + 100


class _Test(NamedTuple):
    """Passes if the total is ``zero``, or else if it is negative."""

    total: Sum
    zero: bool

    def conditions(self, bits: list[ParityBit]) -> list[ParityBit]:
        return [~bit for bit in bits] if self.zero else bits[-1:]

    def failure(self, workspace: Workspace, bits: list[ParityBit]) -> Weighted:
        return [(~workspace.all_of(self.conditions(bits)), 1)]

    @property
    def reading(self) -> int:
        """The ancillas that its conditions take."""
        return self.total.width if self.zero else 1


class ArithmeticOracle:
    """Builds the parts from adders. All but the start keep basis states as basis states."""

    def __init__(self, encoding: Encoding) -> None:
        if encoding.cost.unrounded:
            raise InputError('adders need whole numbers, so "arithmetic" cannot be "fejer"')
        self._encoding, self._size = encoding, encoding.space.size
        self._scratch = range(self._size, self._size + scratch_needed(encoding.space))
        self._planned: dict[str, tuple[object, Sum]] = {}

    @cached_property
    def _start(self) -> Gates:
        return superposition(self._encoding.space, self._scratch)

    def parts(self, level: Level) -> Parts:
        checks, size = self._encoding.checks(level), self._size
        check_gate_count(_GATES_PER_TERM * sum(len(check.form.terms) for check in checks))
        widest = max(check.width for check in checks)
        narrow = size + max(size - 1, _least_ancillas(checks)) <= SIMULABLE
        tests = [
            _Test(self._sum(*numbered, narrow), numbered[1].zero) for numbered in enumerate(checks)
        ]
        workspace = Workspace(
            size, _NARROW if narrow else max(qubit_budget(size), size + 4 * widest)
        )
        mark = workspace.negate_where(_conditions(workspace, tests))
        clean = Workspace(size, workspace.limit)
        mirror = clean.negate_where(~parity_of(qubit) for qubit in range(size))
        work = max(workspace.peak, clean.peak, self._scratch.stop) - size
        registers = {"key": size} | ({"work": work} if work else {})
        return Parts(registers, self._start, workspace.gates, mark, mirror)

    def _sum(self, number: int, check: Check, narrow: bool) -> Sum:
        form, cost = check.form, self._encoding.cost
        terms, planned = self._planned.get(check.name, (None, None))
        if planned is None or terms is not form.terms:
            planned = None
            if not narrow and isinstance(cost, SumCost) and number < len(cost.forms):
                planned = with_squares(self._encoding, number, form, check.width)
            # Expanded, a term takes half an AND at the least.
            if planned is None or 2 * planned.cost > len(form.terms):
                options = filter(None, [plan(form, check.width, narrow=narrow), planned])
                planned = min(options, key=lambda option: option.cost)
            self._planned[check.name] = form.terms, planned
        return planned.plus(form.constant)


def _least_ancillas(checks: list[Check]) -> int:
    """A register, its carries, one product, and a count of the failed checks."""

    def alone(check: Check) -> int:
        degree = 1 if check.form.parity else max(map(len, check.form.terms), default=1)
        return 2 * check.width + degree - 2

    return max(map(alone, checks)) + (len(checks) - 1).bit_length()


def _conditions(workspace: Workspace, tests: list[_Test]) -> list[ParityBit]:
    """Return bits that are all 1 where every test passes.

    What stays on ancillas is paid for once, and what is undone to make room, twice. So the largest
    test comes last and has all the room left. Others stay if they are small in all. If not, the
    large ones stay as bare registers, and the rest as a count of their failures.
    """
    *others, last = sorted(tests, key=lambda test: test.total.need)
    room, conditions = workspace.room, []
    needs = sum(test.total.need + test.reading for test in others)
    if needs <= max(room // 2, room - last.total.need - last.reading):
        for test in others:
            conditions += test.conditions(test.total.compute(workspace))
        others = []
    while others and others[-1].total.need > room // 2:
        if (
            workspace.room - len(conditions) - others[-1].total.width - others[-1].reading
            < 2 * room // 3
        ):
            break
        test = others.pop()
        conditions += test.conditions(test.total.compute(workspace, settle=True))
    if others:
        failures = [Nested(test.total, test.failure, test.reading) for test in others]
        count = Sum(failures, 0, len(failures).bit_length())
        conditions += [~bit for bit in count.compute(workspace, settle=True)]
    workspace.limit -= len(conditions) + last.reading
    return conditions + last.conditions(last.total.compute(workspace))
