"""What the first release offered, the notebooks, and the ways of installing."""

import ast
import inspect
import json
import os
import re
import site
import subprocess
import sys
import sysconfig
import tomllib
import urllib.request
import venv
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from importlib import import_module
from operator import attrgetter
from pathlib import Path

import nbformat
import pytest
import yaml
from ipywidgets import Widget
from reference import GALLOPING
from servers import ROOT, serving

import explorer
from explorer import cli
from explorer.serve.server import dashboard_notebook, exposure_warning
from explorer.study import read_results, run_study
from explorer.trail.walks import WALKS

# What release 0.1.0 documented. Add to it, but never change it.
CALLS = {
    "": """
        Parameters(q=0.3, E_A=1, k=1, D=1, u_plus=0, u_ig=0.1)
        Parameters.from_physical(*, s, B, q, E_A, k, D, u_plus, u_ig)
        solve_profile(p, start=None, *, refinement=1)
        log_evans(profile, lam, *, origin=0)
        analyze(p, start=None, *, radius=None, refinement=1)
        weak_heat_release(p)
        solve_weak_profile(p)
        find_hopf(p, name, low, high, *, scale_k=False)
        eigenfunction(profile, lam)
        second_opinion(profile)
        simulate(wave, t_end=800, *, bump=1e-3, refinement=1)
        Simulation(profile, bump=1e-3, *, refinement=1)
        Simulation.advance(self, duration)
        Explorer(p=None)
        Explorer.load_preset(self, name)
        Explorer.walk(self, name)
        Explorer.panel(self, name)""",
    ".trail": """
        Trail(points=())
        Trail.append(self, parameters, note="")
        Trail.annotate(self, index, note)
        Trail.save(self, path)
        Trail.load(path, *, encoding=None)
        Trail.from_bytes(data, name="", *, encoding=None)
        TrailPoint(parameters, note="")""",
    ".study": """
        run_study(points, out, *, executor=None, workers=None, refinement=1, progress=True)
        paper_points()
        grid(*, skip_invalid=False, **axes)
        read_results(source)""",
    ".app.dashboard": "dashboard()",
}
NAMES = {
    "": "Analysis NoProfileError Profile Trail UnresolvedError Verdict __version__",
    ".trail": "MAX_BYTES MAX_NOTE MAX_POINTS",
    ".table": "Limits Row Table TableError TableWarning",
    ".study": "ExecutorLostError Result StudyError Summary",
    ".kernels": "Connection",
}
PANELS = """ignition tube controls navigation verdict profile evans contour map region trail
eigenvalues simulation files explain"""
COMMANDS = """--port 8866 --no-browser --host 127.0.0.1 --token secret --preheat 2
analyze --q 1/8 --E-A 1 --k 1 --D 1 --u-plus 0 --u-ig 0.1 --radius 4 --json
analyze --E_A 1 --u_plus 0 --u_ig 0.1
study paper --out o.csv --workers 2 --scheduler tcp://127.0.0.1:8786 --refinement 2 --quiet
figures folder --format png"""


@pytest.mark.parametrize(
    ("module", "call"),
    [(module, call) for module, calls in CALLS.items() for call in re.findall(r"\S.*", calls)],
)
def test_released_calls_keep_their_arguments(module, call):
    name, _, arguments = call.partition("(")
    then = inspect.signature(eval(f"lambda {arguments[:-1]}: None")).parameters
    now = inspect.signature(attrgetter(name)(import_module(f"explorer{module}"))).parameters
    for position, old in enumerate(then.values()):
        new = now[old.name]
        assert old.default in (old.empty, new.default)
        if old.kind == old.POSITIONAL_OR_KEYWORD:
            assert (list(now).index(old.name), new.kind) == (position, old.kind)
    added = [now[name] for name in now.keys() - then.keys()]
    assert all(new.default is not new.empty or new.kind == new.VAR_KEYWORD for new in added)


def test_released_names_and_flags_remain():
    for module, names in NAMES.items():
        assert missing(import_module(f"explorer{module}"), names) == []
    for command in COMMANDS.split("\n"):
        assert not cli._parser().parse_known_args(command.split())[1]


def missing(thing, names):
    return [name for name in names.split() if not hasattr(thing, name)]


@pytest.mark.oldest
def test_released_results_keep_their_attributes(tmp_path):
    analysis = explorer.analyze(GALLOPING)
    p, profile = analysis.parameters, analysis.profile
    weak = explorer.solve_weak_profile(explorer.Parameters(E_A=0.125))
    with ThreadPoolExecutor(1) as executor:
        summary = run_study([p], tmp_path / "out.csv", executor=executor, progress=False)
    for thing, names in [
        (p, "q_max a u_minus u_weak"),
        (profile, "parameters mesh half_height tail_length bench_length decay_rate residual"),
        (analysis, "verdict reason radius winding eigenvalues"),
        (analysis.bound, "L M radius"),
        (analysis.evidence, "residual largest_phase_step points closest_approach mesh_error"),
        (explorer.Verdict, "STABLE UNSTABLE NO_WAVE UNRESOLVED"),
        (explorer.find_hopf(p, "q", 0.4, 0.45), "parameters frequency"),
        (explorer.second_opinion(profile), "eigenvalues error points note"),
        (explorer.simulate(p, 1), "t x u z times peak front speed picture fit imbalance"),
        (explorer.Trail(), "notice clear to_json to_csv"),
        (explorer.Trail([p])[0], "parameters note verdict"),
        (summary, "counts total resumed seconds path"),
        (read_results(summary.path)[0], "parameters verdict winding radius eigenvalue reason"),
    ]:
        assert missing(thing, names) == []
    assert len(weak(0.0)) == len(explorer.eigenfunction(profile, analysis.eigenvalues[0])) == 3
    # The lesson on the bench reaches strong waves from the weak one's parameters.
    edge = weak.parameters
    near = [explorer.analyze(replace(edge, q=edge.q + step)).verdict for step in (-1e-3, 1e-6)]
    assert near == ["stable", "no-wave"]


@pytest.mark.oldest
def test_the_released_widget_keeps_its_members():
    app = explorer.Explorer()
    app.trail = explorer.Trail([GALLOPING])
    assert app.analysis.verdict == "unstable"
    assert all(isinstance(app.panel(name), Widget) for name in PANELS.split())
    app.load_preset("bench-a")
    app.parameters = explorer.Parameters(q=0.2)
    assert app.trail[-1].parameters == app.analysis.parameters == explorer.Parameters(q=0.2)
    app.close()
    assert {"bench", "cj", "galloping"} <= set(WALKS)


def test_serving_beyond_loopback_warns():
    assert not any(exposure_warning(host, None) for host in ("127.0.0.1", "::1", "localhost"))
    assert "with no --token" in exposure_warning("0.0.0.0", None)
    assert "anyone with the token" in exposure_warning("", "secret")


def test_whatever_is_imported_is_a_dependency_with_a_lower_bound():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    needs = project["dependencies"] + [
        need for extra in ("dask", "figures", "lab", "proof") for need in extras[extra]
    ]
    assert all(re.fullmatch(r"[\w-]+>=[\d.]+(,<[\d.]+)?", need) for need in needs)
    # A cap is only for internals that have no fallback.
    assert {need.partition(">")[0] for need in needs if "<" in need} == {"jupyter_server", "voila"}
    imported = set()
    for file in (ROOT / "explorer").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_bytes())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                name = getattr(node, "module", node.names[0].name)
                imported.add(name.partition(".")[0].lower())
    declared = {need.partition(">")[0].removeprefix("python-").replace("-", "_") for need in needs}
    declared = {"zmq" if name == "pyzmq" else name for name in declared}
    assert imported - declared - sys.stdlib_module_names == {"explorer"}


@pytest.mark.slow
def test_widgets_plots_and_dask_are_loaded_only_when_they_are_used():
    code = "import sys, explorer.study.command, explorer.trail; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"ipywidgets", "bqplot", "matplotlib", "distributed"} & set(loaded)


def test_the_environment_agrees_with_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    wanted = {*project["dependencies"], *extras["figures"], *extras["lab"]}
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    from_conda, from_pip = listed[:-1], listed[-1]["pip"]
    assert {*from_conda, *from_pip} == wanted | {"python" + project["requires-python"], "pip", "."}


def test_the_dashboard_notebook_is_the_one_that_is_served():
    assert nbformat.read(ROOT / "notebooks/dashboard.ipynb", 4) == dashboard_notebook()


@pytest.mark.slow
@pytest.mark.parametrize("source", ["wheel", "git"])
def test_both_commands_work_outside_the_checkout(source, tmp_path):
    if source == "git" and not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    pip = [sys.executable, "-m", "pip", "-q"]
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    target = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        subprocess.run([*pip, "wheel", *offline, "-w", tmp_path, ROOT], check=True)
        (target,) = tmp_path.glob("*.whl")
    # A new environment, which borrows this one's libraries but not its copy of the package.
    home = tmp_path / "env"
    venv.create(home)
    paths = sysconfig.get_paths(vars={"base": home, "platbase": home})
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    python, command = (Path(paths["scripts"], name) for name in ("python", "majda-explorer"))
    subprocess.run([python, *pip[1:], "install", *offline, "-I", target], check=True)
    assert (home / "share/jupyter/voila/templates/majda/conf.json").exists()

    interpreted = {"NUMBA_DISABLE_JIT": "1", "PYTHONPATH": ""}  # quicker than a compile
    options = dict(cwd=tmp_path, env=os.environ | interpreted, text=True)
    where = subprocess.check_output([python, "-c", "import explorer; print(explorer)"], **options)
    assert str(home) in where
    printed = subprocess.check_output([command, "analyze", "--json"], **options)
    assert json.loads(printed)["verdict"] == "stable"
    if source == "git":  # it installs by way of the same wheel
        return
    shared = os.path.join(sys.prefix, "share", "jupyter")
    with serving([command, "--no-browser"], JUPYTER_PATH=shared, **interpreted) as server:
        page = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(server.url).read()
    assert b"application/vnd.jupyter.widget-view+json" in page
    assert b"cdn.jsdelivr" not in page
