"""A full-rate frame's bits as the variables of a search, and back."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import Any, Literal

import numpy as np
import sympy
from numpy.typing import ArrayLike

import afdm
import gas
from problems._detection.group_metric import Placement, metric_terms

Encoding = Literal["one-hot", "binary"]


@dataclass(frozen=True)
class GroupVariables:
    """A frame's symbol bits, then for each group a `gas.Permutation`.

    Where few permutations are codewords, a group has a `gas.Categorical` over those instead.
    """

    link: afdm.Link
    groups: afdm.Groups
    encoding: Encoding

    @cached_property
    def _codewords(self) -> list[tuple[int, ...]]:
        """A group's permutations, by label. They are the codebook of a link of one group."""
        return list(afdm.Link(self.groups.size, "bpsk", self.groups).codebook)

    @cached_property
    def _uses_permutations(self) -> bool:
        """Whether at least half of all permutations are codewords."""
        groups = self.groups
        unrestricted = groups.distinct == groups.size and groups.apart == 2
        return unrestricted and isinstance(groups.mapping, str)

    @cached_property
    def _bit_names(self) -> list[str]:
        return [f"b{bit}" for bit in range(self.link.bits_per_frame - self.link.index_bits)]

    @cached_property
    def _choices(self) -> list[Any]:
        """Each group's variable."""
        names = [f"group{group}" for group in range(self.link.subcarriers // self.groups.size)]
        if self._uses_permutations:
            size = self.groups.size
            return [gas.Permutation(name, size, encoding=self.encoding) for name in names]
        count = len(self._codewords)
        return [gas.Categorical(name, count, encoding=self.encoding) for name in names]

    def problem(self, received: ArrayLike, channel: afdm.Channel) -> gas.Problem:
        if np.ndim(received) != 1:
            raise gas.InputError(f"received must be one frame, got shape {np.shape(received)}")
        self.link.demodulate(received)  # Refuses what is not a frame of this link.
        placements = list(self._placements())
        terms = metric_terms(self.link, np.asarray(received, complex), channel, placements)
        return gas.Problem(
            gas.Polynomial(terms, size=placements[-1].indicator + 1),
            variables=[*self._bit_names, *self._choices],
            constraints=self._constraints(),
            space="feasible",
            decoder=self.bit_string,
        )

    def bit_string(self, assignment: Mapping[str, int]) -> str:
        """Return the frame's bits that an assignment stands for, as text."""
        parts = [str(assignment[name]) for name in self._bit_names]
        if self.groups.bits:
            for choice in self._choices:
                value = choice.value(assignment)
                label = self._codewords.index(value) if self._uses_permutations else value
                parts.append(f"{label:0{self.groups.bits}b}")
        return "".join(parts)

    def assignment(self, bits: np.ndarray) -> dict[str, int]:
        """Return the assignment that stands for a frame's bits."""
        symbol_bits, index_bits = np.split(bits, [len(self._bit_names)])
        assignment = dict(zip(self._bit_names, symbol_bits.tolist(), strict=True))
        place_values = 1 << np.arange(self.groups.bits)[::-1]
        labels = index_bits.reshape(len(self._choices), self.groups.bits) @ place_values
        for group, label in enumerate(labels.tolist()):
            if self._uses_permutations:
                for place, slot in enumerate(self._codewords[label]):
                    assignment[f"group{group}[{place}]"] = slot
            else:
                assignment[f"group{group}"] = label
        return assignment

    def _placements(self) -> Iterator[Placement]:
        """Say what each indicator means. The objective numbers them after the symbol bits."""
        size = self.groups.size
        # For each of one group's indicators, the (place, slot) pairs that it fixes.
        if self._uses_permutations:
            meanings = [[(place, slot)] for place in range(size) for slot in range(size)]
        else:
            meanings = [list(enumerate(codeword)) for codeword in self._codewords]
        indicator = len(self._bit_names)
        for first in range(0, self.link.subcarriers, size):
            for meaning in meanings:
                for place, slot in meaning:
                    yield Placement(first + place, first + slot, indicator)
                indicator += 1

    def _constraints(self) -> Iterator[sympy.Rel]:
        """Rule out the permutations that no bits choose. Up to a group of two, there are none."""
        if not self._uses_permutations or self.groups.size <= 2:
            return
        for permutation in self._choices:
            if self.groups.mapping == "lexicographic":
                yield self._not_after_last_codeword(permutation)
            else:
                yield self._none_of_the_unused(permutation)

    # In both constraints a permutation's last place is left out, since the others settle it.

    def _not_after_last_codeword(self, permutation: Any) -> sympy.Rel:
        size = self.groups.size
        slots = [
            sum(slot * permutation[place, slot] for slot in range(size))
            for place in range(size - 1)
        ]
        return _number(slots, base=size) <= _number(self._codewords[-1][:-1], base=size)

    def _none_of_the_unused(self, permutation: Any) -> sympy.Rel:
        unused = sorted(set(permutations(range(self.groups.size))) - set(self._codewords))
        matches = []
        for slots in unused:
            indicators = [permutation[place, slot] for place, slot in enumerate(slots[:-1])]
            matches.append(sympy.Mul(*indicators))
        return sympy.Eq(sympy.Add(*matches), 0)


def _number(digits: Sequence[Any], base: int) -> Any:
    """Read digits, most significant first. They may be symbolic."""
    return sum(digit * base**power for power, digit in enumerate(reversed(digits)))
