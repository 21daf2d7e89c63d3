"""The measurements of the road to chaos, and the manual's table of them."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from explorer import UnresolvedError, simulate
from explorer.checks.lyapunov import lyapunov_exponent
from explorer.cli import main
from explorer.output import cascade
from explorer.study.bifurcation import settle
from explorer.study.cascade import SEARCHES, WAVE, doubling_point

pytestmark = pytest.mark.slow
MANUAL = Path(__file__).parents[2] / "docs/instability.md"


def test_the_command_reproduces_the_first_column_of_the_manual(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(cascade, "VALUES", 2)
    monkeypatch.setattr(cascade, "RUNS", [(1, 1)])
    assert main(["cascade", str(tmp_path), "--format", "png"]) == 0
    assert sorted(map(Path, capsys.readouterr().out.splitlines())) == sorted(tmp_path.iterdir())
    with (tmp_path / "cascade-numbers.csv").open() as file:
        found = [(float(row["value"]), float(row["error"])) for row in csv.DictReader(file)]
    section = MANUAL.read_text(encoding="utf-8").partition("### The numbers")[2]
    stated = np.array(re.findall(r"^\|[^|]+\| (−?[\d.]+)(?: ± ([\d.]+))? \|", section, re.M)[:6])

    values, errors = np.transpose(found)
    assert values[:3] / 1e7 == pytest.approx(stated[:3, 0].astype(float), abs=1e-4)
    assert values[3] == pytest.approx(float(stated[3, 0]), abs=float(stated[3, 1]))
    assert abs(values[4]) < errors[4]
    # Another processor's rounding gives another chaotic run, with the same mean.
    assert values[5] > 5 * errors[5]
    assert values[5] * 1e3 == pytest.approx(float(stated[5, 0]), abs=5 * float(stated[5, 1]))
    # The judge of outcomes, which knows nothing of that fit, sees the period double there.
    for k, surges in zip(values[1:3], (2, 4), strict=True):
        either_side = (settle(replace(WAVE, k=k * factor)).surges for factor in (0.997, 1.003))
        assert tuple(either_side) == (surges, 2 * surges)


def test_a_range_with_no_doubling_is_refused(monkeypatch):
    monkeypatch.setattr("explorer.study.cascade._in_parallel", lambda task, p, rates: [
        [(k, s, (k - 1.2e7) / 1e8 - s**2) for s in (0.01, 0.02, 0.03, 0.04)] for k in rates
    ])  # fmt: skip
    assert doubling_point(WAVE, (1.19e7, 1.22e7), 2)[0] == pytest.approx(1.2e7, rel=1e-9)
    with pytest.raises(UnresolvedError, match="does not double"):
        doubling_point(WAVE, SEARCHES[1].brackets[0], 2)


def test_the_exponent_is_the_rate_at_which_two_plain_runs_part():
    p, t = replace(WAVE, k=1.66e7), np.arange(2000)
    rates = []
    for bump in 0.02, 0.03, 0.04, 0.05:
        one, other = (simulate(p, 2000, bump=bump + more) for more in (0, 1e-10))
        gap = np.interp(t, one.times, one.speed) - np.interp(t, other.times, other.speed)
        rates.append(np.polyfit(t[200:], np.log(abs(gap[200:]) + 1e-16), 1)[0])
    assert lyapunov_exponent(p, 8000)[0] == pytest.approx(np.mean(rates), rel=0.5)
