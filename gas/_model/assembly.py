"""From an objective, sympy constraints and a list of variables to a BinaryModel."""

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
from gas._model.polynomials.algebra import Terms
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
    declared = None if variables is None else _declared(variables)
    if isinstance(objective, Model):
        if constraints or declared:
            raise InputError("this model brings its own variables and constraints; add them there")
        model = replace(objective, maximize=maximize or objective.maximize)
        return binarise(model, feasibility_tolerance, step)
    if not isinstance(objective, Objective):
        from gas._model.modelling.expansion import expand_model

        model = expand_model(objective, constraints, declared or [], maximize)
        return binarise(model, feasibility_tolerance)

    if declared is None:
        declared = numbered(max(objective.size, least_size))
    model = _around(objective, constraints, declared, maximize)
    indicated = [variable.indicates for variable in model.variables[: objective.size]]
    if not any(of and of[0].binary for of in indicated):
        return replace(binarise(model, feasibility_tolerance), objective=objective)
    first, *rivals = _tables(objective)
    return binarise(replace(model, objective=first, rivals=rivals), feasibility_tolerance)


def _tables(objective: Objective) -> list[Terms]:
    parts = tables_of(objective)
    if any(isinstance(part, Bottleneck) or part.spin for part in parts):
        raise InputError("a Bottleneck or a spin table needs its choices to be one-hot, not binary")
    return [{monomial: exact(c) for monomial, c in part.terms.items()} for part in parts]


def _declared(variables: Iterable[Any]) -> list[Variable]:
    declared: list[Variable] = []
    for entry in variables:
        if isinstance(entry, str):
            declared.append(NameOnly(entry))
        else:
            from gas._model.modelling.choice_symbols import Categorical, Permutation
            from gas._model.modelling.expansion import variable_of

            symbols = entry if isinstance(entry, Categorical | Permutation) else [entry]
            declared.extend(map(variable_of, symbols))
    for name, count in Counter(variable.name for variable in declared).items():
        if count > 1:
            raise InputError(f"variables lists {name} {count} times")
    return declared


def _around(
    table: Objective,
    constraints: list[Any],
    declared: list[Variable],
    maximize: bool,
) -> Model:
    """Gather the variables and constraints that go with a term table."""
    model = Model(declared, {}, [], maximize)
    if constraints or any(variable.indicates for variable in declared):
        from gas._model.modelling.expansion import expand_model

        model = expand_model(None, constraints, declared, maximize)
    two_valued = [variable.is_binary or variable.kind == "spin" for variable in model.variables]
    if len(declared) < table.size or not all(two_valued[: table.size]):
        raise InputError(f"a term table needs {table.size} binary or spin variables first")
    for place, variable in enumerate(model.variables[: table.size]):
        if of := variable.indicates:
            first = place - of[1] * of[0].values - of[2]
            if first < 0 or model.variables[first].indicates != (of[0], 0, 0):
                raise InputError(f"with a term table, list {of[0].name} whole in variables")
    mentioned = {i for row in model.relations for monomial in row.terms for i in monomial}
    if table.size and mentioned and min(mentioned) >= len(declared):
        stranger = model.variables[min(mentioned)].name
        if stranger != f"x{min(mentioned)}":
            raise InputError(
                f"the constraints use {stranger}, but the term table's variables are named "
                f"{declared[0].name}, ...; pass variables=[...] to name them"
            )
    return model
