"""A solver's model as it is being read: what the LP dialects and MPS have in common."""

from __future__ import annotations

from dataclasses import replace

from _gas_base.errors import InputError
from gas._formats.solver_models.logic import with_logic
from gas._formats.solver_models.logic_cost import Extremum, OrderedSet
from gas._formats.text.lines import INFINITY, Line
from gas._model.modelling.model import Model, Relation, Variable, relation
from gas._model.modelling.violation import negation
from gas._model.numbers import Exact
from gas._model.polynomials.algebra import Terms
from gas._model.polynomials.objectives import check_bit_count

Bound = Exact | float
"""An exact number, or an infinity."""

MIRRORED = {"<=": ">=", ">=": "<=", "==": "=="}
# The functions of Gurobi's general constraints, and whether each is the largest of its operands.
FUNCTIONS = {"AND": False, "MIN": False, "OR": True, "MAX": True, "ABS": True}


class ModelBuilder:
    """A variable is continuous and at least 0 until the file says otherwise."""

    def __init__(self) -> None:
        self.maximize = False
        self.objective: Terms = {}
        self.index: dict[str, int] = {}
        self.variables: list[Variable] = []
        self.binaries: set[int] = set()
        self.semicontinuous: set[int] = set()
        self._relations: list[Relation] = []
        self._switches: dict[int, Line] = {}
        self._sets: list[OrderedSet] = []
        self._functions: list[Extremum] = []

    def variable(self, name: str) -> int:
        if name not in self.index:
            self.index[name] = len(self.variables)
            self.variables.append(Variable(name, 0, None, "continuous"))
            check_bit_count(len(self.variables))
        return self.index[name]

    def make_integer(self, index: int) -> None:
        self.variables[index] = replace(self.variables[index], kind="integer")

    def bound(self, line: Line, index: int, operator: str, limit: Bound) -> None:
        """Replace a variable's bound on one side, or with ``==`` on both."""
        variable = self.variables[index]
        if isinstance(limit, float) and not _is_open(operator, limit):
            raise line.error(f"no value of {variable.name} meets that bound")
        value = None if isinstance(limit, float) else limit
        lower = variable.lower if operator == "<=" else value
        upper = variable.upper if operator == ">=" else value
        self.variables[index] = Variable(variable.name, lower, upper, variable.kind)

    def add_row(self, terms: Terms, operator: str, limit: Bound) -> None:
        self._relations.append(_row(terms, operator, limit))

    def add_indicator(
        self,
        line: Line,
        condition: tuple[int, int],
        arrow: str,
        row: tuple[Terms, str, Bound],
    ) -> None:
        """Tie a row to a binary's value: it implies the row (->), follows (<-), or both (<->)."""
        switch, value = condition
        self._switches[switch] = line
        if arrow.endswith(">"):
            self._relations.append(replace(_row(*row), condition=condition))
        if arrow.startswith("<"):
            self._relations.append(negation(_row(*row), (switch, 1 - value)))

    def add_ordered_set(self, width: int, weighted: list[tuple[int, Exact]]) -> None:
        """Let only ``width`` neighbours, in the order of their weights, be other than zero."""
        members = [index for index, _ in sorted(weighted, key=lambda pair: pair[1])]
        self._sets.append(OrderedSet(width, members))

    def add_function(self, line: Line, result: int, name: str, operands: list[Terms]) -> None:
        if name not in FUNCTIONS:
            raise line.error(f"the function {name} is not supported; {', '.join(FUNCTIONS)} are")
        if not operands or (name == "ABS" and len(operands) > 1):
            raise line.error(f"{name} cannot take {len(operands)} operands")
        if name == "ABS":
            operands = [operands[0], {key: -c for key, c in operands[0].items()}]
        if name in ("AND", "OR"):
            self.binaries.update([result], *(key for operand in operands for key in operand))
        self._functions.append(Extremum(result, FUNCTIONS[name], operands))

    def model(self) -> Model:
        variables, relations = list(self.variables), list(self._relations)
        for index in self.binaries:
            name, lower, upper = _extent(variables[index])
            upper = 1 if upper is None else min(1, upper)
            variables[index] = Variable(name, max(0, lower or 0), upper)
        for index in sorted(self.semicontinuous):
            variables[index] = _admit_zero(index, variables[index], relations)
        for index, line in self._switches.items():
            name, lower, upper = _extent(variables[index])
            if variables[index].kind != "integer" or not {lower, upper} <= {0, 1}:
                raise line.error(f"{name} switches a constraint, so it must be binary")
        model = Model(variables, self.objective, relations, self.maximize)
        return with_logic(model, self._sets, self._functions)


def _extent(variable: Variable) -> tuple[str, Exact | None, Exact | None]:
    return variable.name, variable.lower, variable.upper


def _is_open(operator: str, infinity: float) -> bool:
    return operator == ("<=" if infinity > 0 else ">=")


def _row(terms: Terms, operator: str, limit: Bound) -> Relation:
    if isinstance(limit, float):
        if any(max(c, -c) >= INFINITY for c in terms.values()):
            raise InputError(
                f"a row's limit from {INFINITY:g} up counts as infinite, but one such row has a "
                "coefficient as large, so its limit may be meant as a number; scale that row down"
            )
        return Relation({} if _is_open(operator, limit) else {(): 1}, "<=")
    return relation(terms, operator, {(): limit})


def _admit_zero(index: int, variable: Variable, relations: list[Relation]) -> Variable:
    """Widen a semi-continuous variable's bounds to zero, and exclude the gap by a row."""
    _, lower, upper = _extent(variable)
    if lower is not None and lower > 0:
        edge, variable = lower, replace(variable, lower=0)
    elif upper is not None and upper < 0:
        edge, variable = upper, replace(variable, upper=0)
    else:
        return variable
    relations.append(Relation({(index,): edge, (index, index): -1}, "<="))
    return variable
