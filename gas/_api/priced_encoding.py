"""How finely a circuit that is built or priced, rather than simulated, rounds real coefficients."""

from __future__ import annotations

import math
from typing import Any

from _gas_base.errors import InputError, LimitError
from _gas_base.validation import checked_real
from gas._api.encoding import encoding_of
from gas._api.problem import Problem, ProblemLike, binary_model_of
from gas._encoding.encoding import Encoding
from gas._encoding.options import Options
from gas._encoding.rounding import MAX_UNITS, scale
from gas._model.binary_model import BinaryModel
from gas._model.numbers import Number
from gas._model.polynomials.objectives import Bottleneck, tables_of

SIMULATED_BITS = 10
"""Up to here the default is a simulated search's narrow register, which a statevector holds."""
_QUARTILES_IN_A_GAP = 1 / 16


def priced_encoding(problem: ProblemLike, gap: float | None, **options: Any) -> Encoding:
    """Encode with the coarsest step whose rounding costs at most ``gap``, or the default gap."""
    problem = problem if isinstance(problem, Problem) else Problem(problem)
    model = binary_model_of(problem)
    chosen = [name for name in ("precision", "value_qubits") if options[name] is not None]
    chosen += ["fejer"] * (options["encoding"] == "fejer")
    if gap is not None and checked_real(gap, "gap") <= 0:
        raise InputError(f"gap must be positive, got {gap}")
    if gap is not None and chosen:
        raise InputError(f"gap chooses the precision, so it cannot go with {chosen[0]}")
    if chosen or isinstance(model.objective, Bottleneck):
        return encoding_of(problem, **options)
    wanted = math.inf if model.tolerance is None else float(model.tolerance)
    try:
        usual = None if gap is not None else encoding_of(problem, **options)
    except LimitError:
        if model.tolerance is None:
            raise
        usual = None
    if usual is not None and (not usual.cost.gap or model.size <= SIMULATED_BITS):
        return usual
    wanted = min(wanted, _default_gap(model) if gap is None else float(gap))
    if usual is not None and usual.cost.gap <= wanted:
        return usual
    step = _step(model, wanted, insist=gap is not None)
    return encoding_of(problem, **(options | {"precision": step}))


def _default_gap(model: BinaryModel) -> float:
    """The best values tend to lie about a coefficient apart; penalties must not set that scale."""
    tables = tables_of(model.objective)
    sizes = sorted(abs(float(c)) for table in tables for key, c in table.terms.items() if key)
    return _QUARTILES_IN_A_GAP * sizes[len(sizes) // 4] if sizes else math.inf


def _step(model: BinaryModel, gap: float, insist: bool) -> Number:
    """Return a power of two, or the coefficients' own step if that is no finer."""
    assert not isinstance(model.objective, Bottleneck)
    objective, sign, space = model.objective, -1 if model.maximize else 1, model.start("all").space
    finest = scale(objective, sign, space, Options(wide=True))
    if finest.gap > gap and insist:
        enough = 1.06 * finest.gap  # Two digits may round it down by 5%.
        raise LimitError(
            f"gap={gap:g} needs more than the limit of 62 value qubits; try {enough:.2g}"
        )
    # A term's error is a quarter of a step on average.
    terms = max(1, *(len(form.terms) for form in finest.forms))
    step = 2.0 ** math.ceil(math.log2(min(8 * gap / terms, float(finest.step) * MAX_UNITS)))
    while step > finest.step:
        if scale(objective, sign, space, Options(precision=step)).gap <= gap:
            return step
        step /= 2
    return finest.step  # A float would be read as its shortest decimal, which rounds otherwise.
