"""Independently computed values and public instances, from the folder beside the checkout."""

import json
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
FIXTURES = ROOT / "tests" / "fixtures"
SHARED = ROOT.parent / "shared"
_ABSENT = pytest.mark.skip(reason="../shared, which holds the reference data, is absent")


def cases(name):
    """Return a reference file's cases as test parameters, or one that skips."""
    path = SHARED / name
    if not path.exists():
        return [pytest.param(None, marks=_ABSENT)]
    return json.loads(path.read_text())["cases"]
