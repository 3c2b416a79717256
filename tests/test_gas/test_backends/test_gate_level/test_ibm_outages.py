"""Network errors around IBM's own job class. Its client is a mock, so nothing is contacted."""

import json
import time
from itertools import chain, count, repeat
from unittest.mock import Mock

import pytest
from qiskit.primitives import BaseSamplerV2, StatevectorSampler

import gas
from gas._backends.gate_level import polling

runtime = pytest.importorskip("qiskit_ibm_runtime")
api = pytest.importorskip("qiskit_ibm_runtime.api.exceptions")
requests = pytest.importorskip("requests")

OBJECTIVE = gas.Polynomial({(0,): -1, (1,): 1, (0, 1): -2})
DROPPED = api.RequestsApiError("connection dropped")
OUTAGES = [
    DROPPED,
    api.RequestsApiError("bad gateway", 502),
    runtime.exceptions.IBMNotAuthorizedError("the token is being renewed"),
    requests.ConnectionError("no route"),
    json.JSONDecodeError("a proxy's page", "<html>", 0),
]


def state(status, **reason):
    return {"state": {"status": status, **reason}}


class Service(BaseSamplerV2):
    """The second job's polls and downloads give these answers first, and then succeed."""

    def __init__(self, polls=(), downloads=(), cancelling=None):
        self.polls = polls
        self.downloads = downloads
        self.cancelling = cancelling
        self.clients = []

    def run(self, pubs, *, shots=None):
        number = len(self.clients) + 1
        result = StatevectorSampler(seed=number).run(pubs, shots=shots).result()
        polls, downloads = (self.polls, self.downloads) if number == 2 else ((), ())
        text = json.dumps(result, cls=runtime.RuntimeEncoder)
        client = Mock()
        client.job_get.side_effect = chain(polls, repeat(state("Completed")))
        client.job_results.side_effect = chain(downloads, repeat(text))
        client.job_cancel.side_effect = self.cancelling
        self.clients.append(client)
        return runtime.RuntimeJobV2(Mock(), client, f"id-{number}", "sampler", Mock())

    def cancellations(self):
        return sum(client.job_cancel.call_count for client in self.clients)


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    waited = []
    monkeypatch.setattr(time, "sleep", waited.append)
    return waited


def search(service):
    return gas.solve(OBJECTIVE, backend=service, start=[0, 1], seed=0, max_jobs=3)


def assert_undisturbed(service):
    assert search(service) == search(Service())
    assert (len(service.clients), service.cancellations()) == (3, 0)


@pytest.mark.parametrize("outage", OUTAGES, ids=lambda error: type(error).__name__)
@pytest.mark.parametrize("stage", ["polls", "downloads"])
def test_an_outage_changes_nothing(stage, outage):
    assert_undisturbed(Service(**{stage: [outage] * 5}))


def test_a_download_that_is_empty_or_cut_short_is_made_again():
    assert_undisturbed(Service(downloads=["", '{"__type__": "PrimitiveRes']))


def test_a_long_queue_survives_any_number_of_separate_outages(monkeypatch):
    monkeypatch.setattr(polling, "monotonic", count(step=600).__next__)
    assert_undisturbed(Service(polls=[DROPPED, state("Queued"), state("Queued")] * 30))


@pytest.mark.parametrize("seconds_a_try", [0, 600])
@pytest.mark.parametrize("stage", ["polls", "downloads"])
def test_a_lasting_outage_names_the_job_and_leaves_it_alone(
    stage, seconds_a_try, pauses, monkeypatch
):
    monkeypatch.setattr(polling, "monotonic", count(step=seconds_a_try).__next__)
    service = Service(**{stage: repeat(DROPPED)})
    with pytest.raises(gas.BackendError, match=r"job id-2 .*connection dropped") as caught:
        search(service)
    assert (len(service.clients), service.cancellations()) == (2, 0)
    assert caught.value.result.measurements == 2
    assert round(sum(pauses) / 60) == 5  # docs/devices.md promises five minutes.


def test_a_job_that_failed_during_an_outage_is_sent_again():
    result = search(Service(polls=[DROPPED, DROPPED, state("Failed", reason="a fault")]))
    assert any("1 of 3 jobs failed" in note and "a fault" in note for note in result.notes)


@pytest.mark.parametrize("reason", [{}, {"reason": "ran too long", "reason_code": 1305}])
def test_an_outage_does_not_hide_that_a_job_was_stopped_on_purpose(reason):
    service = Service(polls=[DROPPED, state("Cancelled", **reason)], downloads=[DROPPED])
    with pytest.raises(gas.BackendError, match=r"job id-2: .*(was cancelled|ran too long)"):
        search(service)
    assert len(service.clients) == 2


@pytest.mark.parametrize(
    ("cancelling", "named"),
    [(None, False), (api.RequestsApiError("it has ended", 409), False), (DROPPED, True)],
)
def test_ctrl_c_in_an_outage_cancels_the_job_or_names_it(cancelling, named):
    service = Service(polls=[DROPPED, KeyboardInterrupt], cancelling=cancelling)
    with pytest.raises(gas.SearchInterrupted) as caught:
        search(service)
    assert service.cancellations() == 1
    assert any("job id-2" in note for note in caught.value.result.notes) == named
