"""What this machine and this install have to offer."""

from __future__ import annotations

import os
import shlex

# The extras that are not named after the package that they install.
_PACKAGES = {"dask": "distributed", "ibm": "qiskit-ibm-runtime", "qdk": "qdk[qre]"}


def core_count() -> int:
    """Count the cores that this process may use, unless OMP_NUM_THREADS says otherwise."""
    asked = os.environ.get("OMP_NUM_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    if hasattr(os, "sched_getaffinity"):  # Linux has it.
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def missing_extra(feature: str, extra: str) -> ModuleNotFoundError:
    """Return the error for a feature whose optional dependency is not installed."""
    package = _PACKAGES.get(extra, extra)
    return ModuleNotFoundError(
        f"{feature} needs the {extra} extra: run pip install {shlex.quote(package)}, or "
        f'pip install ".[{extra}]" in a clone of gas-toolkit',
        name=package.partition("[")[0],
    )
