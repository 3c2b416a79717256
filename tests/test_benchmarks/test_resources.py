"""The resources command: both oracles, the published counts, and what rounding keeps."""

import pytest

import gas
from benchmarks._resources import oracles, predictions, quadratic_form, rounding


@pytest.mark.slow
def test_both_oracles_are_shown_beside_the_published_count(run, monkeypatch, tmp_path):
    monkeypatch.setattr(quadratic_form, "CASES", [(4, 0)])
    monkeypatch.setattr(predictions, "MODULATIONS", ["bpsk"])
    monkeypatch.setattr(predictions, "CODEBOOKS", [])
    monkeypatch.setattr(oracles, "FAMILIES", {"LABS": oracles.FAMILIES["LABS"]})
    detection, labs, _ = run("resources", "--sizes", 10, "--json").json
    assert labs["published_toffoli"] == 4140 > labs["arithmetic_toffoli"]
    assert labs["phase_t"] > 100 * labs["arithmetic_t"]
    assert detection["arithmetic_t"] < detection["t"]
    assert ",4140" in (tmp_path / "results" / "resources-oracles.csv").read_text()


def test_the_rounding_that_is_judged_is_the_engines():
    kept = []
    for seed in range(6):
        problem = next(iter(rounding.FAMILIES.values()))(seed)
        kept.append(rounding.keeps_optimum(problem, 0.5))
        best = gas.exhaustive(problem).value
        rounded = {m: round(4 * c) for m, c in problem.objective.terms.items()}
        found = gas.exhaustive(gas.Polynomial(rounded, spin=True))
        assert not kept[-1] or problem.evaluate(found.bits) == pytest.approx(best)
        errors = [abs(2 * c - rounded[m] / 2) for m, c in problem.objective.terms.items()]
        assert gas.estimate(problem, precision=0.5).rounding_gap == pytest.approx(sum(errors))
    assert True in kept and False in kept


def test_the_default_rounding_keeps_the_optimum(run):
    rows = run("resources", "--rounding", 2, "--json").json
    assert [row["kept"] for row in rows if row["rounding"] == "default"] == [2, 2]
