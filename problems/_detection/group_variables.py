"""A full-rate frame's bits as the variables of a search, and back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations, product
from typing import Any, Literal

import numpy as np
import sympy
from numpy.typing import ArrayLike

import afdm
import gas
from problems._detection.group_metric import Option, metric_terms

Encoding = Literal["one-hot", "binary"]


@dataclass(frozen=True)
class Variables:
    """A frame's symbol bits, then for each group its permutation.

    Where few permutations are codewords, a group has a categorical over those instead.
    """

    link: afdm.Link
    groups: afdm.Groups
    encoding: Encoding

    @cached_property
    def rows(self) -> list[tuple[int, ...]]:
        """A group's permutations, by label."""
        return list(afdm.Link(self.groups.size, "bpsk", self.groups).codebook)

    @cached_property
    def permuted(self) -> bool:
        groups = self.groups
        whole = groups.distinct == groups.size and groups.apart == 2
        return whole and isinstance(groups.mapping, str)

    @cached_property
    def names(self) -> list[str]:
        return [f"b{bit}" for bit in range(self.link.bits_per_frame - self.link.index_bits)]

    @cached_property
    def choices(self) -> list[Any]:
        kind = gas.Permutation if self.permuted else gas.Categorical
        size = self.groups.size if self.permuted else len(self.rows)
        count = self.link.subcarriers // self.groups.size
        return [kind(f"group{group}", size, encoding=self.encoding) for group in range(count)]

    def options(self) -> Iterator[Option]:
        size = self.groups.size
        pairs = list(product(range(size), repeat=2))
        meanings = [[pair] for pair in pairs]
        if not self.permuted:
            meanings = [list(enumerate(row)) for row in self.rows]
        every = product(range(0, self.link.subcarriers, size), meanings)
        for indicator, (first, meaning) in enumerate(every, start=len(self.names)):
            yield from (Option(first + place, first + slot, indicator) for place, slot in meaning)

    def constraints(self) -> Iterator[sympy.Rel]:
        """Rule out the permutations that no bits choose."""
        size = self.groups.size
        if not self.permuted or size <= 2:
            return
        for order in self.choices:
            if self.groups.mapping == "lexicographic":
                digits = [sum(v * order[i, v] for v in range(size)) for i in range(size - 1)]
                number, last = (
                    sum(digit * size**power for power, digit in enumerate(reversed(each)))
                    for each in (digits, self.rows[-1][:-1])
                )
                yield number <= last
            else:
                unused = sorted(set(permutations(range(size))) - set(self.rows))
                held = (sympy.Mul(*(order[pair] for pair in enumerate(p[:-1]))) for p in unused)
                yield sympy.Eq(sympy.Add(*held), 0)

    def bit_string(self, assignment: Mapping[str, int]) -> str:
        values = [choice.value(assignment) for choice in self.choices]
        labels, width = map(self.rows.index, values) if self.permuted else values, self.groups.bits
        index = (f"{label:0{width}b}"[:width] for label in labels)
        return "".join([*(str(assignment[name]) for name in self.names), *index])

    def assignment(self, bits: np.ndarray) -> dict[str, int]:
        found = dict(zip(self.names, bits.tolist(), strict=False))
        index = bits[len(self.names) :].reshape(len(self.choices), self.groups.bits)
        for group, label in enumerate(index @ (1 << np.arange(self.groups.bits)[::-1])):
            if self.permuted:
                found |= {f"group{group}[{i}]": slot for i, slot in enumerate(self.rows[label])}
            else:
                found[f"group{group}"] = int(label)
        return found

    def problem(self, received: ArrayLike, channel: afdm.Channel) -> gas.Problem:
        if np.ndim(received) != 1:
            raise gas.InputError(f"received must be one frame, got shape {np.shape(received)}")
        self.link.demodulate(received)  # Refuses what is not a frame of this link.
        samples = np.asarray(received, complex)
        options = list(self.options())
        terms = metric_terms(self.link, samples, channel, options)
        return gas.Problem(
            gas.Polynomial(terms, size=options[-1].indicator + 1),
            variables=[*self.names, *self.choices],
            constraints=self.constraints(),
            space="feasible",
            decoder=self.bit_string,
        )
