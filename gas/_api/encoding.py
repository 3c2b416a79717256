"""From a user's problem and options to its Encoding."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from _gas_base.validation import lookup
from gas._api.problem import as_problem, binary_model_of, cache_of
from gas._encoding.encoding import Encoding, encode
from gas._encoding.options import Options
from gas._model.starts.space import checked_bias

if TYPE_CHECKING:
    from gas._api.problem import ProblemLike


def encoding_of(problem: ProblemLike, *, bias: Any = None, **options: Any) -> Encoding:
    """Check the options and encode. Repeated calls on one Problem share what is worked out."""
    problem = as_problem(problem)
    model = binary_model_of(problem)
    if options.get("construction", "auto") != "auto":
        from gas._circuits.grover import CONSTRUCTIONS

        lookup("construction", options["construction"], CONSTRUCTIONS)
    chosen = Options(bias=None if bias is None else checked_bias(bias, model.size), **options)
    return cache_of(problem).get_or_build("encoding", chosen, lambda: encode(model, chosen))
