"""The cache of compiled code, tried on a copy of the package with one small compiled function."""

import os
import pickle
import shutil
import subprocess
import sys

import pytest

from explorer import Parameters, log_evans, solve_profile
from explorer.numerics import lanes
from explorer.numerics.cache import DiskCache
from explorer.numerics.jit import compiled
from explorer.numerics.sources import PACKAGE, with_imports

MODULES = {
    "constant": "VALUE = 1",
    "inner": "if True:\n    from . import constant\nfrom .numerics.jit import helper\n"
    "value = helper(lambda: constant.VALUE)",
    "outer": "from explorer.numerics.jit import compiled\nfrom explorer.inner import value\n"
    "@compiled\ndef answer():\n    return value()",
    "page": "",
}
ASK = "from explorer.outer import answer; print(answer(), len(answer.__wrapped__.stats.cache_hits))"


def make_package(tmp_path):
    package = tmp_path / "site" / "explorer"
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(PACKAGE / "numerics", package / "numerics", ignore=ignore)
    for name, text in (MODULES | {"__init__": ""}).items():
        (package / f"{name}.py").write_text(text)
    for name in ("home", "tmp"):
        (tmp_path / name).mkdir()
    return package


@pytest.fixture
def package(tmp_path):
    return make_package(tmp_path)


@pytest.fixture(scope="module")
def filled_cache(tmp_path_factory):
    """The cache that two processes leave when they compile at once."""
    package = make_package(tmp_path_factory.mktemp("filled"))
    assert [outcome(process)[0] for process in [start(package), start(package)]] == [1, 1]
    return package / "__pycache__"


@pytest.fixture
def cached_package(package, filled_cache):
    shutil.copytree(filled_cache, package / "__pycache__")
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


@pytest.mark.oldest
def test_the_cache_follows_the_source(cached_package):
    (cached_package / "page.py").write_text("# edited")
    assert outcome(start(cached_package)) == (1, True)
    (cached_package / "constant.py").write_text("VALUE = 2")
    assert outcome(start(cached_package)) == (2, False)
    assert len(list((cached_package / "__pycache__").iterdir())) == 1


def test_a_damaged_entry_is_ignored_and_replaced(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    cache, key, code = DiskCache(outcome), ("signature",), bytes(range(256)) * 20
    cache.write(key, code)
    (entry,) = tmp_path.rglob("*.nbc")
    whole = entry.read_bytes()
    for damaged in b"", whole[:100], whole[:2000] + bytes(200) + whole[2200:]:
        entry.write_bytes(damaged)
        assert cache.read(key) is None
        cache.write(key, code)
        assert cache.read(key) == code


def test_functions_from_one_factory_are_kept_apart():
    def times(n):
        @compiled
        def multiply(x):
            return n * x

        return multiply

    assert [times(n)(1) for n in (1, 10)] == [1, 10]


@pytest.mark.parametrize(
    "removal",
    [
        "del numba.core.compiler.CompileResult._rebuild",
        "del numba.core.compiler.CompileResult._reduce",
        "del numba.core.cpu.CPUTargetOptions",
    ],
)
def test_it_compiles_without_the_internals_of_numba(cached_package, removal):
    if "_reduce" in removal:
        (cached_package / "constant.py").write_text("VALUE = 1  # so that it is saved again")
    assert outcome(start(cached_package, f"import numba.core.cpu\n{removal}\n{ASK}"))[0] == 1


@pytest.mark.slow
def test_the_evans_function_is_the_same_without_registers():
    # The wave is passed in, since its solver uses no lanes and is slow to compile again.
    code = """
import pickle, sys, numba.core.base
del numba.core.base.BaseContext
from explorer import log_evans
print(*log_evans(*pickle.load(sys.stdin.buffer)).tolist())
"""
    given = solve_profile(Parameters()), [0, 1e-3j, 0.1j, 1j, 4j, 3 + 3j, 4, 1, 0.1]
    run = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(given), capture_output=True, check=True
    )
    assert lanes.IN_REGISTERS and b"computed on arrays" in run.stderr
    found = [*map(complex, run.stdout.decode().split())]
    assert found == pytest.approx(log_evans(*given), abs=1e-10)


def test_the_solver_depends_on_what_it_imports_and_not_on_the_page():
    files = [file for file in PACKAGE.rglob("*.py") if "\n@compiled" in file.read_text("utf-8")]
    sources = {source for file in files for source in with_imports(file)}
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
