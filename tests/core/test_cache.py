"""The cache of compiled code, tried on a copy of the package with one small compiled function."""

import os
import shutil
import subprocess
import sys

import pytest

from explorer.numerics.sources import PACKAGE, with_imports

MODULES = {
    "constant": "VALUE = 1",
    "inner": "if True:\n    from . import constant\nfrom .numerics.jit import helper\n"
    "value = helper(lambda: constant.VALUE)",
    "outer": "from explorer.numerics.jit import compiled\nfrom explorer.inner import value\n"
    "@compiled\ndef answer():\n    return value()",
    "factory": "from explorer.numerics.jit import compiled\n"
    "def make(f, n):\n    @compiled\n    def made():\n        return n * f()\n    return made",
    "page": "",
}
ASK = "from explorer.outer import answer; print(answer(), len(answer.__wrapped__.stats.cache_hits))"


@pytest.fixture
def package(tmp_path):
    package = tmp_path / "site" / "explorer"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(PACKAGE / "numerics", package / "numerics", ignore=ignore)
    for name, text in (MODULES | {"__init__": ""}).items():
        (package / f"{name}.py").write_text(text)
    for name in ("home", "tmp"):
        (tmp_path / name).mkdir()
    return package


def start(package, code=ASK, before=()):
    root = package.parents[1]
    kept = {k: v for k, v in os.environ.items() if not k.startswith(("NUMBA", "XDG"))}
    places = {"HOME": root / "home", "TMPDIR": root / "tmp", "PYTHONPATH": package.parent}
    env = kept | {name: str(path) for name, path in places.items()}
    words = [*before, sys.executable, "-B", "-c", code]
    return subprocess.Popen(words, env=env, cwd=package.parent, stdout=subprocess.PIPE, text=True)


def outcome(process):
    """Return the function's value, and whether it came from the cache."""
    value, hits = process.communicate()[0].split()
    return int(value), hits == "1"


def test_the_cache_follows_the_source_and_survives_damage(package):
    assert [outcome(process)[0] for process in [start(package), start(package)]] == [1, 1]
    (package / "page.py").write_text("# edited")
    assert outcome(start(package)) == (1, True)
    (package / "constant.py").write_text("VALUE = 2")
    assert outcome(start(package)) == (2, False)
    (entry,) = (package / "__pycache__").iterdir()
    whole = entry.read_bytes()
    for damaged in (whole[:100], whole[:2000] + bytes(200) + whole[2200:]):
        entry.write_bytes(damaged)
        assert outcome(start(package)) == (2, False)
    assert outcome(start(package)) == (2, True)


@pytest.mark.oldest
def test_functions_from_one_factory_are_kept_apart(package):
    ask = (
        "from explorer import factory, inner\n"
        "a, b = (factory.make(inner.value, n) for n in (1, 10))\n"
        "print(a() + b(), len(b.__wrapped__.stats.cache_hits))"
    )
    assert [outcome(start(package, ask)) for _ in range(2)] == [(11, False), (11, True)]
    (package / "constant.py").write_text("VALUE = 2")
    assert outcome(start(package, ask)) == (22, False)


@pytest.mark.parametrize(
    "removal",
    [
        "del numba.core.compiler.CompileResult._rebuild",
        "del numba.core.compiler.CompileResult._reduce",
        "del numba.core.cpu.CPUTargetOptions",
    ],
)
def test_it_compiles_without_the_internals_of_numba(package, removal):
    assert outcome(start(package)) == (1, False)
    if "_reduce" in removal:
        (package / "constant.py").write_text("VALUE = 1  # so that it is saved again")
    assert outcome(start(package, f"import numba.core.cpu\n{removal}\n{ASK}"))[0] == 1


@pytest.mark.slow
def test_the_evans_function_is_the_same_without_registers():
    code = """
import sys, numba.core.base
if sys.argv[1] == "without":
    del numba.core.base.BaseContext
from explorer import Parameters, analyze
print(analyze(Parameters(q=0.3)).evidence.closest_approach)
"""
    runs = [
        subprocess.run([sys.executable, "-c", code, way], capture_output=True, text=True)
        for way in ("with", "without")
    ]
    assert ["computed on arrays" in run.stderr for run in runs] == [False, True]
    assert float(runs[1].stdout) == pytest.approx(float(runs[0].stdout), rel=1e-10)


def test_the_solver_depends_on_what_it_imports_and_not_on_the_page():
    compiled = [file for file in PACKAGE.rglob("*.py") if "\n@compiled" in file.read_text("utf-8")]
    sources = {source for file in compiled for source in with_imports(file)}
    assert {"ignition.py", "lanes.py", "radau.py", "jit.py"} <= {file.name for file in sources}
    assert {file.relative_to(PACKAGE).parts[0] for file in sources} == {
        "core",
        "checks",
        "numerics",
        "spelling.py",
    }


def test_warming_up_leaves_nothing_to_compile():
    code = """
import sys
from numba.core.dispatcher import Dispatcher
from explorer import Parameters, analyze, simulate
from explorer.checks.warm_up import warm_up as warm_up_simulation
from explorer.core.warm_up import warm_up
def variants():
    modules = [module for name, module in sys.modules.items() if name.startswith("explorer")]
    inner = (getattr(f, '__wrapped__', None) for m in modules for f in vars(m).values())
    return sum(len(f.signatures) for f in {f for f in inner if isinstance(f, Dispatcher)})
warm_up_simulation()
assert variants() == 1  # so it can be compiled beside the solver
warm_up()
before = variants()
simulate(Parameters(), 1)
for given in dict(D=0), dict(E_A=0), dict(q=0.5), dict(q=0), dict(u_ig=1, u_off=2.5):
    for wave in "strong", "weak", "znd":
        analyze(Parameters(**given, wave=wave)).contour
assert variants() == before > 0
"""
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.skipif(os.name == "nt", reason="uses POSIX permissions")
def test_it_runs_where_it_cannot_write(package):
    before = []
    if os.geteuid() == 0:  # root writes anywhere until it gives up that right
        before = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]
        if not shutil.which("setpriv") or subprocess.run([*before, "true"]).returncode:
            pytest.skip("root cannot be denied writing here")
    root = package.parents[1]
    for folder in (package, package.parent, root / "home"):
        folder.chmod(0o555)
    assert outcome(start(package, before=before)) == (1, False)
    assert outcome(start(package, before=before)) == (1, True)
    (entry,) = root.rglob("*.nbc")
    assert entry.is_relative_to(root / "tmp")
    entry.parents[1].chmod(0o777)  # no longer private, which leaves nowhere at all
    assert outcome(start(package, before=before)) == (1, False)


@pytest.mark.skipif(os.name == "nt", reason="limits the size of files")
def test_a_full_disk_costs_only_the_compile(package):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))\n"
    assert outcome(start(package, full + ASK)) == (1, False)
    assert not any((package / "__pycache__").iterdir())
