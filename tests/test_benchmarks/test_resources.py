"""The resources command: both oracles, the published counts, and what rounding keeps."""

import pytest

import gas
from benchmarks._resources import oracles, predictions, quadratic_form, rounding


@pytest.mark.slow
def test_both_oracles_are_shown_beside_the_published_count(run, monkeypatch, tmp_path):
    # The lists of cases are cut down, only to save time.
    monkeypatch.setattr(quadratic_form, "CASES", [(4, 0)])
    monkeypatch.setattr(predictions, "MODULATIONS", ["bpsk"])
    monkeypatch.setattr(predictions, "CODEBOOKS", [])
    monkeypatch.setattr(oracles, "FAMILIES", {"LABS": oracles.FAMILIES["LABS"]})
    detection, labs, _ = run("resources", "--sizes", 10, "--json").json
    published = 2 * (5 * 40 * 41 // 4) + 40  # Sanders et al.'s 2C + n, for LABS at n = 40.
    assert labs["published_toffoli"] == published > labs["arithmetic_toffoli"]
    assert labs["phase_t"] > 100 * labs["arithmetic_t"]
    assert detection["arithmetic_t"] < detection["t"]
    assert f",{published}" in (tmp_path / "results" / "resources-oracles.csv").read_text()


def test_the_rounding_that_is_judged_is_the_engines():
    spin_glass = rounding.FAMILIES["Gaussian spin glass, n = 16"]
    precision = 0.5
    verdicts = set()
    for seed in range(6):
        problem = spin_glass(seed)
        # A product of spins changes by twice its coefficient.
        changes = {monomial: 2 * c for monomial, c in problem.objective.terms.items()}
        steps = {monomial: round(change / precision) for monomial, change in changes.items()}
        gap = sum(abs(changes[monomial] - precision * steps[monomial]) for monomial in changes)
        assert gas.estimate(problem, precision=precision).rounding_gap == pytest.approx(gap)

        kept = rounding.keeps_optimum(problem, precision)
        verdicts.add(kept)
        if kept:
            best_rounded = gas.exhaustive(gas.Polynomial(steps, spin=True)).bits
            assert problem.evaluate(best_rounded) == pytest.approx(gas.exhaustive(problem).value)
    assert verdicts == {True, False}


def test_the_default_rounding_keeps_the_optimum(run):
    rows = run("resources", "--rounding", 2, "--json").json
    assert [row["kept"] for row in rows if row["rounding"] == "default"] == [2, 2]
