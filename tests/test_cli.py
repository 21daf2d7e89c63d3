"""The command line."""

import io
import json
import sys

import pytest

from explorer import Parameters, analyze
from explorer.cli import main
from explorer.spelling import printable


def test_analyze_prints_json(capsys):
    assert main(["analyze", "--q", "0.499", "--E-A", "44", "--k", "3584912846", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["verdict"], result["winding"], result["radius"]) == ("unstable", 2, 4)
    assert result["eigenvalues"][0] == pytest.approx([0.0248977, 0.0774165], abs=1e-5)
    assert main(["analyze", "--q", "0.46", "--E-A", "1/8", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["verdict"], result["winding"], result["radius"]) == ("no-wave", None, None)


@pytest.mark.parametrize(
    ("arguments", "status", "text"),
    [
        ("analyze --u-plus 0.1 --u-ig 0.2 --D 2", 0, "stable"),
        ("analyze --radius 1", 1, "does not cover"),
        ("analyze --q 0.6", 2, "0 ≤ q ≤ 0.5"),
        ("analyze --k fast", 2, "k = 'fast' is not a number"),
        ("--port 70000", 2, "from 1 to 65535"),
        ("--max-visitors 0", 2, "from 1 to 10000"),
        ("--base-url http://localhost/majda", 2, "a path such as /majda/"),
        ("study missing.csv --out unused.csv", 2, "missing.csv"),
    ],
)
def test_exit_statuses(capsys, monkeypatch, tmp_path, arguments, status, text):
    monkeypatch.chdir(tmp_path)
    assert main(arguments.split()) == status
    assert text in capsys.readouterr()[status == 2]


def legacy_output(monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    return lambda: stream.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_output_that_has_no_greek(monkeypatch, encoding):
    printed = legacy_output(monkeypatch, encoding)
    print(analyze(Parameters()), [analyze(Parameters(q=0.3, E_A=0))])
    assert "Re lambda >= 0" in printed()
    printed = legacy_output(monkeypatch, encoding)
    assert (main(["analyze"]), main(["analyze", "--q", "0.6"])) == (0, 2)
    assert "Re lambda >= 0" in printed()
    assert "0 <= q <= 0.5" in printed()


def test_symbols_are_spelled_out(monkeypatch):
    legacy_output(monkeypatch, "ascii")
    assert printable("û₊ − Δφ² ≤ 10⁻¹² 日") == r"u+ - Deltaphi^2 <= 10^-12 \u65e5"
    legacy_output(monkeypatch, "cp1252")
    assert printable("û² 10⁻¹²") == "û² 10^-12"
    assert printable("e⁻²ᵘ + 3²ᵘ + 2ᵘu + u¹ᐟ²") == "e^(-2u) + 3^(2u) + 2^(u)u + u^(1/2)"
