"""A Problem's Encoding, worked out once for each choice of options."""

from __future__ import annotations

from gas._api.problem import Problem, binary_model_of, cache_of
from gas._encoding.encoding import Encoding, encode
from gas._encoding.options import Options


def encoding_of(problem: Problem, options: Options) -> Encoding:
    model = binary_model_of(problem)
    return cache_of(problem).get_or_build("encoding", options, lambda: encode(model, options))
