"""A lone capital E keeps its value, and whoever wrote it is told once."""

import copy
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from explorer import Parameters, Trail, analyze, stability_map
from explorer.cli import main
from explorer.core.formula.capital_e import with_E_A
from explorer.core.formula.parse import parse
from explorer.study import grid, read_results, run_study

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TEXTBOOK = "exp(-E/u)"


def told_once(action):
    with pytest.warns(UserWarning, match=r"2\.718.*write 'exp\(-E_A/u\)'") as caught:
        result = action()
    assert [(w.filename, w.lineno) for w in caught] == [(__file__, action.__code__.co_firstlineno)]
    return result


def test_the_user_is_told_and_copies_are_silent():
    p = told_once(lambda: Parameters(q=0.1, phi=TEXTBOOK))
    assert p.phi == TEXTBOOK and parse(p.phi).tree == parse("exp(-e/u)").tree
    assert told_once(lambda: replace(Parameters(q=0.1), phi=TEXTBOOK)) == p
    assert pickle.loads(pickle.dumps(p)) == copy.deepcopy(p) == replace(p, k=1) == p
    assert analyze(p).verdict == "stable"
    assert stability_map(p, ("q", 0.05, 0.1), ("k", 1, 2), cells=1).samples


@pytest.mark.parametrize(
    ("text", "rewritten"),
    [
        ("1E-3 + E_A + EA + e + Eₐ + EXP(u) + E_{A}", None),
        ("2E + 1E-3 E u/𝐸", "2E_A + 1E-3 E_A u/E_A"),
        (r"e^{-\mathrm{E}/u} + Eu", r"e^{-\mathrm{E_A}/u} + E_Au"),
        ("e⁻ᴱ/ᵘ", "e⁻ᴱᴬ/ᵘ"),
    ],
)
def test_only_a_lone_capital_is_rewritten(text, rewritten):
    assert with_E_A(text) == (rewritten or text)
    assert "E_A" in parse(Parameters(phi=rewritten or text).phi).names


def test_grids_tables_and_studies_tell_once(tmp_path):
    table, out = tmp_path / "table.csv", tmp_path / "out.csv"
    Trail(told_once(lambda: list(grid(q=[0.05, 0.1], phi=TEXTBOOK)))).save(table)
    assert len(told_once(lambda: Trail.load(table))) == 2
    with ThreadPoolExecutor(1) as executor:
        told_once(lambda: run_study(table, out, executor=executor, progress=False))
    assert [row.verdict for row in told_once(lambda: read_results(out))] == ["stable"] * 2


def test_the_commands_tell_once(tmp_path, capsys):
    table, out = tmp_path / "table.csv", tmp_path / "out.csv"
    table.write_text(f"q,phi\n0.05,{TEXTBOOK}\n0.1,{TEXTBOOK}\n")
    with ThreadPoolExecutor(1) as executor, warnings.catch_warnings(action="ignore"):
        run_study(table, out, executor=executor, progress=False)  # so that no process is started
    for command in ["analyze", "--phi", TEXTBOOK], ["study", str(table), "--out", str(out)]:
        assert main(command) == 0
        (line,) = capsys.readouterr().err.splitlines()
        assert line.startswith("majda-explorer") and "write 'exp(-E_A/u)'" in line
