"""From each instance's totals to the counts of each size. Only what belongs together is pooled.

A series is one problem and schedule under one set of settings: a line of a figure. A point is the
instances of one size in a series, which are pooled into one `QueryCounts`.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from statistics import fmean, mean, stdev
from typing import NamedTuple

from benchmarks._queries.counts import QueryCounts
from benchmarks._sweep.task import Tally

_Point = dict[int, Tally]
"""An instance's number -> its totals."""


class _Series(NamedTuple):
    """The columns of a log that all points of a series share."""

    problem: str
    schedule: str
    options: str
    schedule_code: str
    failure_probability: str
    seed: str
    release: str


# How a setting is written where it tells series of the same names apart.
_SETTING_WORDS = {
    "schedule_code": "code {:.7}",
    "failure_probability": "failure probability {}",
    "seed": "seed {}",
    "release": "release {}",
}


def pooled(tallies: Sequence[Tally]) -> list[QueryCounts]:
    """Return the counts series by series, in the order of first appearance, and by size."""
    points_by_series = _grouped(tallies)
    counts = []
    for series, points in points_by_series.items():
        settings = _distinguishing_settings(series, points_by_series)
        for edit, points_by_size in enumerate(_split_by_edit(points), start=1):
            words = settings if edit == 1 else [*settings, f"problem's edit {edit}"]
            for size in sorted(points_by_size):
                counts.append(_counts_of(points_by_size[size], variant=", ".join(words)))
    return counts


def _grouped(tallies: Sequence[Tally]) -> dict[_Series, list[_Point]]:
    """Group tallies into points. Instances belong together if they name the same first instance."""
    points_by_series: dict[_Series, list[_Point]] = {}
    latest: dict[tuple[_Series, str, str], _Point] = {}
    for tally in tallies:
        parameters = tally.parameters
        series = _Series(*(parameters[column] for column in _Series._fields))
        number = int(parameters["instance_number"])
        place = (series, parameters["size"], parameters["first_instance"])
        point = latest.get(place)
        if point is not None and point.get(number) == tally:
            continue  # The same task was asked for twice.
        # A number that comes again is of an edited problem whose first instance stayed the same.
        if point is None or number in point:
            point = {}
            latest[place] = point
            points_by_series.setdefault(series, []).append(point)
        point[number] = tally
    return points_by_series


def _distinguishing_settings(series: _Series, all_series: Iterable[_Series]) -> list[str]:
    """Describe a series' options, and the settings in which those of the same names differ."""
    namesakes = [
        other
        for other in all_series
        if other.problem == series.problem and other.schedule == series.schedule
    ]
    words = []
    if series.options:
        words.append(series.options)
    for setting, template in _SETTING_WORDS.items():
        value = getattr(series, setting)
        if value and any(getattr(other, setting) != value for other in namesakes):
            words.append(template.format(value))
    return words


def _split_by_edit(points: list[_Point]) -> list[dict[int, list[Tally]]]:
    """Split a series where a size comes again, since its problem must have been edited there.

    Each part maps a size to its instances, in order.
    """
    edits: list[dict[int, list[Tally]]] = [{}]
    for point in points:
        instances = [point[number] for number in sorted(point)]
        size = int(instances[0].parameters["size"])
        if size in edits[-1]:
            edits.append({})
        edits[-1][size] = instances
    return edits


def _counts_of(instances: list[Tally], variant: str) -> QueryCounts:
    def joined(column: str) -> tuple[int, ...]:
        return tuple(value for tally in instances for value in tally.counts[column])

    first = instances[0]
    candidates = [int(tally.parameters["candidates"]) for tally in instances]
    exhaustive = [int(tally.parameters["exhaustive"]) for tally in instances]
    optima = [tally.counts["optima"] for tally in instances]
    sphere_nodes = [tally.counts["sphere_nodes"] for tally in instances]
    # Unlike `fmean`, `mean` is exact for integers of any size.
    return QueryCounts(
        problem=first.parameters["problem"],
        size=int(first.parameters["size"]),
        schedule=first.parameters["schedule"],
        variant=variant,
        instances=len(instances),
        candidates=mean(candidates),
        successes=sum(tally.counts["successes"] for tally in instances),
        queries=joined("queries"),
        measurements=joined("measurements"),
        queries_to_optimum=joined("queries_to_optimum"),
        measurements_to_optimum=joined("measurements_to_optimum"),
        predicted_queries=joined("predicted_queries"),
        standard_error=_standard_error([tally.counts["queries"] for tally in instances]),
        exhaustive_evaluations=mean(exhaustive),
        exhaustive_to_optimum=_exhaustive_to_optimum(exhaustive, optima),
        optima=mean(optima),
        sphere_nodes=mean(sphere_nodes) if any(sphere_nodes) else None,
        trace=tuple(zip(first.counts["trace_queries"], first.counts["trace_values"], strict=True)),
    )


def _standard_error(queries_by_instance: list[list[int]]) -> float | None:
    """Return the larger of the errors over all searches and over the instances' means.

    Searches on one instance may be alike, so the first alone could be too small.
    """
    searches: list[float] = [count for queries in queries_by_instance for count in queries]
    means = [fmean(queries) for queries in queries_by_instance]
    errors = [stdev(sample) / len(sample) ** 0.5 for sample in (searches, means) if len(sample) > 1]
    return max(errors, default=None)


def _exhaustive_to_optimum(candidates: list[int], optima: list[int]) -> float | None:
    """In a random order, the first of g optima among S comes at (S + 1)/(g + 1) on average."""
    expected = [(s + 1) / (g + 1) for s, g in zip(candidates, optima, strict=True) if g > 0]
    return fmean(expected) if expected else None
