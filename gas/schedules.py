"""Schedules, which choose each circuit's number of Grover rotations.

A schedule is a generator function of the number of candidates. It yields a rotation count, or a
range to draw one from, and is sent whether that measurement improved on the threshold.
"""

from gas._search.baselines import durr_hoyer, least_rotations, paper
from gas._search.posterior_schedule import default
from gas._search.schedules import load

__all__ = ["default", "durr_hoyer", "least_rotations", "load", "paper"]
