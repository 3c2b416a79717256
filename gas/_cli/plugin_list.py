"""``gas list``."""

from __future__ import annotations

import argparse
from typing import Any

from _gas_base.errors import InputError
from _gas_base.streams import stdout_to_stderr
from _gas_commands import flags
from _gas_commands.console import to_json
from gas._plugins import loading


def run(options: argparse.Namespace) -> int:
    rows: list[dict[str, Any]] = []
    for name in loading.names():
        try:
            with stdout_to_stderr():
                rows.append(
                    {"name": name, "summary": flags.summary(loading.load(name)), "error": None}
                )
        except InputError as error:
            rows.append({"name": name, "summary": None, "error": str(error)})
    if options.json:
        print(to_json(rows))
        return 0
    width = max((len(row["name"]) for row in rows), default=0) + 2
    for row in rows:
        print(row["name"].ljust(width) + (row["error"] or row["summary"]))
    return 0
