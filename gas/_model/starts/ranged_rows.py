"""Linear constraints as two-sided rows, and the permutations that they state."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gas._model.bits.constraints import Constraint
from gas._model.starts.blocks import Permutation
from gas._model.starts.blocks.diagram import Row


class Rule(NamedTuple):
    row: Row
    sources: tuple[Constraint, ...]
    """The constraints that together say the same."""


def constraints_of(row: Row) -> list[Constraint]:
    """Return an equality row as a constraint."""
    terms: dict[tuple[int, ...], int] = {(bit,): weight for bit, weight in row.weights.items()}
    return [Constraint({**terms, (): -row.low}, equality=True)] if terms else []


def _row(constraint: Constraint, without: set[int]) -> Row | None:
    if any(len(monomial) > 1 for monomial in constraint.terms):
        return None
    weights = {m[0]: c for m, c in sorted(constraint.terms.items()) if m and m[0] not in without}
    if not weights:
        return None
    centre = -constraint.terms.get((), 0)
    low = sum(w for w in weights.values() if w < 0)
    high = min(centre + constraint.margin, sum(w for w in weights.values() if w > 0))
    if constraint.equality:
        low = max(low, centre - constraint.margin)
    if next(iter(weights.values())) > 0:
        return Row(weights, low, high)
    return Row({bit: -weight for bit, weight in weights.items()}, -high, -low)


def linear_rules(constraints: Iterable[Constraint]) -> tuple[Rule, list[Rule]]:
    """Return the rule of the bits that must be zero, and the other rules without those bits."""
    rows = {c: row for c in constraints if (row := _row(c, set())) is not None}
    zeroing = [c for c, r in rows.items() if r.low == r.high == 0 and min(r.weights.values()) > 0]
    zeros = {bit for constraint in zeroing for bit in rows[constraint].weights}
    merged: dict[tuple[tuple[int, int], ...], Rule] = {}
    for constraint, whole in rows.items():
        if (row := _row(constraint, zeros) if zeros else whole) is not None:
            other, sources = merged.get(key := tuple(row.weights.items()), (row, ()))
            row = Row(row.weights, max(row.low, other.low), min(row.high, other.high))
            merged[key] = Rule(row, (*sources, constraint))
    return Rule(Row(dict.fromkeys(zeros, 1), 0, 0), tuple(zeroing)), list(merged.values())


def permutations_in(rules: list[Rule]) -> Iterator[tuple[Permutation, list[Constraint]]]:
    """Yield each n × n block of bits whose rows sum to 1, and whose columns to at most 1."""
    lines = [r for r in rules if set(r.row.weights.values()) == {1} and r.row.high == 1]
    exact = [line for line in lines if line.row.low == 1 and len(line.row.weights) > 1]
    sizes = {len(line.row.weights) for line in exact}
    through: dict[tuple[int, int], list[Rule]] = defaultdict(list)
    for line in sorted(lines, key=lambda line: -line.row.low):
        for bit in line.row.weights if len(line.row.weights) in sizes else ():
            through[bit, len(line.row.weights)].append(line)
    taken: set[int] = set()

    def crossing(line: Rule) -> list[Rule]:
        """Find disjoint lines of the same length, one through each of this one's bits."""
        found: list[Rule] = []
        used: set[int] = set()
        for bit in line.row.weights:
            for other in through[bit, len(line.row.weights)]:
                if other is line:  # Comparing it with itself at each bit takes quadratic time.
                    continue
                bits = other.row.weights.keys()
                if len(bits & line.row.weights.keys()) == 1 and used.isdisjoint(bits):
                    found.append(other)
                    used.update(bits)
                    break
            else:
                return []
        return found

    for first in exact:
        columns = crossing(first) if taken.isdisjoint(first.row.weights) else []
        column_of = {bit: j for j, column in enumerate(columns) for bit in column.row.weights}
        rows = crossing(columns[0]) if columns and taken.isdisjoint(column_of) else []
        if rows and all(
            row.row.low == 1
            and len({column_of.get(b) for b in row.row.weights} - {None}) == len(rows)
            for row in rows
        ):
            grid = (tuple(sorted(row.row.weights, key=column_of.__getitem__)) for row in rows)
            taken.update(column_of)
            yield Permutation(tuple(grid)), [c for line in rows + columns for c in line.sources]
