"""A solver's model as it is being read: what the LP dialects and MPS have in common."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from _gas_base.errors import InputError
from gas._formats.solver_models.expansion_size import Extremum, OrderedSet
from gas._formats.solver_models.logic import with_logic
from gas._formats.text.lines import SOLVER_INFINITY, Line
from gas._model.modelling.model import Model, Relation, Variable, relation
from gas._model.modelling.violation import negation
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Terms
from gas._model.polynomials.candidates import check_bit_count

Bound = Exact | float
"""A bound on a variable or a row: an exact number, or an infinity. No other value is a float."""

MIRRORED = {"<=": ">=", ">=": "<=", "==": "=="}
"""Each comparison, with its sides exchanged."""
FUNCTIONS = ("AND", "MIN", "OR", "MAX", "ABS")
"""The functions of Gurobi's general constraints that are read. Each is a minimum or a maximum."""


class Row(NamedTuple):
    """The constraint ``terms operator bound``, where the operator is <=, >= or ==."""

    terms: Terms
    operator: str
    bound: Bound


class Indicator(NamedTuple):
    """A binary's value, which implies a row (``->``), follows from it (``<-``), or both."""

    line: Line
    variable: int
    value: int
    arrow: str


class SetMember(NamedTuple):
    variable: int
    weight: Exact


class ModelBuilder:
    """Collects a file's parts. A variable is continuous and at least 0 until the file says not.

    Attributes:
        index_of: Each variable's place in ``variables``, by its name.
        binaries: The variables that `model` makes binary, after all bounds are known.
        semicontinuous: The variables that may be zero as well as within their bounds.
    """

    def __init__(self) -> None:
        self.maximize = False
        self.objective: Terms = {}
        self.index_of: dict[str, int] = {}
        self.variables: list[Variable] = []
        self.binaries: set[int] = set()
        self.semicontinuous: set[int] = set()
        self._relations: list[Relation] = []
        self._indicator_lines: dict[int, Line] = {}
        self._sets: list[OrderedSet] = []
        self._extrema: list[Extremum] = []

    def variable(self, name: str) -> int:
        """Return a variable's index, and add the variable if it is new."""
        if name not in self.index_of:
            self.index_of[name] = len(self.variables)
            self.variables.append(Variable(name, 0, None, "continuous"))
            check_bit_count(len(self.variables))
        return self.index_of[name]

    def make_integer(self, index: int) -> None:
        self.variables[index] = replace(self.variables[index], kind="integer")

    def set_bound(self, line: Line, index: int, operator: str, bound: Bound) -> None:
        """Replace a variable's bound on one side, or with ``==`` on both."""
        variable = self.variables[index]
        if isinstance(bound, float) and not _always_holds(operator, bound):
            raise line.error(f"no value of {variable.name} meets that bound")
        value = None if isinstance(bound, float) else bound
        lower = variable.lower if operator == "<=" else value
        upper = variable.upper if operator == ">=" else value
        self.variables[index] = Variable(variable.name, lower, upper, variable.kind)

    def add_row(self, row: Row) -> None:
        self._relations.append(_relation_of(row))

    def add_indicator(self, indicator: Indicator, row: Row) -> None:
        """Tie a row to a binary's value."""
        line, variable, value, arrow = indicator
        self._indicator_lines[variable] = line
        if arrow in ("->", "<->"):
            self._relations.append(replace(_relation_of(row), condition=(variable, value)))
        if arrow in ("<-", "<->"):  # So at the other value, the row must be broken.
            self._relations.append(negation(_relation_of(row), (variable, 1 - value)))

    def add_ordered_set(self, width: int, members: list[SetMember]) -> None:
        """Let only ``width`` neighbours, in the order of their weights, be other than zero."""
        by_weight = sorted(members, key=lambda member: member.weight)
        self._sets.append(OrderedSet(width, [member.variable for member in by_weight]))

    def add_function(self, line: Line, result: int, name: str, operands: list[Terms]) -> None:
        """Make a variable equal one of `FUNCTIONS`. Each operand is a variable or a number."""
        if not operands or (name == "ABS" and len(operands) > 1):
            raise line.error(f"{name} cannot take {len(operands)} operands")
        if name == "ABS":  # |x| is the larger of x and −x.
            [operand] = operands
            operands = [operand, {monomial: -value for monomial, value in operand.items()}]
        if name in ("AND", "OR"):
            self.binaries.add(result)
            for operand in operands:
                self.binaries.update(index for monomial in operand for index in monomial)
        is_maximum = name in ("OR", "MAX", "ABS")
        self._extrema.append(Extremum(result, is_maximum, operands))

    def model(self) -> Model:
        variables = list(self.variables)
        relations = list(self._relations)
        for index in self.binaries:
            variables[index] = _as_binary(variables[index])
        for index in sorted(self.semicontinuous):
            _admit_zero(index, variables, relations)
        for index, line in self._indicator_lines.items():
            variable = variables[index]
            if variable.kind != "integer" or not {variable.lower, variable.upper} <= {0, 1}:
                raise line.error(f"{variable.name} switches a constraint, so it must be binary")
        model = Model(variables, self.objective, relations, self.maximize)
        return with_logic(model, self._sets, self._extrema)


def check_function(line: Line, name: str) -> None:
    """Refuse any other function than `FUNCTIONS`, before its arguments are read in vain."""
    if name not in FUNCTIONS:
        raise line.error(
            f"the function {name} is not supported", advice=f"{', '.join(FUNCTIONS)} are"
        )


def _always_holds(operator: str, infinity: float) -> bool:
    """Every number meets ``<= inf`` and ``>= -inf``, and none meets another such comparison."""
    if infinity > 0:
        return operator == "<="
    return operator == ">="


def _relation_of(row: Row) -> Relation:
    terms, operator, bound = row
    if not isinstance(bound, float):
        return relation(terms, operator, {(): bound})
    if any(max(value, -value) >= SOLVER_INFINITY for value in terms.values()):
        raise InputError(
            f"a row's limit from {SOLVER_INFINITY:g} up counts as infinite, but one such row has a "
            "coefficient as large, so its limit may be meant as a number",
            advice="scale that row down",
        )
    if _always_holds(operator, bound):
        return Relation({}, "<=")  # 0 <= 0
    return Relation({(): 1}, "<=")  # 1 <= 0


def _as_binary(variable: Variable) -> Variable:
    """Return an integer within 0..1, and within the variable's own bounds."""
    lower = 0 if variable.lower is None else max(0, variable.lower)
    upper = 1 if variable.upper is None else min(1, variable.upper)
    return Variable(variable.name, lower, upper)


def _admit_zero(index: int, variables: list[Variable], relations: list[Relation]) -> None:
    """Widen a semi-continuous variable's bounds to zero, and exclude the gap by a row."""
    variable = variables[index]
    if variable.lower is not None and variable.lower > 0:
        nearest = variable.lower
        variables[index] = replace(variable, lower=0)
    elif variable.upper is not None and variable.upper < 0:
        nearest = variable.upper
        variables[index] = replace(variable, upper=0)
    else:
        return
    # x·(nearest − x) is positive exactly between zero and the bound that is nearest to it.
    relations.append(Relation({(index,): nearest, (index, index): -1}, "<="))
