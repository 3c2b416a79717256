"""All of an encoding's checks as sums, and the sign flip where every one of them passes."""

from __future__ import annotations

from functools import cached_property, partial
from typing import NamedTuple

from _gas_base.errors import InputError
from gas._circuits.arithmetic.planning import plan
from gas._circuits.arithmetic.squares import plan_with_squares
from gas._circuits.arithmetic.sums import Nested, Sum, WeightedBits
from gas._circuits.arithmetic.workspace import ParityBit, Workspace, bit_on
from gas._circuits.gates import Gates, check_gate_count
from gas._circuits.parts import Parts, PlanCache
from gas._circuits.start.state import scratch_needed, superposition
from gas._encoding.checks import Check
from gas._encoding.costs import Level, SumCost
from gas._encoding.encoding import Encoding

SIMULABLE_QUBITS = 24
"""Arbitrary: a circuit that can be this narrow is kept narrow. Its statevector takes 256 MB."""
# Arbitrary: the qubits that such a circuit aims for. It takes more only where it must.
_NARROW_BUDGET = 18
# Arbitrary, both: other circuits aim for so many qubits for each key qubit, and so many besides.
# With fewer, sums are spilled more often, which takes more ANDs.
_BUDGET_PER_KEY_QUBIT = 4
_BUDGET_BASE = 100
# Arbitrary: but they always get this many ancillas for each bit of the widest sum.
_MIN_ANCILLAS_PER_SUM_BIT = 4
# Arbitrary: a rough count of the gates for one term, by which a huge circuit is refused early.
_GATES_PER_TERM = 20


def qubit_budget(key_qubits: int) -> int:
    """Return the qubits that a circuit aims for, unless it is narrow or a sum is very wide."""
    return _BUDGET_PER_KEY_QUBIT * key_qubits + _BUDGET_BASE


class _SumCheck(NamedTuple):
    """A check whose form is planned. It passes if the total is zero, or else if it is negative."""

    total: Sum
    tests_zero: bool

    @property
    def condition_count(self) -> int:
        """The most conditions that it has. Each takes an ancilla when they are joined."""
        return self.total.width if self.tests_zero else 1

    @property
    def ancillas(self) -> int:
        return self.total.ancillas + self.condition_count

    def compute(self, workspace: Workspace, *, free_carries: bool = False) -> list[ParityBit]:
        """Compute the total, and return the conditions: bits that are all 1 where it passes."""
        return self._conditions(self.total.compute(workspace, free_carries=free_carries))

    def failure(self) -> Nested:
        """Return an addend that is 1 where the check fails."""

        def read(workspace: Workspace, bits: list[ParityBit]) -> WeightedBits:
            passes = workspace.all_of(self._conditions(bits))
            return [(~passes, 1)]

        return Nested(self.total, read, self.condition_count)

    def _conditions(self, bits: list[ParityBit]) -> list[ParityBit]:
        if self.tests_zero:
            return [~bit for bit in bits]
        return [bits[-1]]  # The sign.


class ArithmeticOracle:
    """Builds the parts from adders. All but the start keep basis states as basis states."""

    def __init__(self, encoding: Encoding) -> None:
        if encoding.cost.unrounded:
            raise InputError('adders need whole numbers, so "arithmetic" cannot be "fejer"')
        self._encoding = encoding
        self._key_size = encoding.space.size
        self._scratch = range(self._key_size, self._key_size + scratch_needed(encoding.space))
        self._plans: PlanCache[Sum] = PlanCache()

    def parts(self, level: Level) -> Parts:
        checks = self._encoding.checks(level)
        check_gate_count(_GATES_PER_TERM * sum(len(check.form.terms) for check in checks))
        key_size = self._key_size
        narrow = _fewest_qubits(key_size, checks) <= SIMULABLE_QUBITS
        budget = _NARROW_BUDGET if narrow else _wide_budget(key_size, checks)

        sum_checks = []
        for number, check in enumerate(checks):
            terms = self._plans.get(check, partial(self._plan_terms, number, check, narrow))
            sum_checks.append(_SumCheck(terms.plus(check.form.constant), check.tests_zero))
        encoder = Workspace(key_size, budget)
        conditions = _compute_conditions(encoder, sum_checks)
        mark = encoder.negate_where(conditions)

        reflector = Workspace(key_size, budget)
        zero_reflection = reflector.negate_where(~bit_on(qubit) for qubit in range(key_size))

        registers = {"key": key_size}
        qubits = max(encoder.peak, reflector.peak, self._scratch.stop)
        if qubits > key_size:
            registers["work"] = qubits - key_size
        return Parts(
            registers=registers,
            start=self._start,
            encode=encoder.gates,
            mark=mark,
            zero_reflection=zero_reflection,
        )

    @cached_property
    def _start(self) -> Gates:
        return superposition(self._encoding.space, self._scratch)

    def _plan_terms(self, number: int, check: Check, narrow: bool) -> Sum:
        """Plan the check of that number term by term, or by its squares if that is cheaper."""
        cost = self._encoding.cost
        is_objective = isinstance(cost, SumCost) and number < len(cost.forms)
        by_squares = None
        if is_objective and not narrow:
            by_squares = plan_with_squares(self._encoding, number, check.form, check.width)
        # A term takes half an AND at the least, so then the slow plan by terms cannot win.
        if by_squares is not None and 2 * by_squares.cost <= len(check.form.terms):
            return by_squares
        by_terms = plan(check.form, check.width, narrow=narrow)
        if by_squares is not None and by_squares.cost < by_terms.cost:
            return by_squares
        return by_terms


def _fewest_qubits(key_size: int, checks: list[Check]) -> int:
    """Return about the qubits of the narrowest circuit, which computes one check at a time."""
    failure_counter = (len(checks) - 1).bit_length()
    for_oracle = max(map(_fewest_ancillas, checks)) + failure_counter
    for_reflection = key_size - 1
    return key_size + max(for_oracle, for_reflection)


def _fewest_ancillas(check: Check) -> int:
    """Count a register, its carries, and the ANDs of one product."""
    degree = 1 if check.form.parity else max(map(len, check.form.terms), default=1)
    return check.width + (check.width - 1) + (degree - 1)


def _wide_budget(key_size: int, checks: list[Check]) -> int:
    widest = max(check.width for check in checks)
    return max(qubit_budget(key_size), key_size + _MIN_ANCILLAS_PER_SUM_BIT * widest)


def _compute_conditions(workspace: Workspace, checks: list[_SumCheck]) -> list[ParityBit]:
    """Return bits that are all 1 where every check passes.

    What stays on ancillas is paid for once, and what is undone to make room, twice. So the largest
    check comes last and has all the room that is left. The others keep their carries too if they
    all fit beside it, or in half of the room. (Arbitrary: any share gives a correct circuit.)
    """
    *others, largest = sorted(checks, key=lambda check: check.total.ancillas)
    room_for_others = max(workspace.room // 2, workspace.room - largest.ancillas)
    if sum(check.ancillas for check in others) <= room_for_others:
        conditions = []
        for check in others:
            conditions += check.compute(workspace)
    else:
        conditions = _compute_in_little_room(workspace, others)
    workspace.budget -= len(conditions) + largest.condition_count
    return conditions + largest.compute(workspace)


def _compute_in_little_room(workspace: Workspace, checks: list[_SumCheck]) -> list[ParityBit]:
    """Return the conditions of checks in rising size, and leave most of the ancillas free.

    A large check, which needs over half of the room, stays as a bare register while two thirds of
    the room remain. (Arbitrary, both shares.) Of the rest, only the number that fail stays.
    """
    room = workspace.room
    remaining = list(checks)
    conditions: list[ParityBit] = []
    while remaining:
        check = remaining[-1]
        is_large = check.total.ancillas > room // 2
        room_after = workspace.room - len(conditions) - check.total.width - check.condition_count
        if not is_large or room_after < 2 * room // 3:
            break
        conditions += remaining.pop().compute(workspace, free_carries=True)
    if remaining:
        failures = [check.failure() for check in remaining]
        count = Sum(failures, constant=0, width=len(failures).bit_length())
        conditions += _SumCheck(count, tests_zero=True).compute(workspace, free_carries=True)
    return conditions
