"""Jobs on a device: the budget, retries and Ctrl-C."""

import signal
import time
from unittest.mock import Mock

import pytest
from qiskit.primitives import BaseSamplerV2, StatevectorSampler
from qiskit.providers import JobStatus

import gas

OBJECTIVE = gas.Polynomial({(0,): -1, (1,): 1, (0, 1): -2})


class Service(BaseSamplerV2):
    """A remote sampler. ``failure`` maps a job's number, from 1, to what its result raises."""

    def __init__(self, failure=lambda number: None):
        self.failure = failure
        self.jobs = []

    def run(self, pubs, *, shots=None):
        number = len(self.jobs) + 1
        result = StatevectorSampler(seed=number).run(pubs, shots=shots).result
        job = Mock(result=Mock(side_effect=self.failure(number) or result))
        job.cancelled.return_value = False
        self.jobs.append(job)
        return job

    def withdrawn(self):
        return [number for number, job in enumerate(self.jobs, 1) if job.cancel.called]


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    waited = []
    monkeypatch.setattr(time, "sleep", waited.append)
    return waited


def search(backend, **options):
    return gas.solve(OBJECTIVE, backend=backend, start=[0, 1], seed=0, **options)


def test_a_failed_job_is_withdrawn_and_tried_again(pauses):
    service = Service(lambda number: OSError("lost") if number in (2, 3, 4, 7) else None)
    result = search(service)
    assert (result.status, result.value) == ("converged", -2)
    assert len(service.jobs) == result.measurements - 1 + 4
    assert service.withdrawn() == [2, 3, 4, 7]
    assert pauses == [0.1, 1, 4, 0.1]  # As docs/devices.md states them.
    assert f"4 of {len(service.jobs)} jobs failed, the last with OSError: lost" in result.notes


def test_a_job_that_keeps_failing_ends_the_search_with_its_best():
    service = Service(lambda number: OSError("lost") if number >= 6 else None)
    with pytest.raises(gas.BackendError, match=r"lost.*best value so far") as caught:
        search(service)
    partial = caught.value.result
    assert (partial.status, partial.measurements, len(service.jobs)) == ("interrupted", 6, 9)
    assert partial.value == gas.Problem(OBJECTIVE).evaluate(partial.bits) < 1


def test_a_failed_submission_is_tried_again_and_a_subclass_keeps_its_own_records():
    class Flaky(StatevectorSampler):
        calls = 0

        def run(self, pubs, *, shots=None):
            self.calls += 1
            if self.calls == 2:
                raise OSError("lost")
            return super().run(pubs, shots=shots)

    sampler = Flaky(seed=3)
    result = search(sampler)
    assert (result.value, sampler.calls, sampler.seed) == (-2, result.measurements, 3)


def test_a_job_that_someone_cancelled_is_not_sent_again():
    class Cancelling(Service):
        def run(self, pubs, *, shots=None):
            job = super().run(pubs, shots=shots)
            job.cancelled.return_value = True
            return job

    service = Cancelling(lambda number: RuntimeError("cancelled"))
    with pytest.raises(gas.BackendError, match="cancelled"):
        search(service)
    assert len(service.jobs) == 1


@pytest.mark.parametrize(
    ("error", "status", "withdrawn"),
    [
        (OSError("lost"), JobStatus.RUNNING, []),
        (RuntimeError("bad gateway"), JobStatus.DONE, []),
        (ConnectionResetError(), ConnectionResetError(), []),
        (ConnectionResetError(), JobStatus.ERROR, [1]),
        (RuntimeError("a fault"), NotImplementedError(), [1]),
    ],
)
def test_any_providers_job_is_asked_again_unless_it_has_failed(error, status, withdrawn):
    class Unsteady(Service):
        def run(self, pubs, *, shots=None):
            job = super().run(pubs, shots=shots)
            if len(self.jobs) == 1:
                job.result.side_effect = [error, job.result()]
                job.status.side_effect = [status, status]
            return job

    service = Unsteady()
    result = search(service, max_jobs=2)
    assert (service.withdrawn(), result.measurements) == (withdrawn, 3 - len(withdrawn))


@pytest.mark.parametrize("budget", [0, 1, 2, 3, 6])
def test_retries_count_against_the_budget(budget):
    service = Service(lambda number: OSError("lost") if number in (2, 3) else None)
    result = search(service, max_jobs=budget)
    assert (result.status, len(service.jobs)) == ("budget", budget)
    assert result.measurements - 1 == len(set(range(1, budget + 1)) - {2, 3})


def test_ctrl_c_cancels_the_running_job_even_if_cancelling_fails():
    class Stubborn(Service):
        def run(self, pubs, *, shots=None):
            job = super().run(pubs, shots=shots)
            job.cancel.side_effect = OSError("unreachable")
            return job

    service = Stubborn(lambda number: KeyboardInterrupt if number == 6 else None)
    with pytest.raises(gas.SearchInterrupted) as caught:
        search(service)
    assert (service.withdrawn(), len(service.jobs), caught.value.result.measurements) == ([6], 6, 6)


@pytest.mark.parametrize(("presses", "withdrawn"), [(1, [1]), (2, [])])
def test_ctrl_c_during_submission_waits_for_the_job_unless_pressed_again(presses, withdrawn):
    class Slow(Service):
        def run(self, pubs, *, shots=None):
            for _ in range(presses):
                signal.raise_signal(signal.SIGINT)
            return super().run(pubs, shots=shots)

    service, before = Slow(), signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(gas.SearchInterrupted):
            search(service)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert (service.withdrawn(), len(service.jobs)) == (withdrawn, len(withdrawn))
