"""Maps on paper, and the command that draws the atlas."""

import csv
import io
from pathlib import Path

import pytest
from drawing import clipped_texts
from matplotlib.figure import Figure

from explorer import Parameters, analyze, stability_map
from explorer.cli import main
from explorer.output.maps import atlas_figures

SAMPLE = Path(__file__).parents[1] / "samples" / "map-v1.csv"


def table(text):
    return list(csv.DictReader(io.StringIO(text)))


@pytest.fixture(scope="module")
def step():
    return stability_map(atlas_figures.STEP, ("q", 0.05, 0.15), ("k", 2, 20), cells=4)


def test_a_map_draws_itself_with_a_legend_and_a_colour_bar(step):
    figure = Figure(layout="constrained")
    ax = figure.subplots()
    assert step.plot(ax, shade="frequency") is ax
    names = [text.get_text() for text in ax.get_legend().get_texts()]
    assert names == ["stable", "unstable", "no wave", "neutral", "edge of existence"]
    assert "frequency" in figure.axes[1].get_ylabel() and not clipped_texts(figure)
    with pytest.raises(ValueError, match="choose 'growth' or 'frequency'"):
        step.plot(ax, shade="red")


def test_the_edge_runs_on_where_the_neutral_curve_meets_it(step):
    (edge,) = step.regions.edges
    assert sorted(edge[[0, -1]].imag) == [0, 1]


def test_the_data_keeps_its_format(step):
    stored, fresh = table(SAMPLE.read_text()), table(step.to_csv())
    assert list(fresh[0]) == list(stored[0])
    assert {(row["record"], row["map_version"]) for row in fresh} == {
        (row["record"], row["map_version"]) for row in stored
    }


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
