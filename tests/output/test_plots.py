"""`profile.plot()` and `analysis.plot()`, for every kind of wave."""

import numpy as np
import pytest
from drawing import clipped_texts, facets
from matplotlib.figure import Figure

from explorer import Parameters, analyze
from explorer.output.canvas import set_title
from explorer.trail.presets import PRESETS

KINDS = ["galloping", "weak-unstable", "znd", "cj"] + [
    pytest.param(name, marks=pytest.mark.slow)
    for name in ("majda", "step-unstable", "weak", "no-heat", "bump", "square")
]


def axes():
    return Figure((5, 4.4), layout="constrained").subplots()


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_is_drawn_truly(name):
    analysis = analyze(PRESETS[name].points[-1])
    profile, wave, image = analysis.profile, axes(), axes()
    assert profile.plot(wave) is wave
    assert analysis.plot(image) is image
    x, u = wave.lines[0].get_data()
    assert u == pytest.approx(profile(x)[0])
    assert u[[0, -1]] == pytest.approx([profile.u_burned, 0], abs=2e-3)
    curve = image.lines[0].get_xydata() @ [1, 1j]
    assert np.angle(curve[1:] / curve[:-1]).sum() / (2 * np.pi) == pytest.approx(analysis.winding)
    assert f": {analysis.verdict}" in image.get_title()
    for ax in wave, image:
        assert clipped_texts(ax.figure) == []
        assert facets(ax.figure) == 0


def test_the_znd_shock_is_upright():
    x, u = analyze(Parameters(wave="znd")).profile.plot(axes()).lines[0].get_data()
    assert u[abs(x) < 1e-100][[0, -1]].tolist() == pytest.approx([2, 0])


def test_with_no_image_the_reason_is_shown():
    ax = analyze(Parameters(q=0.4, E_A=0)).plot(axes())
    assert not ax.lines
    assert "edge" in ax.texts[0].get_text()
    assert "no wave exists" in ax.get_title()
    with pytest.raises(TypeError, match="matplotlib Axes"):
        analyze(Parameters()).plot("left")


@pytest.mark.filterwarnings("error")  # of a missing glyph
@pytest.mark.parametrize(
    ("phi", "shown"),
    [(r"$\frac1u\big(2\big)$", r"\$\frac1u\big(2\big)\$"), ("2\u2062〖𝑢\u200b〗", "2·(u)")],
)
def test_a_title_shows_a_pasted_formula_as_text(phi, shown):
    ax = Figure().subplots()
    set_title(ax, ["$q = 0.3$"], of=Parameters(phi=phi))
    ax.figure.draw_without_rendering()
    assert ax.get_title().endswith(f"φ = {shown}")
