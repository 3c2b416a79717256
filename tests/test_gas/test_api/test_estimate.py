"""Estimates: predicted queries, synthesis, rounding and physical costs."""

import itertools
import math
import sys

import numpy as np
import pytest
from brute_force import needle, tie_free

import gas
from gas._api.qdk_estimator import physical_estimate
from gas._circuits.counts import counts_of
from gas._circuits.gates import Gates
from gas._search.controller import RotationController
from gas._search.prediction import predict
from problems.labs import labs

SLOW = pytest.mark.slow
QUICK = {"schedule": "durr-hoyer"}


def spin_glass(size, seed):
    rng = np.random.default_rng(seed)
    pairs = itertools.combinations(range(size), 2)
    return gas.Problem(gas.Polynomial({pair: rng.normal() for pair in pairs}, spin=True))


def remembering(candidates):
    """Keeps half of its reach after an improvement."""
    reach = 1.0
    while True:
        improved = yield range(math.ceil(reach))
        reach = max(1, reach / 2) if improved else min(1.5 * reach, math.sqrt(candidates))


def assert_predicts(found, results, tolerance=0.05):
    assert found.queries == pytest.approx(np.mean([r.queries for r in results]), rel=tolerance)
    measurements = np.mean([r.measurements for r in results])
    assert found.measurements == pytest.approx(measurements, rel=tolerance)


@pytest.mark.parametrize(
    ("size", "schedule", "trials"),
    [
        (6, "default", 400),
        pytest.param(18, "default", 400, marks=SLOW),
        pytest.param(10, "paper", 300, marks=SLOW),
        pytest.param(10, remembering, 400, marks=SLOW),
    ],
)
def test_predicted_costs_are_within_five_percent_of_simulated_ones(size, schedule, trials):
    problem = gas.Problem(tie_free(size))
    results = [gas.solve(problem, seed=seed, schedule=schedule) for seed in range(trials)]
    assert_predicts(gas.estimate(problem, schedule=schedule), results)


@pytest.mark.parametrize("schedule", ["durr-hoyer", pytest.param("default", marks=SLOW)])
def test_more_optima_are_found_sooner_as_predicted(schedule):
    # The 16 least values tie at 0, and no others tie.
    terms = {(i,): 2**i for i in range(4, 9)}
    for low, count in itertools.product(range(4), range(1, 6)):
        for high in itertools.combinations(range(4, 9), count):
            terms[low, *high] = -(2**low) * (-1) ** count
    problem = gas.Problem(gas.Polynomial(terms))
    results = [gas.solve(problem, seed=seed, schedule=schedule) for seed in range(250)]
    found = gas.estimate(problem, optima=16, schedule=schedule)
    assert_predicts(found, results, 0.06)
    first = [next(step.queries for step in r.trace if step.value == 0) for r in results]
    assert found.queries_to_optimum == pytest.approx(np.mean(first), rel=0.2)
    assert (
        3 * found.queries_to_optimum < gas.estimate(problem, schedule=schedule).queries_to_optimum
    )


@SLOW
@pytest.mark.parametrize(("bits", "biased", "runs"), [(40, False, 200), (30, True, 200)])
def test_large_spaces_are_predicted_as_whole_searches_on_ranks_go(bits, biased, runs):
    rng, size, queries, measurements = np.random.default_rng(1), 2**bits, 0, runs
    for _ in range(runs):
        controller, better = (
            RotationController(size, gas.schedules.default, 1e-3, rng, biased=biased),
            rng.random() * size // 1,
        )
        while not controller.finished:
            rotations = controller.rotations()
            hit = (
                rng.random()
                < math.sin((2 * rotations + 1) * math.asin((better / size) ** 0.5)) ** 2
            )
            controller.record(hit)
            better = rng.random() * better // 1 if hit else better
            queries, measurements = queries + rotations, measurements + 1
    found = predict(size, 1e-3, gas.schedules.default, 1, biased)
    assert found[1:] == pytest.approx((queries / runs, measurements / runs), rel=0.06)


def test_a_biased_start_is_priced_by_its_resolution():
    found = gas.estimate(tie_free(40), bias=[0.1] * 40, resolution=1e-4)
    # A search takes about 5·√S queries, and here S is one over the resolution.
    assert 4 < found.queries / math.sqrt(1e4) < 7
    assert found.resolution == 1e-4
    assert "of weight 0.0001 in the biased start" in str(found)
    assert (
        found.rotation.rotation_gates > gas.estimate(tie_free(40), **QUICK).rotation.rotation_gates
    )


def test_a_schedule_that_cannot_stop_is_refused():
    def idle(candidates):
        while True:
            yield 0

    with pytest.raises(gas.InputError, match="cannot meet the stop rule"):
        gas.estimate(tie_free(30), schedule=idle)


def test_an_estimate_needs_no_enumeration_and_says_that_it_predicts():
    found = gas.estimate(gas.Polynomial({(i,): 1 for i in range(120)}))
    assert found.candidates == 2**120
    assert 4 * 2**60 < found.queries < 5 * 2**60  # The default schedule takes about 4.6·√S.
    assert found.total_cx == pytest.approx(found.queries * found.rotation.cx)
    assert "predicted queries" in str(found)


def test_a_space_too_large_for_a_float_still_has_its_gates_priced(monkeypatch):
    # A lower limit spares the seconds that a prediction at the true one takes.
    monkeypatch.setattr("gas._search.prediction.MAX_CANDIDATES", 2**30)
    found = gas.estimate(gas.Polynomial({(i,): 1 for i in range(2100)}), **QUICK)
    assert found.queries == math.inf
    # The budget of 2^-10 is shared among about 2^1052 queries of some 2^16 rotation gates each.
    assert found.t_per_rotation == pytest.approx(0.53 * (10 + 1052 + 16) + 4.86, abs=10)


def test_the_t_count_follows_its_model():
    gates = Gates()
    for angle in (np.pi / 2, 3 * np.pi / 4, 0.1, -0.2):
        gates.rz(angle, 0)
    gates.mcx([0, 1], 2, 3, clean=True)
    gates.logical_and(0, 1, 3)
    counts = counts_of(Gates(gates, gates.inverse(len(gates) - 1)))
    assert (counts.t, counts.synthesised, counts.toffoli, counts.undone_ands) == (
        1 + 7 + 4,
        2,
        2,
        1,
    )


def test_the_synthesis_errors_of_a_whole_search_add_up_to_the_budget():
    found = gas.estimate(labs(12), error_budget=0.02)
    preparing = (found.measurements - 1) * found.preparation.synthesised
    gates = preparing + found.queries * found.rotation.synthesised
    assert gates * found.synthesis_error == pytest.approx(0.02)
    fixed = gas.estimate(labs(12), synthesis_error=1e-10)
    assert (fixed.synthesis_error, fixed.t_per_rotation) == (1e-10, 23)
    extra = (23 - found.t_per_rotation) * found.rotation.synthesised
    assert fixed.rotation.t == found.rotation.t + extra != found.rotation.t
    assert gas.estimate(labs(12), construction="arithmetic").synthesis_error is None


@pytest.mark.parametrize("gap", [3, 0.1, 1e-9])
def test_a_gap_is_met_without_waste_by_the_circuit_that_is_priced(gap):
    problem = spin_glass(8, 0)
    found = gas.estimate(problem, gap=gap, **QUICK)
    coarser = gas.estimate(problem, precision=2 * found.precision, **QUICK)
    assert found.rounding_gap <= gap < coarser.rounding_gap
    assert gas.circuit(problem, gap=gap, rotations=0).num_qubits == found.qubits
    result = gas.solve(problem, precision=found.precision, seed=0)
    assert result.rounding_gap == found.rounding_gap
    assert result.value <= gas.exhaustive(problem).value + gap


def test_exact_coefficients_are_rounded_only_for_a_gap_that_allows_it():
    objective = gas.Polynomial({(i,): 1000 * i + i % 3 + 0.5 for i in range(12)})
    assert gas.estimate(objective, gap=0.01, **QUICK).precision is None
    exact, coarse = (gas.estimate(objective, gap=gap, **QUICK) for gap in (0.01, 500))
    assert 0 < coarse.rounding_gap <= 500 and coarse.qubits < exact.qubits - 5


def test_the_default_gap_follows_the_small_coefficients_and_the_tolerance():
    terms = dict(spin_glass(12, 0).objective.terms)
    plain = gas.estimate(gas.Polynomial(terms, spin=True), **QUICK)
    penalised = gas.Polynomial(terms | {(0, 1): 1e6, (2, 3): 1e6}, spin=True)
    assert gas.estimate(penalised, **QUICK).precision == plain.precision
    assert plain.rounding_gap < 0.03
    for size in (6, 12):
        strict = gas.Problem(spin_glass(size, 0).objective, tolerance=1e-7)
        assert 1e-8 < gas.estimate(strict, **QUICK).rounding_gap <= 1e-7


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"gap": 0}, "positive"),
        ({"gap": 1e-30}, "62 value qubits"),
        ({"gap": 1, "precision": 1}, "cannot go with precision"),
        ({"optima": 0}, "at least 1"),
        ({"optima": 17}, "more than the 16 candidates"),
        ({"schedule": "best"}, "unknown schedule"),
        ({"error_budget": 1}, "between 0 and 1"),
        ({"synthesis_error": 0}, "between 0 and 1"),
        ({"hardware": "ibm"}, "gas.Hardware"),
    ],
)
def test_bad_options_are_refused(options, message):
    with pytest.raises(gas.InputError, match=message):
        gas.estimate(gas.Polynomial({(0,): math.pi, (1, 2, 3): 1e-9 / 7}), **options)


@pytest.mark.parametrize("field", [{"error_rate": 0.003}, {"gate_time": 50}, {"error_budget": 0}])
def test_impossible_hardware_is_refused(field):
    with pytest.raises(gas.InputError, match=next(iter(field))):
        gas.Hardware(**field)


def test_physical_costs_are_those_of_the_estimator_given_the_whole_search():
    qre = pytest.importorskip("qdk.qre")
    from qdk.estimator import LogicalCounts
    from qdk.qre import application, models

    found = gas.estimate(labs(24), construction="arithmetic", hardware=gas.Hardware(), **QUICK)
    toffolis = round(found.total_toffoli)
    counts = {"numQubits": found.qubits, "cczCount": toffolis, "measurementCount": toffolis}
    table = qre.estimate(
        application.QSharpApplication(LogicalCounts(counts)),
        models.GateBased(error_rate=1e-4, gate_time=50, measurement_time=100),
        models.SurfaceCode.q() * models.RoundBasedFactory.q(use_cache=False),
        max_error=0.01,
    )
    quickest = min(table, key=lambda entry: entry.runtime)
    assert found.physical.seconds == pytest.approx(quickest.runtime * 1e-9, rel=0.01)
    assert found.physical.qubits == pytest.approx(quickest.qubits, rel=0.1)


def test_worse_hardware_costs_more_and_a_search_of_aeons_does_not_overflow():
    pytest.importorskip("qdk.qre")
    good, bad = (
        gas.estimate(needle(160), construction="arithmetic", hardware=hardware, **QUICK).physical
        for hardware in (gas.Hardware(), gas.Hardware(error_rate=1e-3, gate_time=1e-4))
    )
    assert 2**80 * 1e-3 < good.seconds < bad.seconds / 1000 and 3 * good.qubits < bad.qubits
    with pytest.raises(gas.LimitError, match="lower the rate"):
        physical_estimate(gas.Hardware(error_rate=2e-3), 500, 1e70, 0, 0)


@pytest.mark.slow
@pytest.mark.parametrize("error_rate", [0.00124, 0.002])
def test_an_estimate_ends_where_half_of_a_factorys_units_fail(error_rate):
    pytest.importorskip("qdk.qre")
    found, nearby = (
        physical_estimate(gas.Hardware(error_rate=rate), 50, 100, 0, 100)
        for rate in (error_rate, error_rate - 1e-5)
    )
    assert (found.code_distance, found.seconds) == (nearby.code_distance, nearby.seconds)
    assert found.qubits == pytest.approx(nearby.qubits, rel=0.1)


def test_a_missing_estimator_gives_the_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "qdk", None)
    with pytest.raises(ImportError, match=r"pip install .?qdk"):
        gas.estimate(needle(3), hardware=gas.Hardware())


def test_the_command_takes_and_prints_the_assumptions(run):
    pytest.importorskip("qdk.qre")
    words = ["gas", "estimate", "labs", "--size", 12, "--schedule", "paper", "--optima", 16]
    out = run(*words, "--gate-time", 1e-6).out
    assert "paper schedule, 16 optima" in out and "1,000 ns gates" in out
    found = run(*words, "--physical", "--synthesis-error", 1e-10, "--json").json
    assert found["physical"]["hardware"]["error_rate"] == 1e-4 and found["t_per_rotation"] == 23
