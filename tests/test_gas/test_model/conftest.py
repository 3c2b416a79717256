"""A fixture that reads a model from the parts of an LP file."""

import pytest

import gas


@pytest.fixture
def read(tmp_path):
    def read_lp(objective, rows, rest="", sense="Minimize", **options):
        path = tmp_path / "model.lp"
        path.write_text("\n".join([sense, objective, "Subject To", *rows, rest, "End"]))
        return gas.read(path, **options)

    return read_lp
