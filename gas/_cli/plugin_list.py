"""``gas list``."""

from __future__ import annotations

import argparse
from typing import NamedTuple

from _gas_base.errors import InputError
from _gas_base.streams import stdout_to_stderr
from _gas_commands import plugin_flags
from _gas_commands.console import to_json
from gas._plugins import loading


class _Row(NamedTuple):
    name: str
    summary: str | None
    error: str | None


def run(options: argparse.Namespace) -> int:
    rows = [_row_of(name) for name in loading.names()]
    if options.json:
        print(to_json(rows))
        return 0
    width = max((len(row.name) for row in rows), default=0)
    for row in rows:
        print(f"{row.name:{width}}  {row.error or row.summary}")
    return 0


def _row_of(name: str) -> _Row:
    """A broken plugin is listed with its error, so that it hides none of the others."""
    try:
        with stdout_to_stderr():
            function = loading.load(name)
    except InputError as error:
        return _Row(name, summary=None, error=str(error))
    return _Row(name, summary=plugin_flags.summary(function), error=None)
