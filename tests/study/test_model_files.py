"""A flux and a model through links, tables, trails, studies, exports and the command line."""

import csv
import io
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from explorer import Parameters, Trail, analyze
from explorer.cli import main
from explorer.output.exports import as_python, contour_csv, profile_csv
from explorer.output.maps.csv_text import branches_csv
from explorer.study import StudyError, grid, read_results, run_study
from explorer.table import TableError
from explorer.trail.links import Link, from_query, to_query

pytestmark = pytest.mark.filterwarnings("ignore::explorer.study.StudyWarning")

SAMPLES = Path(__file__).parents[1] / "samples"
FLUXES = None, "u^3/3", "-ln(2 - u)", r"\frac{1}{2}\,u^2+u^3"
# Those of the samples of version 4.
POINTS = list(grid(q=0.1, flux=FLUXES, model=["majda", "larrouturou", "rosales-majda"]))


def run(points, out):
    with ThreadPoolExecutor(1) as executor:
        return run_study(points, out, executor=executor, progress=False)


def cells(text):
    return {(row["flux"], row["model"]) for row in csv.DictReader(io.StringIO(text))}


def gases(text):
    return [(x.parameters.flux, x.parameters.model) for x in Trail.from_bytes(text.encode())]


def test_links():
    assert [from_query(to_query(Link(p))).parameters for p in POINTS] == POINTS
    typed = from_query("flux=u^2/4+u^4/8&model=Rosales–Majda").parameters
    assert (typed.flux, typed.model) == ("u^2/4+u^4/8", "rosales-majda")
    back = Link(Parameters(0.4, 40, 2e10), preset="cubic-galloping")
    assert from_query(to_query(back)) == back
    with pytest.raises(ValueError, match="model = 'euler' is unknown"):
        from_query("model=euler")


def test_trails():
    trail = Trail(POINTS)
    assert ("'-ln(2 - u)", "majda") in cells(trail.to_csv())
    for name, text in ("trail-v4.csv", trail.to_csv()), ("trail-v4.json", trail.to_json()):
        assert Trail.load(SAMPLES / name) == Trail.from_bytes(text.encode()) == trail
    typed = json.loads(trail.to_json()) | {"points": [{"flux": "", "model": None}]}
    assert gases(json.dumps(typed)) == [(None, "majda")]


@pytest.mark.parametrize(
    "text",
    [
        "q,flux,model\n0.1,u^2 + u^3,larrouturou\n0.2,,\n",
        "q;f(u);Model\n0,1;u^2 + u^3;Larrouturou\n0,2;NA;Majda\n",
        "q phi flux model\n0.1 NaN u^2 + u^3 larrouturou\n0.2 1 + u NaN NaN\n",
        "Model 2\nmodel, Majda\n\nq,flux,model\n0.1,u^2 + u^3,larrouturou\n0.1,,\n",
    ],
)
def test_typed_tables(text):
    assert gases(text) == [("u^2 + u^3", "larrouturou"), (None, "majda")]


def test_a_model_or_a_flux_may_be_a_tables_only_value():
    assert gases("Three models\nmodel\nmajda\nRosales Majda\n")[1] == (None, "rosales-majda")
    assert gases("flux\nu^3/3\n") == [("u^3/3", "majda")]
    assert gases("D,model\n,rosales-majda\n") == [(None, "rosales-majda")]


@pytest.mark.parametrize(
    ("text", "row", "column", "cause"),
    [
        ("q,flux\n0.1,u^3\n0.1,-u^2", 3, "flux", "not convex"),
        ("q,f(u)\n0.1,x^2", 2, "f(u)", "character 1"),
        ("q,Model\n0.1,euler", 2, "Model", "unknown"),
        ("flux\nu^1.5", 2, "q", "default"),
        ("model,larrouturou\nq,k\n0.1,1", 1, "model", "above the header"),
        ("flux,u^3/3\nq,k\n0.1,1", 1, "flux", "above the header"),
        ("q phi flux\n0.1 1 + u u^2", 2, "4", "quotation marks"),
    ],
)
def test_errors_name_the_cell(text, row, column, cause):
    with pytest.raises(TableError, match=cause) as caught:
        gases(text)
    assert (caught.value.row, caught.value.column) == (row, column)


def test_a_study_holds_them_and_resumes(tmp_path):
    sample = (SAMPLES / "study-v4.csv").read_bytes()
    (out := tmp_path / "out.csv").write_bytes(sample[:-7])
    assert run(POINTS, out).resumed == len(POINTS) - 1
    assert [(r.parameters, r.verdict) for r in read_results(out)] == [
        (p, r.verdict) for p, r in zip(POINTS, read_results(sample), strict=True)
    ]
    for cut in range(1, 45):
        assert len(read_results(sample[:-cut])) == len(POINTS) - (cut > 1)
    for other in Parameters(0.1, flux="u^3/3"), Parameters(0.1, model="larrouturou"):
        with pytest.raises(StudyError, match="different study"):
            run([other, *POINTS[1:]], out)
    out.write_bytes(sample.replace(b'"u^3/3",larrouturou', b'"u^3/3",majda'))
    with pytest.raises(StudyError, match="row 6"):
        run(POINTS, out)


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n"])
def test_an_unfinished_study_of_version_3_resumes(tmp_path, line_end):
    points = list(grid(q=[0.1, 0.5], wave=["strong", "znd"], phi=[None, r"1+\,u"]))
    before = (SAMPLES / "study-v3-unfinished.csv").read_bytes()
    (out := tmp_path / "out.csv").write_bytes(before.replace(b"\n", line_end))
    assert run(points, out).resumed == 6
    results = read_results(out)
    assert ([r.parameters for r in results], results[:6]) == (points, read_results(before))
    assert run(points, out).resumed == len(points)


def test_exports_and_the_command_line(capsys):
    p, expected = POINTS[7], {("'-ln(2 - u)", "larrouturou")}
    analysis = analyze(p)
    for name, export in ("profile", profile_csv), ("contour", contour_csv):
        then, now = (SAMPLES / f"{name}-v4.csv").read_text(), export(analysis)
        assert now.startswith(then.splitlines()[0])
        assert cells(then) == cells(now) == expected
    assert cells(branches_csv([p], [np.array([1j])])) == expected
    flags = "--flux", p.flux, "--model", "Larrouturou", "--q", "0.1"
    assert main(["analyze", *flags, "--json"]) == 0
    then = json.loads((SAMPLES / "analysis-v4.json").read_text())
    now = json.loads(capsys.readouterr().out)
    assert (Parameters(**now["parameters"]), now["verdict"]) == (p, then["verdict"])
    assert now["parameters"] == then["parameters"]
    exec(as_python(p, None), names := {})
    assert names["p"] == p
    assert main(["analyze", "--flux", "-u^2"]) == 2
    assert "not convex at u = 0" in capsys.readouterr().err
