"""The figures command: its files, and what a reader would see in them."""

import matplotlib as mpl
import numpy as np
import pytest
from drawing import clipped_texts, crowded_ticks, facets
from matplotlib.figure import Figure
from matplotlib.image import imread

from explorer.cli import main
from explorer.output import figures
from explorer.output.canvas import STYLE
from explorer.output.figures import FIGURES

QUICK = {"bench", "evans-zero-energy"}


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=() if name in QUICK else pytest.mark.slow) for name in FIGURES],
)
def test_no_text_is_clipped_and_no_curve_is_a_polygon(name, monkeypatch):
    monkeypatch.setattr("explorer.atlas.chart._SAMPLES_A_ROUND", 6)
    with mpl.rc_context(STYLE):
        figure = FIGURES[name]()
        assert clipped_texts(figure) == crowded_ticks(figure) == []
    assert facets(figure) == 0


def test_these_faults_would_be_seen():
    ax = Figure().add_axes((0.1, 0.1, 0.8, 0.89), title="too high")
    circle = np.exp(2j * np.pi * np.arange(61) / 60)
    ax.plot(circle.real, circle.imag)
    assert clipped_texts(ax.figure) == ["too high"]
    assert facets(ax.figure) > 10
    ax.set_xticks([0, 0.01], ["left", "right"])
    assert crowded_ticks(ax.figure) == ["left"]


@pytest.mark.oldest
def test_the_figures_command(tmp_path, monkeypatch):
    few = {name: FIGURES[name] for name in ("cj-diagram", "evans-zero-energy")}
    monkeypatch.setattr(figures, "FIGURES", few)
    assert main(["figures", str(tmp_path / "new")]) == 0
    files = list((tmp_path / "new").iterdir())
    assert {path.stem for path in files} == set(few)
    assert all(path.read_bytes().startswith(b"%PDF") for path in files)
    del few["cj-diagram"]
    assert main(["figures", str(tmp_path), "--format", "png"]) == 0
    pixels = imread(tmp_path / "evans-zero-energy.png")
    assert pixels[[0, -1]].min() == pixels[:, [0, -1]].min() == 1 > pixels.min()


def test_the_cj_line_touches_the_flux():
    flux, through, tangent = (
        line.get_ydata() for line in FIGURES["cj-diagram"]().axes[0].lines[:3]
    )
    assert (flux - tangent).min() == pytest.approx(0, abs=1e-4)
    assert np.count_nonzero(np.diff(np.sign(flux - through))) == 2
