"""From a schedule's name to its function."""

from __future__ import annotations

from _gas_base.loading import function_in_file, names_a_file
from _gas_base.validation import lookup
from gas._search.baselines import Schedule, durr_hoyer, least_rotations, paper
from gas._search.posterior_schedule import default

SCHEDULES: dict[str, Schedule] = {
    "default": default,
    "paper": paper,
    "durr-hoyer": durr_hoyer,
    "least-rotations": least_rotations,
}


def load(name: str | Schedule) -> Schedule:
    """Return the schedule that a name or ``path/to/file.py:function`` stands for.

    A function is returned as it is.
    """
    if callable(name):
        return name
    if not isinstance(name, str) or not names_a_file(name):
        hint = "or give a generator function or file.py:name"
        return lookup("schedule", name, SCHEDULES, hint)
    return function_in_file(name, "schedule")
