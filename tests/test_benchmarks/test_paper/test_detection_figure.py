import itertools

import numpy as np
import pytest

import gas
from benchmarks._paper import detection_methods as methods
from benchmarks._sweep import runner
from benchmarks._sweep.execution import Execution
from benchmarks._sweep.reader import read_log
from benchmarks._sweep.task import Task
from problems import detection


@pytest.mark.slow
def test_the_listed_sampler_has_the_law_of_drawing_frames_one_by_one():
    link, received, channel, _ = detection.draw_frame(3, "qpsk", 1, seed=1)
    frame, rng = (link, received, channel), np.random.default_rng(0)
    every = np.array(list(itertools.product((0, 1), repeat=6)))
    metrics = (np.abs(received - link.propagate(link.modulate(every), channel)) ** 2).sum(axis=1)
    ranks, places = metrics.argsort().argsort(), 1 << np.arange(6)[::-1]
    bias, first = np.linspace(0.2, 0.7, 6), every[ranks == 40][0]
    histories = [methods.by_sampling(frame, bias, first, rng) for _ in range(400)]
    for draws in (1, 4, 20):
        listed = np.array([ranks[history.at(draws) @ places] for history in histories])
        drawn = ranks[(rng.random((20_000, draws, 6)) < bias) @ places].min(axis=1).clip(max=40)
        assert listed.mean() == pytest.approx(drawn.mean(), abs=4 * drawn.std() / 20)


def test_a_history_holds_what_a_search_with_that_budget_returns():
    link, received, channel, noise = detection.draw_frame(32, "qpsk", 2, seed=0)
    frame = link, received, channel
    history = methods.by_gas(frame, noise, "soft", np.random.default_rng(1))
    assert len(history.steps) > 1 and not history.partial
    for steps, bits in zip(history.steps, history.frames, strict=True):
        options = {"start": "soft", "noise_variance": noise, "seed": np.random.default_rng(1)}
        found = detection.detect(*frame, max_queries=int(steps), **options)
        metric = np.linalg.norm(received - link.propagate(link.modulate(bits), channel)) ** 2
        assert found.metric <= metric + 1e-9
    assert history.at(history.counted).tolist() == link.detect(*frame[1:], noise, "ml").tolist()


def test_frames_are_counted_alike_in_any_batches_and_predictions_kept_apart():
    both = methods.count(0, 0, 2)
    first = methods.count(0, 0, 1)
    second = methods.count(0, 1, 2)
    assert both == {name: first[name] + second[name] for name in methods.LAYOUT.counts}
    assert both["soft_0"] == both["sampler_0"] == both["sphere_0"] == both["mmse_errors"]
    for method in methods.METHODS:
        assert both[f"{method}_{methods.BUDGETS[-1]}"] == both["ml_errors"]
    assert both["random_predicted"] > 0
    assert both["soft_predicted"] == 0


def test_a_version_1_log_opens_whole_and_its_nodes_are_not_added_to(tmp_path):
    first_layout = methods.LAYOUT.versions()[-1]
    parameters = {"subcarriers": 32, "modulation": "qpsk", "ebn0_db": 10.0, "seed": 0}
    log = tmp_path / "paper-detection.csv"

    def task(parameters, each_count):
        counts = dict.fromkeys(methods.LAYOUT.counts, each_count)
        return Task(parameters, lambda start, stop: counts, total=1, batch=1)

    runner.collect([task(parameters, 7)], first_layout, Execution(log=log))
    runner.collect(
        [task(parameters | {"release": gas.__version__}, 1)], methods.LAYOUT, Execution(log=log)
    )
    tallies = read_log(log, methods.LAYOUT)
    found = [(tally.parameters["release"], tally.counts["sphere_steps"]) for tally in tallies]
    assert found == [("", 7), (gas.__version__, 1)]
