"""A formula through links, tables, trails, studies, exports and the command line."""

import csv
import io
import json
import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlencode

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
# Each formula, and its cell.
CELLS = {
    "exp(-E_A/u)": "exp(-E_A/u)",
    None: "",
    "-u + 3": "'-u + 3",
    "1/2": "'1/2",
    "+2.0": "'+2.0",
    "2 u": "2 u",
    "π − u²/2": "π − u²/2",
}
POINTS = list(grid(q=0.1, phi=CELLS))  # those of the samples of version 3


def run(points, out):
    with ThreadPoolExecutor(1) as executor:
        return run_study(points, out, executor=executor, progress=False)


def cells(text):
    return [row["phi"] for row in csv.DictReader(io.StringIO(text))]


def formulas(text):
    return [point.parameters.phi for point in Trail.from_bytes(text.encode())]


@pytest.mark.parametrize("p", POINTS)
def test_a_link_holds_the_formula(p):
    assert from_query(to_query(Link(p))) == Link(p)


def test_a_plus_sign_in_a_link():
    assert from_query("phi=").parameters.phi is None
    assert from_query("phi=exp(u)+1").parameters.phi == "exp(u)+1"
    for phi in "1 + u", "2 exp(u)", "3 - u":
        assert from_query(urlencode({"phi": phi})).parameters.phi == phi
    with pytest.raises(ValueError, match=r"ambiguous.*%2B"):
        from_query("phi=2+u")


def test_a_trail_holds_the_formula():
    trail = Trail(POINTS)
    assert cells(trail.to_csv()) == list(CELLS.values())
    for name, text in ("trail-v3.csv", trail.to_csv()), ("trail-v3.json", trail.to_json()):
        assert Trail.load(SAMPLES / name) == Trail.from_bytes(text.encode()) == trail
    typed = json.loads(trail.to_json()) | {"points": [{"phi": None}, {"phi": ""}, {"φ": "u"}]}
    assert formulas(json.dumps(typed)) == [None, None, "u"]


@pytest.mark.parametrize(
    "text",
    [
        "q,phi\n0.1,1 + u\n0.2,\n",
        "q;φ(u)\n0,1;1 + u\n0,2;NA\n",
        "Ignition function\tq\n'1 + u\t0.1\nNone\t0.2\n",
        "q ignition function\n0.1 1 + u\n0.2 NaN\n",
        "  phi   q\n1 + u 0.1\n None 0.2\n",
        "     phi    q\n0  1 + u  0.1\n1   None  0.2\n",
        "phi\n1 + u\nNA\n",
        "Ignition function\n\nphi,note\n1 + u,the first\n,the paper's\n",
        "E_A,phi\n,1 + u\n2,\n",
    ],
)
def test_typed_tables(text):
    assert formulas(text) == ["1 + u", None]


@pytest.mark.parametrize(
    ("text", "row", "column", "cause"),
    [
        ("q,φ\n0.1,u\n0.1,exp(x)", 3, "φ", "character 5"),
        ("q,φ\n0.1,1-u", 2, "φ", "finite and positive"),
        ("q;phi\n0,1;0,5u", 2, "phi", "decimal with a point"),
        ("q,phi\n0.1,#NAME?", 2, "phi", "apostrophe"),
        ("q,phi\n0.1,1/2/2026", 2, "phi", "date"),
        ("q phi note\n0.1 1 + u linear", 2, "phi", "quotation marks"),
        ("E_A,phi\n,u^E_A", 2, "E_A", "empty"),
        ("phi,exp(u)\nq,k\n0.1,1", 1, "phi", "above the header"),
    ],
)
def test_errors_name_the_cell(text, row, column, cause):
    with pytest.raises(TableError, match=cause) as caught:
        formulas(text)
    assert (caught.value.row, caught.value.column) == (row, column)


def test_a_grid_skips_a_formula_only_where_it_is_not_positive():
    assert [p.E_A for p in grid(phi="E_A - u", E_A=[1, 3], skip_invalid=True)] == [3]
    for phi in "exp(x)", "", 2:
        with pytest.raises(ValueError, match="phi"):
            grid(phi=[phi], skip_invalid=True)


def test_a_study_holds_the_formula_and_resumes(tmp_path):
    sample = (SAMPLES / "study-v3.csv").read_bytes()
    (out := tmp_path / "out.csv").write_bytes(sample[:-4])  # "π − u²" would be a formula too
    assert run(POINTS, out).resumed == len(POINTS) - 1
    assert cells(out.read_text(encoding="utf-8")) == list(CELLS.values())
    assert [(r.parameters, r.verdict) for r in read_results(out)] == [
        (p, r.verdict) for p, r in zip(POINTS, read_results(sample), strict=True)
    ]
    for cut in range(1, 20):
        assert len(read_results(sample[:-cut])) == len(POINTS) - (cut > 1)
    with pytest.raises(StudyError, match="different study"):
        run([*POINTS[:-1], Parameters(q=0.1, phi="u")], out)
    out.write_bytes(sample.replace(b"2 u", b"3 u"))
    with pytest.raises(StudyError, match="row 7"):
        run(POINTS, out)


@pytest.mark.parametrize(("line_end", "torn"), [(b"\n", b""), (b"\r\n", b"0.5,1.0,1.")])
def test_an_unfinished_study_of_version_2_resumes(tmp_path, line_end, torn):
    points = list(grid(u_off=[4, math.inf], wave=["strong", "znd"], q=[0.2, 0.5]))
    before = (SAMPLES / "study-v2-unfinished.csv").read_bytes()
    (out := tmp_path / "out.csv").write_bytes(before.replace(b"\n", line_end) + torn)
    assert run(points, out).resumed == 3
    results = read_results(out)
    assert ([r.parameters for r in results], results[:3]) == (points, read_results(before))
    assert run(points, out).resumed == len(points)


def test_exports_and_the_command_line(capsys):
    p = Parameters(q=0.1, phi="-u+3")
    analysis = analyze(p)
    for name, export in ("profile", profile_csv), ("contour", contour_csv):
        then, now = (SAMPLES / f"{name}-v3.csv").read_text(), export(analysis)
        assert now.startswith(then.splitlines()[0])
        assert set(cells(then)) == set(cells(now)) == {"'-u+3"}
    assert cells(branches_csv([p], [np.array([1j])])) == ["'-u+3"]
    assert main(["analyze", "--phi", "-u+3", "--q", "0.1", "--json"]) == 0
    then = json.loads((SAMPLES / "analysis-v3.json").read_text())
    now = json.loads(capsys.readouterr().out)
    assert (Parameters(**now["parameters"]), now["verdict"]) == (p, then["verdict"])
    assert now["parameters"] == then["parameters"]
    exec(as_python(p, None), names := {})
    assert names["p"] == p
    assert main(["analyze", "--phi", "exp(x)"]) == 2
    assert "'x' is unknown" in capsys.readouterr().err


PASTED = [r"$\frac{1}{2}\, u_{ig}\;+\,e^{-u}$", "\ufeff2\u2062𝑢\u200b", "@(u) 1./u;", "〖e〗⁻²ᵘ"]


def test_pasted_formulas_survive_links_trails_studies_and_exports(tmp_path):
    points = list(grid(q=0.05, phi=PASTED))
    assert [from_query(to_query(Link(p))).parameters.phi for p in points] == PASTED
    assert formulas(Trail(points).to_csv()) == formulas(Trail(points).to_json()) == PASTED
    run(points, out := tmp_path / "out.csv")
    assert run(points, out).resumed == len(PASTED)
    assert [row.parameters.phi for row in read_results(out)] == PASTED
    assert set(cells(profile_csv(analyze(points[0])))) == {PASTED[0]}


@pytest.mark.parametrize("phi", [r"1+\frac{1}{u}", "1+\u200bu", "1+〖u〗"])
def test_a_plus_sign_before_pasted_notation_is_not_taken_for_a_space(phi):
    with pytest.raises(ValueError, match=r"ambiguous.*%2B"):
        from_query(f"phi={phi}")
