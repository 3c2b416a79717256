import pytest
from matplotlib.figure import Figure

_SAVE = Figure.savefig


@pytest.fixture(autouse=True)
def saved_figures(monkeypatch):
    """The figures that commands save. Rendering is most of a command's time, so it is skipped."""
    figures = []
    monkeypatch.setattr(Figure, "savefig", lambda figure, *_, **__: figures.append(figure))
    return figures


@pytest.fixture
def rendered(saved_figures, monkeypatch):
    """Render figures to their files after all."""
    monkeypatch.setattr(Figure, "savefig", _SAVE)
