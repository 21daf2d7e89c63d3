"""What the first release offered, the notebooks, and the ways of installing."""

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
from pathlib import Path

import nbformat
import pytest
import yaml
from nbclient import NotebookClient
from servers import ROOT, serving

from explorer.serve.server import dashboard_notebook, exposure_warning


def test_serving_beyond_loopback_warns():
    assert not any(exposure_warning(host, None) for host in ("127.0.0.1", "::1", "localhost"))
    assert "with no --token" in exposure_warning("0.0.0.0", None)
    assert "anyone with the token" in exposure_warning("", "secret")


def test_the_environment_agrees_with_the_project():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    wanted = {*project["dependencies"], *extras["figures"], *extras["lab"]}
    listed = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert set(listed[:-1]) == wanted | {"python" + project["requires-python"], "pip"}


def test_the_dashboard_notebook_is_the_one_that_is_served():
    assert nbformat.read(ROOT / "notebooks/dashboard.ipynb", 4) == dashboard_notebook()


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/[0-9]*.ipynb")), ids=lambda p: p.stem)
def test_lessons_run(path, tmp_path):
    notebook = nbformat.read(path, 4)
    assert any("**Predict" in cell.source for cell in notebook.cells)
    assert notebook.cells[-1].source.startswith("## Exercises")
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()


@pytest.mark.parametrize("page", ["README.md", "docs/api.md", "docs/comparison.md"])
def test_the_examples_in_the_docs_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)
    assert blocks
    exec("\n".join(blocks), {})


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

    interpreted = {"NUMBA_DISABLE_JIT": "1"}  # one point is quicker than a compile
    options = dict(cwd=tmp_path, env=os.environ | interpreted, text=True)
    where = subprocess.check_output([python, "-c", "import explorer; print(explorer)"], **options)
    assert str(home) in where
    printed = subprocess.check_output([command, "analyze", "--json"], **options)
    assert json.loads(printed)["verdict"] == "stable"
    shared = os.path.join(sys.prefix, "share", "jupyter")
    with serving([command, "--no-browser"], JUPYTER_PATH=shared, **interpreted) as server:
        page = urllib.request.build_opener(urllib.request.ProxyHandler({})).open(server.url).read()
    assert b"application/vnd.jupyter.widget-view+json" in page
    assert b"cdn.jsdelivr" not in page
