import os

import pytest

# Tests run side by side, so each keeps to one thread unless it asks for more.
os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")
os.environ["QDK_PYTHON_TELEMETRY"] = "none"


@pytest.fixture
def write(tmp_path):
    def write_file(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder."""
    from commands import in_process

    monkeypatch.chdir(tmp_path)
    return lambda *words: in_process(capsys, *words)
