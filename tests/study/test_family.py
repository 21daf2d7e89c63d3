"""Every kind of wave through trails, studies, exports and the command line."""

import csv
import io
import json
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from explorer import Parameters, Trail, analyze, weak_heat_release
from explorer.cli import main
from explorer.output.exports import as_json, as_python, contour_csv, profile_csv
from explorer.study import command, named_points, read_results, run_study

pytestmark = pytest.mark.oldest

SAMPLES = Path(__file__).parents[1] / "samples"
# The points of study-v2.csv, and their winding numbers.
WAVES = {
    Parameters(D=0): 0,
    Parameters(q=0.1, E_A=0, D=0): 0,
    Parameters(E_A=2, k=1e4, D=0.1, wave="weak"): 2,
    Parameters(wave="weak"): None,
    Parameters(wave="znd"): 0,
    Parameters(u_ig=1, u_off=2.5): 0,
    Parameters(q=0): 0,
    Parameters(q=0.5): 0,
}


def run(points, out):
    with ThreadPoolExecutor(1) as executor:
        return run_study(points, out, executor=executor, progress=False)


def columns(text):
    rows = list(csv.DictReader(io.StringIO(text)))
    words = "wave", "majda_explorer_version", "phi", "flux", "model"
    return {n: np.array([row[n] for row in rows], str if n in words else float) for n in rows[0]}


def test_a_study_of_every_kind_agrees_with_its_sample(tmp_path):
    Trail(WAVES).save(tmp_path / "table.csv")
    run(tmp_path / "table.csv", out := tmp_path / "out.csv")
    for results in read_results(out), read_results(SAMPLES / "study-v2.csv"):
        assert {row.parameters: row.winding for row in results} == WAVES
        weak, none = results[2:4]
        assert weak.eigenvalue == pytest.approx(0.061373 + 1.565936j, abs=2e-5)
        assert weak.q_weak == pytest.approx(weak_heat_release(weak.parameters), abs=1e-7)
        assert (none.verdict, none.q_weak) == ("no-wave", None)
        assert "λ" in results[-1].reason  # how near to 0 the CJ wave's verdict reaches


@pytest.mark.filterwarnings("ignore::explorer.study.StudyWarning")
def test_version_2_resumes(tmp_path):
    (out := tmp_path / "out.csv").write_bytes((SAMPLES / "study-v2.csv").read_bytes()[:-30])
    assert run(WAVES, out).resumed == len(WAVES) - 1
    assert [point.parameters for point in Trail.load(out)] == list(WAVES)


@pytest.mark.parametrize("p", WAVES, ids=range(len(WAVES)))
def test_the_command_line(p, capsys):
    flags = [
        f"--{name.replace('_', '-')}={value}"
        for name, value in vars(p).items()
        if value is not None
    ]
    assert main(["analyze", *flags, "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (Parameters(**printed["parameters"]), printed["winding"]) == (p, WAVES[p])
    names = {}
    exec(as_python(p, None), names)
    assert names["analysis"].verdict == printed["verdict"]


@pytest.mark.parametrize("p", [p for p in WAVES if WAVES[p] is not None], ids=range(len(WAVES) - 1))
def test_exported_curves(p):
    analysis = analyze(p)
    wave, contour = columns(profile_csv(analysis)), columns(contour_csv(analysis))
    assert (np.diff(wave["x"]) > 0).all()
    assert np.array_equal(analysis.profile(wave["x"]), [wave[name] for name in "uzy"])
    assert (wave["u"][-1], wave["z"][-1]) == pytest.approx((p.u_plus, 1), abs=1e-6)
    assert (wave["wave"][0], wave["u_off"][0]) == (p.wave, p.u_off)
    for name in "arg_E", "arg_balanced":
        assert np.isfinite(contour[name]).all()
        assert (contour[name][-1] - contour[name][0]) / (2 * np.pi) == pytest.approx(WAVES[p])


@pytest.mark.parametrize("version", [1, 2])
def test_exports_keep_their_columns_and_their_meaning(version):
    analysis = analyze(Parameters(q=0.25, E_A=2))
    samples = {}
    for name, export in ("profile", profile_csv), ("contour", contour_csv):
        then = columns((SAMPLES / f"{name}-v{version}.csv").read_text())
        samples[name] = then, columns(export(analysis))
        assert list(samples[name][1])[: len(then)] == list(then)
    then, _ = samples["profile"]
    assert np.allclose(analysis.profile(then["x"]), [then[name] for name in "uzy"], 0, 1e-5)
    then, now = samples["contour"]
    for name in "re_lambda", "im_lambda", "log_abs_E", "arg_E", "log_abs_balanced":
        assert now[name][0] == pytest.approx(then[name][0], abs=1e-4)
    then = json.loads((SAMPLES / f"analysis-v{version}.json").read_text())
    now = json.loads(as_json(analysis))
    assert then.keys() <= now.keys()
    assert then["evidence"].keys() <= now["evidence"].keys()
    assert all(now[name] == then[name] for name in ("parameters", "verdict", "winding", "radius"))


def test_the_built_in_studies_cover_their_kinds():
    holds = {
        "majda": lambda p: p.D == 0,
        "weak": lambda p: p.wave == "weak",
        "znd": lambda p: p.wave == "znd",
        "ends": lambda p: p.q == 0 or p.is_cj,
        "bump": lambda p: (p.u_ig, p.u_off) == (0.5, 2.5),
        "square": lambda p: (p.u_ig, p.u_off) == (1, 2),
        "wide": lambda p: p.u_plus == 0,
    }
    page = (SAMPLES.parents[1] / "docs/study.md").read_text(encoding="utf-8")
    for name, test in holds.items():
        points = named_points(name)
        assert all(map(test, points))
        assert f"| `{name}` | {len(set(points)):,} |" in page
    with pytest.raises(ValueError, match="paper, majda"):
        named_points("cj")


def test_a_file_wins_over_a_built_in_name(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(command, "run_study", lambda points, out, **_: len(points))
    assert main(["study", "znd", "--out", "out.csv"]) == 0
    Path("znd").write_text("q\n0.1\n")
    assert main(["study", "znd", "--out", "out.csv"]) == 0
    assert main(["study", "zdn", "--out", "out.csv"]) == 2
    printed, errors = capsys.readouterr()
    assert printed.split() == [str(len(named_points("znd"))), str(len("znd"))]
    assert "nor one of paper, majda" in errors


@pytest.mark.parametrize(("given", "error"), [({"q": 0.09}, 0.02), ({"wave": "weak"}, 0.01)])
def test_the_fastest_instability_is_that_of_a_point_source(given, error):
    analysis = analyze(Parameters(E_A=0, D=0, k=1000, **given))
    p = analysis.profile.parameters
    slope = p.u_ig * (1 - p.u_ig / 2)  # of Burgers' front at ignition
    assert analysis.eigenvalues[0] == pytest.approx((p.q * p.k / slope / 2) ** 2, rel=error)
