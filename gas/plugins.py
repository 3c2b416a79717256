"""Plugins: functions with typed keyword parameters that return a ``gas.Problem``."""

from gas._plugins.conformance import check
from gas._plugins.loading import build, load, names

__all__ = ["build", "check", "load", "names"]
