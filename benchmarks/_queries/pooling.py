"""From each instance's totals to the counts of each size. Only what belongs together is pooled."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from statistics import fmean, mean, stdev

from benchmarks._queries.counts import QueryCounts
from benchmarks._sweep.task import Tally

_NAMES = ("problem", "schedule")
_SETTINGS = {
    "options": "{}",
    "schedule_code": "code {:.7}",
    "failure_probability": "failure probability {}",
    "seed": "seed {}",
    "release": "release {}",
}


def pooled(tallies: Sequence[Tally]) -> list[QueryCounts]:
    """Return the counts series by series, in the order of first appearance, and by size."""
    series: dict[tuple[str, ...], list[dict[int, Tally]]] = {}
    latest: dict[tuple[str, ...], dict[int, Tally]] = {}
    for tally in tallies:
        own = tally.parameters
        setting, number = tuple(own[n] for n in (*_NAMES, *_SETTINGS)), int(own["instance_number"])
        point = (*setting, own["size"], own["first_instance"])
        if point in latest and latest[point].get(number) == tally:
            continue
        if point not in latest or number in latest[point]:
            latest[point] = {}
            series.setdefault(setting, []).append(latest[point])
        latest[point][number] = tally
    found = []
    for setting, points in series.items():
        namesakes = [other for other in series if other[:2] == setting[:2]]
        words = [
            template.format(setting[place])
            for place, (name, template) in enumerate(_SETTINGS.items(), start=len(_NAMES))
            if setting[place] and (name == "options" or len({o[place] for o in namesakes}) > 1)
        ]
        for number, edit in enumerate(_edits(points), start=1):
            variant = ", ".join(words + [f"problem's edit {number}"] * (number > 1))
            found += [_counts(edit[size], variant) for size in sorted(edit)]
    return found


def _edits(points: list[dict[int, Tally]]) -> list[dict[int, list[Tally]]]:
    """Split a series where a size comes again, since its problem must have been edited there."""
    edits: list[dict[int, list[Tally]]] = [{}]
    for point in points:
        instances = [point[number] for number in sorted(point)]
        size = int(instances[0].parameters["size"])
        if size in edits[-1]:
            edits.append({})
        edits[-1][size] = instances
    return edits


def _counts(instances: list[Tally], variant: str) -> QueryCounts:
    def joined(name: str) -> tuple[int, ...]:
        return tuple(value for tally in instances for value in tally.counts[name])

    def average(values: Iterable[int]) -> int | float:
        return mean(values)  # Exact for integers of any size.

    first = instances[0]
    exhaustive = [int(tally.parameters["exhaustive"]) for tally in instances]
    optima = [tally.counts["optima"] for tally in instances]
    # In a random order, the first of g optima among S comes at (S + 1)/(g + 1) on average.
    to_optimum = [(s + 1) / (g + 1) for s, g in zip(exhaustive, optima, strict=True) if g]
    # Searches on one instance may be alike, so the spread of the instances' means counts too.
    samples = joined("queries"), [fmean(tally.counts["queries"]) for tally in instances]
    errors = [stdev(sample) / len(sample) ** 0.5 for sample in samples if len(sample) > 1]
    return QueryCounts(
        problem=first.parameters["problem"],
        size=int(first.parameters["size"]),
        schedule=first.parameters["schedule"],
        variant=variant,
        instances=len(instances),
        candidates=average(int(tally.parameters["candidates"]) for tally in instances),
        successes=sum(tally.counts["successes"] for tally in instances),
        queries=joined("queries"),
        measurements=joined("measurements"),
        queries_to_optimum=joined("queries_to_optimum"),
        measurements_to_optimum=joined("measurements_to_optimum"),
        predicted_queries=joined("predicted_queries"),
        standard_error=max(errors, default=None),
        exhaustive_evaluations=average(exhaustive),
        exhaustive_to_optimum=fmean(to_optimum) if to_optimum else None,
        optima=average(optima),
        sphere_nodes=average(tally.counts["sphere_nodes"] for tally in instances) or None,
        trace=tuple(zip(first.counts["trace_queries"], first.counts["trace_values"], strict=True)),
    )
