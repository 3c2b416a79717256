"""Errors carry their reason, advice and result as fields."""

import pickle

import pytest
from brute_force import tie_free

import gas

KINDS = [
    gas.InputError,
    gas.LimitError,
    gas.ListingUnfinished,
    gas.BackendError,
    gas.SearchInterrupted,
]


def lister_that_gives_up(threshold, count, seconds):
    return [[1, 0, 0]], -float("inf")  # It is complete to no bound.


def schedule_that_ends(candidates):
    yield 1


@pytest.mark.parametrize("kind", KINDS)
def test_an_error_is_made_as_any_other_exception(kind):
    assert (str(kind()), kind().args) == ("", ())
    error = kind("too large")
    assert (str(error), error.args) == ("too large", ("too large",))
    assert (error.reason, error.advice, error.result) == ("too large", None, None)


@pytest.mark.parametrize("kind", KINDS)
def test_the_fields_and_the_message_survive_pickling(kind):
    error = pickle.loads(pickle.dumps(kind("too large; by far", advice="try less")))
    assert type(error) is kind
    assert (error.reason, error.advice) == ("too large; by far", "try less")
    assert str(error) == "too large; by far; try less"


def test_an_unknown_name_has_the_known_ones_as_its_advice():
    with pytest.raises(gas.InputError) as caught:
        gas.solve(tie_free(3), encoding="unary")
    assert caught.value.reason == "unknown encoding 'unary'"
    assert caught.value.advice == "choose from integer, fejer"


def test_unfinished_listing_is_a_limit_error_of_its_own_class_with_the_best_candidate():
    problem = gas.Problem(tie_free(3), lister=lister_that_gives_up)
    with pytest.raises(gas.LimitError) as caught:
        gas.solve(problem, backend="listing", start=[1, 1, 1])
    error = pickle.loads(pickle.dumps(caught.value))
    assert type(error) is gas.ListingUnfinished
    assert error.result.bits == (1, 0, 0)
    assert "time_limit" in error.advice
    assert "time_limit" not in error.reason
    assert (
        str(error)
        == f"{error.explanation}; the best value so far is 1, kept in this error's .result"
    )


def test_another_limit_on_a_search_is_not_unfinished_listing():
    with pytest.raises(gas.LimitError) as caught:
        gas.solve(tie_free(8), schedule=schedule_that_ends, seed=0)
    assert type(caught.value) is gas.LimitError
    assert caught.value.result.queries == 1


@pytest.mark.parametrize("kind", KINDS)
def test_a_subclass_that_skips_the_constructor_has_the_fields_too(kind):
    class Own(kind):
        def __init__(self, message):
            pass

    error = Own("too large")
    assert (error.reason, error.advice, error.result) == ("too large", None, None)


def test_a_subclass_keeps_the_fields_that_it_sets_before_calling_the_constructor():
    class Own(gas.BackendError):
        def __init__(self, reason, result):
            self.reason = reason
            self.result = result
            super().__init__("the job failed")

    error = Own("quota", 5)
    assert (str(error), error.reason, error.result) == ("the job failed", "quota", 5)


def test_a_backend_may_end_a_search_with_its_own_kind_of_limit_error():
    class QuotaSpent(RuntimeError, gas.LimitError):
        pass

    def backend(circuit):
        raise QuotaSpent("the quota is spent")

    with pytest.raises(gas.LimitError, match=r"^the quota is spent; the best value so far"):
        gas.solve(tie_free(3), backend=backend, seed=0)
