"""A kind of block with only the required methods gets right answers, or a clear error."""

import itertools
from dataclasses import dataclass

import pytest

from gas._circuits.start.state import scratch_needed, start_gates, superposition
from gas._enumeration.tabulation import ranking_of
from gas._model.bits.constraints import Constraint
from gas._model.starts.blocks.group import Group
from gas._model.starts.interface import Block
from gas._model.starts.plan import Plan, Proposal
from gas._model.starts.space import Space


@dataclass(frozen=True)
class AllEqual(Block):
    members: tuple[int, ...]
    count: int = 2
    price: int = 1

    def contains(self, bits):
        return len({bits[bit] for bit in self.members}) == 1

    def sample(self, rng):
        return list(self.members) if rng.integers(2) else []

    def __str__(self):
        return "equal bits"


def test_a_kind_without_its_own_paths_is_enumerated_beside_other_blocks():
    ranking = ranking_of(Space(6, (AllEqual((4, 0, 2)), Group((1, 5), 1))))
    strings = [tuple(ranking.bits(rank)) for rank in range(ranking.candidates)]
    expected = [
        bits
        for bits in itertools.product((0, 1), repeat=6)
        if bits[0] == bits[2] == bits[4] and bits[1] + bits[5] == 1
    ]
    assert sorted(strings) == expected


def test_a_wide_block_without_its_own_paths_says_what_is_missing():
    with pytest.raises(NotImplementedError, match="AllEqual needs its own add_paths"):
        ranking_of(Space(40, (AllEqual(tuple(range(40))),)))


def test_a_wrong_count_is_caught_before_anything_is_enumerated():
    with pytest.raises(RuntimeError, match="count is 3, but the block has 2 paths"):
        ranking_of(Space(2, (AllEqual((0, 1), count=3),)))


@pytest.mark.parametrize("build", [start_gates, scratch_needed, lambda s: superposition(s, [])])
def test_a_kind_without_gates_names_the_table_that_lacks_it(build):
    with pytest.raises(NotImplementedError, match="AllEqual; add it to PREPARATIONS"):
        build(Space(2, (AllEqual((0, 1)),)))


def test_a_block_may_overlap_only_those_that_it_replaces():
    group = Group((0, 1), 1)
    plan = Plan(4, objectives=[], constraints=[], duplicates=[], declared=[Proposal(group, [])])
    assert plan.fits(Proposal(AllEqual((2, 3)), []))
    assert not plan.fits(Proposal(AllEqual((1, 2)), []))
    assert plan.fits(Proposal(AllEqual((0, 1, 2)), [], replaces=[group]))
    assert not plan.fits(Proposal(AllEqual((1, 2)), [], replaces=[group]))


def test_blocks_can_be_taken_during_a_loop_over_the_remaining_constraints():
    equal = {pair: Constraint({pair[:1]: 1, pair[1:]: -1}, True) for pair in [(0, 1), (2, 3)]}
    plan = Plan(4, objectives=[], constraints=list(equal.values()), duplicates=[], declared=[])
    for pair, constraint in zip(equal, plan.remaining, strict=True):
        plan.take(Proposal(AllEqual(pair), [constraint]))
    assert plan.remaining == ()
