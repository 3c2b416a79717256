"""Codebook design for AFDM-CPIM: K permutations of the chirp whose closest two are far apart."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from typing import Literal, TypedDict, Unpack

import afdm
import gas
from problems._classical.cliques import CliqueSearch
from problems._codebook_design.pool import MAX_COMPLETE_SUBCARRIERS, pool_for
from problems._codebook_design.registers import best_pair, register_problem
from problems._codebook_design.specification import Specification
from problems._formulation.registers import Registers

__all__ = ["codebook", "design"]

_Formulation = Literal["bottleneck", "ranks", "penalty", "permutations"]
# The relative difference of two distances that passes as rounding. Arbitrary.
_ROUNDING = 1e-12


class _Options(TypedDict, total=False):
    metric: str | Callable[..., float]
    modulation: str
    c2: float
    formulation: _Formulation
    pool: int | None
    max_delay: int
    max_doppler: int
    registers: Registers


def codebook(
    subcarriers: int = 4,
    codewords: int = 2,
    *,
    metric: str | Callable[..., float] = "symbol",
    modulation: str = "qpsk",
    c2: float = afdm.DEFAULT_C2,
    formulation: _Formulation = "bottleneck",
    pool: int | None = None,
    max_delay: int = 1,
    max_doppler: int = 1,
    seed: int = 0,
    registers: Registers = "one-hot",
) -> gas.Problem:
    """Design an AFDM-CPIM codebook. The value is its least distance, the solution a Codebook.

    The search covers all N! permutations where they fit. Otherwise greedy selection and local
    search find a codebook, and the search covers a pool that holds it, if there is room for one.

    Args:
        subcarriers: N.
        codewords: K.
        metric: symbol, frobenius, angular or channel; or, in Python, a function of two codewords.
        modulation: The constellation, for the symbol metric and the check for look-alike codewords.
        c2: The second chirp rate.
        formulation: With "ranks" and "penalty" the value is a weight, not a distance.
            "permutations" holds each codeword in a register, so it needs no pool at any N; its
            value is the squared distance, by the symbol or frobenius metric.
        pool: Search among this many permutations only.
        max_delay: The largest delay, for the channel metric.
        max_doppler: The largest Doppler shift, for the channel metric.
        seed: Fixes the pool and the local search.
        registers: How the qubits hold each entry of a codeword, for "permutations".

    >>> result = gas.solve(codebook(4, 4), seed=1)
    >>> round(result.value, 6), result.solution.quality
    (0.994828, 'optimal')
    """
    specification = Specification(
        subcarriers=subcarriers,
        codewords=codewords,
        metric=metric,
        modulation=modulation,
        c2=c2,
        formulation=formulation,
        pool=pool,
        max_delay=max_delay,
        max_doppler=max_doppler,
        seed=seed,
        registers=registers,
    )
    return _problem(specification)


def _problem(specification: Specification) -> gas.Problem:
    if specification.formulation == "permutations":
        return register_problem(specification)
    return pool_for(specification).problem()


def design(
    subcarriers: int,
    codewords: int,
    *,
    method: Literal["gas", "clique"] = "gas",
    seed: int = 0,
    **options: Unpack[_Options],
) -> afdm.Codebook:
    """Return the best codebook, by Grover adaptive search or by the classical clique search.

    Both cover the same permutations. ``options`` are those of `codebook`. Two codewords by the
    symbol or frobenius metric are a linear assignment, so without a ``pool`` they are the proven
    optimum at any N: past N = 8 the assignment replaces the search, and up to there it checks it.

    >>> design(32, 2).quality
    'optimal'
    """
    if method not in ("gas", "clique"):
        raise gas.InputError(f'method must be "gas" or "clique", got {method!r}')
    # The defaults are written once, in the signature of `codebook`.
    arguments = inspect.signature(codebook).bind(subcarriers, codewords, seed=seed, **options)
    arguments.apply_defaults()
    specification = Specification(**arguments.arguments)
    is_linear_assignment = codewords == 2 and specification.additive and specification.pool is None
    if not is_linear_assignment:
        return _searched(specification, method)
    proven = best_pair(specification)
    if subcarriers > MAX_COMPLETE_SUBCARRIERS:
        return proven
    found = _searched(specification, method)
    is_as_good = (found.min_distance or 0) >= (proven.min_distance or 0) * (1 - _ROUNDING)
    if is_as_good and found.quality == "optimal":
        return found
    return proven


def _searched(specification: Specification, method: str) -> afdm.Codebook:
    if method == "gas":
        return gas.solve(_problem(specification), seed=specification.seed).solution
    if specification.formulation == "permutations":
        raise gas.InputError('the clique search chooses among subsets, not by "permutations"')
    pool = pool_for(specification)
    return pool.codebook(pool.best(CliqueSearch()))
