"""Whole proofs of stability, and counts on waves that are known to be unstable."""

import json
import math
import re
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import pytest
from flint import acb, arb
from reference import GALLOPING
from stated import sample, stated_stable_waves

import explorer.proof
from benchmarks.proofs import WAVES
from explorer import Parameters, UnresolvedError, analyze, prove_stable, solve_profile
from explorer.cli import main
from explorer.proof import attempt, stability
from explorer.proof.existence import enclose_pieces
from explorer.proof.gas import Gas
from explorer.proof.result import Checks
from explorer.proof.settled import decaying_minors
from explorer.proof.stability import check_stability

pytestmark = pytest.mark.filterwarnings("error::DeprecationWarning")

ORIGINAL = Parameters(D=0)
# Its galloping pair crosses the axis at ±0.467i, as ln k rises through NEUTRAL.
EDGE = Parameters(q=0.3, E_A=44, D=0)
NEUTRAL = 25.40064


@cache
def proposed(p):
    return Gas(p), *attempt.propose_stable(p)


def check(gas, pieces, kept):
    return check_stability(gas, pieces, kept, lambda step, share: None)


def lie_about_the_verdict(monkeypatch):
    def stable(p, **options):
        return SimpleNamespace(verdict="stable", profile=solve_profile(p, **options))

    monkeypatch.setattr(attempt, "analyze", stable)


STATED = stated_stable_waves()
# Profiles c to e take minutes each, so the benchmarks prove those.
CHECKED = {name: p for name, p in STATED.items() if p.q < 0.499 or name == "profile b"}
OTHERS = {"b rises to a": Parameters(q=0.1, k=10), "large D": Parameters(q=0.38, E_A=1.5, k=3, D=4)}


@pytest.mark.slow
@pytest.mark.parametrize("name", CHECKED | OTHERS)
def test_the_wave_is_proved_stable(name):
    p, lines = (CHECKED | OTHERS)[name], []
    proof = prove_stable(p, progress=lines.append)
    assert proof.parameters == p and f"q = {p.q}, " in str(proof) and "stable" in str(proof)
    assert all(check.claim in str(proof) and check.margin > 0 for check in proof.checks)
    steps = list(dict.fromkeys(check.step for check in proof.checks))
    assert steps == ["parameters", "wave", "tail", "bound", "count"]
    assert lines[0] == "guessing the wave" and lines[-1] == "counting zeros: 100%"
    assert len(set(lines)) == len(lines) < 25


def test_the_benchmarks_prove_every_wave_that_the_theorem_states():
    assert list(WAVES.values()) == list(STATED.values())


@pytest.mark.slow
@pytest.mark.parametrize(("log_k", "zeros"), [(NEUTRAL - 0.001, 2), (NEUTRAL + 0.001, 0)])
def test_the_count_tells_the_sides_of_the_neutral_curve_apart(monkeypatch, log_k, zeros):
    p = replace(EDGE, k=math.exp(log_k))
    assert analyze(p).winding == zeros
    # The true bound is near 50, and needs thousands of pieces. This triangle holds the pair.
    lie_about_the_verdict(monkeypatch)
    monkeypatch.setattr(attempt, "longest_half", lambda gas, radius: 3.0)
    monkeypatch.setattr(stability, "frequency_bound", lambda *wave: arb(0.6))
    if zeros:
        with pytest.raises(UnresolvedError, match=r"“count”.*winding number is 2"):
            prove_stable(p)
    else:
        assert prove_stable(p).checks[-1].claim.endswith("winding number is 0")


UNSTABLE = [GALLOPING, replace(EDGE, k=math.exp(NEUTRAL - 0.001))]


@pytest.mark.parametrize("p", [*UNSTABLE, Parameters(q=0.499, E_A=0.05)])
def test_a_wave_that_is_unstable_or_missing_is_refused(p):
    with pytest.raises(UnresolvedError, match=r"“guess”.*verdict is “(unstable|no-wave)”"):
        prove_stable(p)


@pytest.mark.parametrize("p", UNSTABLE)
def test_an_unstable_wave_is_refused_even_if_the_solver_calls_it_stable(monkeypatch, p):
    lie_about_the_verdict(monkeypatch)
    with pytest.raises(UnresolvedError, match=r"“guess”.*(not settled|pieces)"):
        prove_stable(p)


@pytest.mark.slow
def test_an_unstable_wave_is_refused_even_if_the_solver_also_lies_about_its_bound(monkeypatch):
    lie_about_the_verdict(monkeypatch)
    monkeypatch.setattr(attempt, "longest_half", lambda gas, radius: 3.0)
    with pytest.raises(UnresolvedError, match=r"“(transition|count)”"):
        prove_stable(UNSTABLE[1])


@pytest.mark.usefixtures("bits")
class TestTheTrustedSteps:
    def test_a_stable_waves_pieces_prove_nothing_of_another_gas(self):
        stable, pieces, kept = proposed(ORIGINAL)
        altered = Gas(UNSTABLE[1])
        vars(altered).update(vars(stable) | {"parameters": UNSTABLE[1]})
        for gas in Gas(UNSTABLE[1]), altered:
            with pytest.raises(UnresolvedError, match="“wave”"):
                check(gas, pieces, kept)

    @pytest.mark.parametrize(("kept", "step"), [(0, "wave"), (1000, "wave"), (2, "tail")])
    def test_a_tail_that_starts_too_soon_or_nowhere_is_refused(self, kept, step):
        with pytest.raises(UnresolvedError, match=f"“{step}”"):
            check(*proposed(ORIGINAL)[:2], kept)

    def test_the_count_is_given_the_whole_wave_and_a_true_bound(self, monkeypatch):
        gas, pieces, kept = proposed(ORIGINAL)
        seen = {}

        def count_zeros(factors, ends, R, checks, progress):
            seen.update(factors=factors, ends=ends(acb(0.5)), R=R)
            return 0

        monkeypatch.setattr(stability, "settle_tail", lambda *tail: arb(0.125))
        monkeypatch.setattr(
            stability, "interpolate", lambda gas, stretch, R: [[stretch.b.polynomial, 0], [0, R]]
        )
        monkeypatch.setattr(stability, "shorten", lambda entry: entry)
        monkeypatch.setattr(stability, "count_zeros", count_zeros)
        proof = check(gas, pieces, kept)
        stretches, _ = enclose_pieces(gas, pieces, kept, Checks())
        bound = stability.frequency_bound(gas, stretches, arb(0.125))
        assert bound < seen["R"] < bound + 0.011 and float(seen["R"]) == proof.bound
        for [[factor]], stretch in zip(seen["factors"], stretches, strict=True):
            assert factor[0].overlaps(stretch.b.polynomial[0] * seen["R"])
        for given, true in zip(
            seen["ends"][1], decaying_minors(gas, arb(0.125), acb(0.5)), strict=True
        ):
            assert float(given.rad()) == pytest.approx(float(true.rad())) and given.overlaps(true)

    @pytest.mark.parametrize("zeros", [1, 2, -1])
    def test_any_count_but_0_is_refused(self, monkeypatch, zeros):
        monkeypatch.setattr(stability, "count_eigenvalues", lambda *wave: zeros)
        with pytest.raises(UnresolvedError, match=f"“count”.*winding number is {zeros}"):
            check(*proposed(ORIGINAL))

    def test_a_bound_that_is_not_a_number_is_refused(self, monkeypatch):
        monkeypatch.setattr(stability, "frequency_bound", lambda *wave: arb.nan())
        with pytest.raises(UnresolvedError, match="“bound”"):
            check(*proposed(ORIGINAL))

    def test_the_bound_is_just_below_the_solvers(self):
        # The solver's takes the larger end of each interval.
        gas, pieces, kept = proposed(ORIGINAL)
        stretches, _ = enclose_pieces(gas, pieces, kept, Checks())
        solvers = attempt.variation_radius(solve_profile(ORIGINAL, refinement=4))
        assert 0.95 * solvers < stability.frequency_bound(gas, stretches, arb(0)) < solvers


@pytest.mark.parametrize(
    "change",
    [
        {"wave": "znd"},
        {"wave": "weak"},
        {"phi": "u"},
        {"u_off": 2.5},
        {"E_A": 0},
        {"q": 0.5},
        {"flux": "u^3/3"},
        {"model": "larrouturou"},
    ],
    ids=str,
)
def test_other_kinds_are_told_what_is_covered(change):
    with pytest.raises(ValueError, match="it covers strong waves with the paper's ignition"):
        prove_stable(Parameters(**change))


@pytest.mark.parametrize(
    "change",
    [{"D": 1e-4}, {"k": 1e-6}, {"k": 1e6, "E_A": 8, "q": 0.01}, {"q": 0.4999999}, {"E_A": 100}],
    ids=str,
)
def test_a_wave_that_would_take_too_long_is_refused_at_once(change):
    with pytest.raises(UnresolvedError, match="“guess”"):
        prove_stable(Parameters(**change))


@pytest.mark.slow
def test_the_command_shows_a_bar_and_writes_the_json_of_its_sample(capsys):
    assert main(["prove", "--stable", "--D", "0", "--json"]) == 0
    printed, bar = capsys.readouterr()
    assert re.search(r" 5\d%\|.*enclosing the transition matrices", bar)
    new, old = json.loads(printed), sample("proof-v2.json")
    assert list(new) == list(old) and new | {"checks": None} == old | {"checks": None}
    for now, then in zip(new["checks"], old["checks"], strict=True):
        assert list(now) == list(then) and now["step"] == then["step"] and now["margin"] > 0


def test_a_refusal_is_written_as_its_sample(capsys):
    assert main(["prove", "--stable", "--q", "0.499", "--E-A", "0.05", "--json"]) == 1
    assert json.loads(capsys.readouterr().out) == sample("proof-v2-refused.json")


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        ("--q 0.499 --E-A 44 --k 3.6e9", 1, "Not proved"),
        ("--wave znd", 2, "it covers"),
        ("--paper", 2, "leave out"),
        ("--radius 1e-4", 2, "leave out"),
        ("--workers 2", 2, "leave out"),
    ],
)
def test_the_command_says_why_not(capsys, words, status, text):
    assert main(["prove", "--stable", *words.split()]) == status
    assert text in "".join(capsys.readouterr())


def test_without_flint_it_says_what_to_install(monkeypatch):
    monkeypatch.setattr(explorer.proof, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match="pip install python-flint"):
        prove_stable(ORIGINAL)
