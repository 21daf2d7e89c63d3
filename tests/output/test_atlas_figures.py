"""Maps on paper, and the command that draws the atlas."""

import csv
import io
from pathlib import Path

import numpy as np
import pytest
from drawing import clipped_texts
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline

from explorer import Parameters, analyze, stability_map
from explorer.atlas.geometry import chain, hatching, one_path
from explorer.cli import main
from explorer.output.maps import atlas_figures, gases

SAMPLES = Path(__file__).parents[1] / "samples"


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture(scope="module")
def step():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("explorer.atlas.chart._SAMPLES_A_ROUND", 6)
        return stability_map(atlas_figures.STEP, ("q", 0.05, 0.15), ("k", 2, 20), cells=2)


def test_a_map_draws_itself_with_a_legend_and_a_colour_bar(step):
    figure = Figure(layout="constrained")
    ax = figure.subplots()
    assert step.plot(ax, shade="frequency") is ax
    names = [text.get_text() for text in ax.get_legend().get_texts()]
    assert names == [
        *("stable", "unstable", "no wave"),
        *("real eigenvalues", "neutral", "edge of existence"),
    ]
    assert "frequency" in figure.axes[1].get_ylabel() and not clipped_texts(figure)
    with pytest.raises(ValueError, match="choose 'growth' or 'frequency'"):
        step.plot(ax, shade="red")


def test_the_edge_runs_on_where_the_neutral_curve_meets_it(step):
    (edge,) = step.regions.edges
    assert sorted(edge[[0, -1]].imag) == [0, 1]


def test_the_data_keeps_its_format(step):
    first, second, stored = (table((SAMPLES / f"map-v{n}.csv").read_text()) for n in (1, 2, 3))
    fresh = table(step.to_csv())
    assert list(second[0]) == [*first[0], "k_follows", "phi"]
    assert list(fresh[0]) == list(stored[0]) == [*second[0], "flux", "model"]
    assert {row["k_follows"] for row in fresh} == {""}
    assert {(row["record"], row["map_version"]) for row in fresh} == {
        (row["record"], row["map_version"]) for row in stored
    }


def covers(path, at):
    return Outline(np.column_stack([path.real, path.imag])).contains_point((at.real, at.imag))


def test_real_eigenvalues_are_hatched_and_given_no_frequency(step):
    real, swinging = one_path(chain(step.regions.real)), step.regions.bands("frequency")[1][0]
    for q, is_real in (0.07, False), (0.09, True):
        p = Parameters(q=q, E_A=0, k=18, D=0)
        at = step.plane.place(p)
        assert (analyze(p).eigenvalues[0].imag == 0) == is_real
        assert (covers(real, at), covers(swinging, at)) == (is_real, not is_real)


@pytest.mark.slow
def test_the_middle_of_the_window_is_hatched_up_to_its_rim(monkeypatch):
    monkeypatch.setattr("explorer.atlas.chart._SAMPLES_A_ROUND", 6)
    chart = stability_map(Parameters(q=0.499), ("E_A", 40, 52), ("k", 1e9, 1e17), cells=3)
    regions, real = chart.regions, one_path(chain(chart.regions.real))
    growing, swinging = (regions.bands(quantity)[1][0] for quantity in ("growth", "frequency"))
    for E_A, k, is_real in [
        *((49.9, 1e14, True), (44, 3e10, True), (44, 3e12, True)),
        *((44, 3e13, False), (49.9, 3e15, False), (49.9, 9e10, False)),
    ]:
        p = Parameters(q=0.499, E_A=E_A, k=k)
        at = chart.plane.place(p)
        assert (analyze(p).eigenvalues[0].imag == 0) == is_real
        assert covers(growing, at)
        assert (covers(real, at), covers(swinging, at)) == (is_real, not is_real)
    strokes = hatching(regions.real, 0.03)
    assert len(strokes) > 5 and all(covers(real, stroke.mean()) for stroke in strokes)


def test_a_saved_map_says_when_k_follows_the_activation_energy():
    chart = stability_map(Parameters(), ("E_A", 0, 2), ("q", 0.1, 0.2), scale_k=True, cells=1)
    assert {row["k_follows"] for row in table(chart.to_csv())} == {"exp(E_A/2)"}
    empty, used = Figure().subplots(2)
    used.plot(1, 0.15)
    assert r"k = \exp(E_A/2)" in chart.plot(empty).get_title()
    assert "k = 1" not in empty.get_title()
    assert r"k = \exp(E_A/2)" in chart.plot(used).get_legend().get_title().get_text()


@pytest.mark.slow
def test_the_command_writes_each_figure_with_its_data(tmp_path, monkeypatch, capsys):
    panels = atlas_figures.FIGURES["window"][1], atlas_figures.FIGURES["step"][1]
    monkeypatch.setattr(atlas_figures, "FIGURES", {"paths": panels})
    assert main(["atlas", str(tmp_path / "new"), "--format", "png"]) == 0
    paths = [Path(line) for line in capsys.readouterr().out.splitlines()]
    assert [path.name for path in paths] == ["paths.png", "paths-a.csv", "paths-b.csv"]
    for path, index in (paths[1], 30), (paths[2], 110):
        row = table(path.read_text())[index]
        p = Parameters(*(float(row[name]) for name in ("q", "E_A", "k", "D")))
        stored = complex(float(row["growth_rate"]), float(row["frequency"]))
        assert stored == pytest.approx(analyze(p).eigenvalues[0], rel=1e-4)


@pytest.mark.slow
def test_each_gas_has_a_window_whose_tip_lies_between_a_stable_and_an_unstable_wave():
    ax = Figure().subplots()
    rows = table(gases.draw_gases(False, ax))
    assert len(ax.get_legend().get_texts()) == 5
    for flux, model, documented in [
        ("", "majda", 22.90),
        ("", "larrouturou", 26.00),
        ("", "rosales-majda", 35.15),
        ("u^3/3", "majda", 17.82),
        ("exp(u - 1)", "majda", 24.19),
    ]:
        own = [row for row in rows if (row["flux"], row["model"]) == (flux, model)]
        tip = min((row for row in own if float(row["k"]) < 1e10), key=lambda row: float(row["E_A"]))
        q, least, k = (float(tip[name]) for name in ("q", "E_A", "k"))
        assert least == pytest.approx(documented, abs=0.02)
        gas = {"flux": flux or None, "model": model}
        beside = [analyze(Parameters(q, least + step, k, **gas)) for step in (-0.1, 0.1)]
        assert [result.verdict for result in beside] == ["stable", "unstable"]
