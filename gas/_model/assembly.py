"""From an objective, sympy constraints and a list of variables to a BinaryModel.

The modules that need sympy are imported only where they are used, since it is slow to import.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from _gas_base.errors import InputError
from gas._model.binary_model import BinaryModel
from gas._model.bits.binarise import binarise
from gas._model.modelling.model import Model, NameOnly, Variable, numbered
from gas._model.numbers import Exact, exact
from gas._model.polynomials.algebra import Terms, variables_in
from gas._model.polynomials.objectives import Bottleneck, Objective, tables_of


def assemble(
    objective: Any,
    constraints: list[Any],
    variables: Iterable[Any] | None,
    maximize: bool,
    least_size: int,
    feasibility_tolerance: float,
    step: Exact | None,
) -> BinaryModel:
    """Check the parts of a `Problem`, presolve them and write them in bits.

    Args:
        objective: A `Model`, a term table (an `Objective`) or a sympy expression.
        constraints: Sympy comparisons.
        variables: Names, symbols, categoricals or permutations, in bit order.
        maximize: Seek the largest value. A `Model` may also say so itself.
        least_size: How many variables a term table has at least, if none are given.
        feasibility_tolerance: As for `Problem`.
        step: The grid's step. Only a `Model` can have continuous variables.
    """
    declared = None if variables is None else _declared_variables(variables)

    if isinstance(objective, Model):
        if constraints or declared:
            raise InputError(
                "this model brings its own variables and constraints", advice="add them there"
            )
        model = replace(objective, maximize=maximize or objective.maximize)
        return binarise(model, feasibility_tolerance, step)

    if isinstance(objective, Objective):
        if declared is None:
            declared = numbered(max(objective.size, least_size))
        model = _model_for_table(objective, constraints, declared, maximize)
        return _binarise_with_table(model, objective, feasibility_tolerance)

    from gas._model.modelling.expansion import expand_model

    model = expand_model(objective, constraints, declared or [], maximize)
    return binarise(model, feasibility_tolerance)


def _declared_variables(entries: Iterable[Any]) -> list[Variable]:
    declared = [variable for entry in entries for variable in _variables_of(entry)]
    for name, count in Counter(variable.name for variable in declared).items():
        if count > 1:
            raise InputError(f"variables lists {name} {count} times")
    return declared


def _variables_of(entry: Any) -> list[Variable]:
    """Return the variables that one entry of ``variables=`` stands for."""
    if isinstance(entry, str):
        return [NameOnly(entry)]

    from gas._model.modelling.categorical_and_permutation import Categorical, Permutation
    from gas._model.modelling.discovery import variable_of

    if isinstance(entry, Categorical | Permutation):
        return [variable_of(indicator) for indicator in entry]
    return [variable_of(entry)]


def _model_for_table(
    table: Objective, constraints: list[Any], declared: list[Variable], maximize: bool
) -> Model:
    """Gather the variables and constraints that go with a term table. The objective is empty."""
    if constraints or any(variable.indicates for variable in declared):
        from gas._model.modelling.expansion import expand_model

        model = expand_model(None, constraints, declared, maximize)
    else:
        model = Model(declared, {}, [], maximize)

    table_variables = model.variables[: table.size]
    if len(declared) < table.size or not all(v.is_two_valued for v in table_variables):
        raise InputError(f"a term table needs {table.size} binary or spin variables first")
    _check_choices_are_in_order(table_variables)
    if table.size:
        _check_constraints_share_names(model, declared)
    return model


def _check_choices_are_in_order(variables: list[Variable]) -> None:
    """Refuse an indicator that is not at its own distance from its choice's first indicator."""
    for place, variable in enumerate(variables):
        if variable.indicates is None:
            continue
        choice, register, value = variable.indicates
        first = place - register * choice.values - value
        if first < 0 or variables[first].indicates != (choice, 0, 0):
            raise InputError(f"with a term table, list {choice.name} whole in variables")


def _check_constraints_share_names(model: Model, declared: list[Variable]) -> None:
    """Refuse constraints that use none of the declared variables, unless x0, x1, ... goes on."""
    used = variables_in(*(row.terms for row in model.relations))
    if not used:
        return
    first = min(used)
    name = model.variables[first].name
    if first >= len(declared) and name != f"x{first}":
        raise InputError(
            f"the constraints use {name}, but the term table's variables are named "
            f"{declared[0].name}, ...",
            advice="pass variables=[...] to name them",
        )


def _binarise_with_table(
    model: Model, table: Objective, feasibility_tolerance: float
) -> BinaryModel:
    """Keep the table as it is if its variables are the first bits, and otherwise rewrite it."""
    table_variables = model.variables[: table.size]
    has_binary_choice = any(v.indicates and v.indicates.choice.binary for v in table_variables)
    if not has_binary_choice:
        return replace(binarise(model, feasibility_tolerance), objective=table)
    first, *others = _exact_polynomials(table)
    return binarise(replace(model, objective=first, other_objectives=others), feasibility_tolerance)


def _exact_polynomials(objective: Objective) -> list[Terms]:
    parts = tables_of(objective)
    if any(isinstance(part, Bottleneck) or part.spin for part in parts):
        raise InputError("a Bottleneck or a spin table needs its choices to be one-hot, not binary")
    return [{monomial: exact(c) for monomial, c in part.terms.items()} for part in parts]
