"""Plugins: functions with typed keyword parameters that return a ``gas.Problem``."""

from gas._plugins.conformance import check
from gas._plugins.loading import load, names

__all__ = ["check", "load", "names"]
