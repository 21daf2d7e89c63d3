"""Whole proofs, from Python and from the command line."""

import json
import re
from dataclasses import replace

import pytest
from reference import GALLOPING
from stated import sample, stated_centre

import explorer.proof
from explorer import Parameters, UnresolvedError, prove_unstable
from explorer.cli import main
from explorer.proof import attempt, command, guess

pytestmark = pytest.mark.filterwarnings("error::DeprecationWarning")


@pytest.fixture
def as_stated(monkeypatch):
    """Propose the manual's centre, since the solver's last digits may differ between machines."""
    solve = attempt.guess_eigenvalue

    def stated(p):
        profile, centre = solve(p)
        assert centre == pytest.approx(stated_centre(int(p.D)), abs=1e-9)
        return profile, stated_centre(int(p.D))

    monkeypatch.setattr(attempt, "guess_eigenvalue", stated)


@pytest.mark.slow
def test_the_papers_wave_is_unstable_as_the_theorem_states(as_stated):
    proof = prove_unstable(GALLOPING)
    assert (proof.parameters, proof.centre, proof.radius) == (GALLOPING, stated_centre(1), 1e-4)
    assert "q = 0.499, E_A = 44, k = exp(E_A/2), D = 1, u_plus = 0, u_ig = 0.1" in str(proof)
    assert all(check.claim in str(proof) and check.margin > 0 for check in proof.checks)


@pytest.mark.slow
def test_many_are_tried_and_only_the_proved_are_counted(capsys):
    assert command.prove_many([replace(GALLOPING, D=0), Parameters()], 1e-4, 1, True) == 1
    original, stable = json.loads(capsys.readouterr().out)
    assert original["proved"] and not stable["proved"] and "centre" not in stable
    released = sample("proof-v1.json")
    assert list(original) == [*released, "seconds"]
    assert original["centre"] == pytest.approx(released["centre"], abs=1e-9)
    for key in "proof_version", "parameters", "proved", "exact", "radius":
        assert original[key] == released[key]
    for new, old in zip(original["checks"], released["checks"], strict=True):
        assert list(new) == list(old) and new["step"] == old["step"] and new["margin"] > 0


def test_a_refusal_is_written_as_it_was_released(capsys):
    assert main(["prove", "--json"]) == 1
    assert json.loads(capsys.readouterr().out) == sample("proof-v1-refused.json")


@pytest.mark.slow
def test_a_stable_wave_is_refused_even_if_the_solver_lies(monkeypatch):
    p = replace(GALLOPING, q=0.4, D=0)
    assert explorer.analyze(p).verdict == "stable"
    lie = explorer.solve_profile(p), 0.02 + 0.08j
    monkeypatch.setattr(attempt, "guess_eigenvalue", lambda p: lie)
    with pytest.raises(UnresolvedError, match="“zero”"):
        prove_unstable(p)


def test_work_is_limited(monkeypatch):
    monkeypatch.setattr(guess, "MAX_PIECES", 3)
    with pytest.raises(UnresolvedError, match=r"“guess”.*more than 3 pieces"):
        prove_unstable(GALLOPING)


@pytest.mark.parametrize(
    "change",
    [{"wave": "znd"}, {"wave": "weak"}, {"phi": "u"}, {"u_off": 2.5}, {"E_A": 0}, {"q": 0.5}],
)
def test_other_kinds_are_told_what_is_covered(change):
    with pytest.raises(ValueError, match="it covers strong waves with the paper's ignition"):
        prove_unstable(Parameters(**change))


@pytest.mark.parametrize(
    "change", [{"flux": "u^2/2"}, {"model": "larrouturou", "D": 0}, {"model": "rosales-majda"}]
)
def test_another_flux_or_model_is_refused_by_name(change):
    name = change.get("flux") or change["model"]
    with pytest.raises(ValueError, match=f"does not cover .*{re.escape(name)}"):
        prove_unstable(replace(GALLOPING, **change))


@pytest.mark.parametrize(
    ("words", "status", "text"),
    [
        ("", 1, "Not proved"),
        ("--wave znd", 2, "it covers"),
        ("--radius 5", 2, "from 1e-06 to 0.01"),
        ("--paper --q 0.4", 2, "chooses its own waves"),
    ],
)
def test_the_command_says_why_not(capsys, words, status, text):
    assert main(["prove", *words.split()]) == status
    assert text in "".join(capsys.readouterr())


def test_without_flint_it_says_what_to_install(monkeypatch, capsys):
    monkeypatch.setattr(explorer.proof, "find_spec", lambda name: None)
    with pytest.raises(ImportError, match="pip install python-flint"):
        prove_unstable(GALLOPING)
    assert main(["prove"]) == 2 and "pip install python-flint" in capsys.readouterr().err
