"""A Problem's Encoding, worked out once for each choice of options."""

from __future__ import annotations

from typing import Any

from gas._api.problem import ProblemLike, as_problem, binary_model_of, cache_of
from gas._encoding.encoding import Encoding, encode
from gas._encoding.options import Options, checked_options


def encoding_of(problem: ProblemLike, options: Options | None = None, **keywords: Any) -> Encoding:
    problem = as_problem(problem)
    if options is None:
        options = checked_options(problem.size, **keywords)
    model = binary_model_of(problem)
    return cache_of(problem).get_or_build("encoding", options, lambda: encode(model, options))
