"""Trails, and their files."""

import csv
import errno
import io
import json
import math
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from explorer.core.parameters import Parameters
from explorer.table import TableError, TableWarning
from explorer.table.writing import text_cell
from explorer.trail import MAX_BYTES, MAX_NOTE, MAX_POINTS, Trail, TrailPoint

SAMPLES = Path(__file__).parents[1] / "samples"
TRAIL = Trail(
    [
        TrailPoint(Parameters(), "the defaults"),
        TrailPoint(Parameters(q=0.45, E_A=0.125, k=1.125), '=no wave, "λ"\nsecond line '),
        Parameters(q=0.1 + 0.2, E_A=0, D=1e-5, u_plus=0.1, u_ig=0.2),
    ]
)
KINDS = Trail(
    [
        *TRAIL,
        TrailPoint(Parameters(D=0, E_A=0), "NA"),
        Parameters(wave="weak", E_A=2, k=1e4, D=0.1),
        Parameters(wave="znd", u_ig=0.5, u_off=2.5),
        Parameters(u_ig=1, u_off=2),
        Parameters(q=0),
        Parameters(q=0.405, u_plus=0.1, u_ig=0.2),
    ]
)


def document(**changes):
    return json.dumps(json.loads(TRAIL.to_json()) | changes).encode()


def test_a_trail_is_a_sequence():
    trail = Trail([Parameters()])
    trail.append(Parameters(q=0.1), "small")
    trail.annotate(0, "first")
    assert [(p.parameters.q, p.note) for p in trail] == [(0.3, "first"), (0.1, "small")]
    assert trail[1:] == Trail([trail[-1]]) != trail
    trail.clear()
    assert len(trail) == 0


@pytest.mark.parametrize("name", ["trail-v1.json", "trail-v1.csv"])
def test_version_1_still_opens(name):
    assert Trail.load(SAMPLES / name) == TRAIL


@pytest.mark.parametrize("name", ["trail-v2.json", "trail-v2.csv"])
def test_version_2_still_opens(name):
    assert Trail.load(SAMPLES / name) == KINDS


def test_json_is_strict_and_its_points_are_arguments_of_parameters():
    points = json.loads(KINDS.to_json(), parse_constant=pytest.fail)["points"]
    assert [point.pop("note") for point in points] == [point.note for point in KINDS]
    assert [Parameters(**point) for point in points] == [point.parameters for point in KINDS]
    typed = document(points=[{"u_off": None, "note": "a", "Remarks": "b"}, {"u_off": math.inf}])
    assert Trail.from_bytes(typed) == Trail([TrailPoint(Parameters(), "a; b"), Parameters()])


def test_numpy_scalars_serve_as_pythons_do():
    trail = Trail([Parameters(q=np.float32(0.25), k=np.int64(2), wave=np.str_("znd"))])
    trail.annotate(np.int64(0), np.str_("note"))
    assert trail[np.int8(0)] == TrailPoint(Parameters(q=0.25, k=2, wave="znd"), "note")
    assert "np." not in trail.to_csv() + trail.to_json() + repr(trail[0])


@pytest.mark.parametrize("trail", [KINDS, Trail()])
@pytest.mark.parametrize("name", ["a.json", "a.CSV"])
def test_save_and_load(tmp_path, name, trail):
    trail.save(str(tmp_path / name))
    assert Trail.load(tmp_path / name) == trail
    assert os.listdir(tmp_path) == [name]


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.floats(0, 0.5, exclude_min=True, exclude_max=True),
    st.floats(1e-12, 1e24),
    st.text() | st.text("'\"=+-@,;\t\r\n 1/qk\0\ufeff"),
)
@example(0.25, 1.125, "\nq;k;D;E_A;u+;u_ig;note;verdict;winding\n")
def test_floats_and_notes_round_trip_exactly(q, k, note):
    trail = Trail([TrailPoint(Parameters(q=q, k=k), note)] * 2)
    assert Trail.from_bytes(trail.to_csv().encode()) == trail
    assert Trail.from_bytes(trail.to_json().encode()) == trail


@pytest.mark.parametrize(
    "note", ["=1+1", "+a", "-a", "@a", "\t=a", " =a", "'a", "1/8", "007", "1e3", "TRUE", "Mar 3"]
)
def test_notes_stay_text_in_a_spreadsheet(note):
    text = Trail([TrailPoint(Parameters(), note)]).to_csv()
    (row,) = csv.DictReader(io.StringIO(text, newline=""))
    assert row["note"] == "'" + note


@pytest.mark.parametrize("note", ["", "bench", "q = 0.3", "2 zeros", "maybe", "<b>λ</b>"])
def test_ordinary_text_is_left_alone(note):
    assert text_cell(note) == note


def test_stored_verdicts_are_recomputed():
    table = b"q,E_A,verdict,winding\n0.3,1,unstable,2\n0.45,0.01,stable,0\n"
    assert [point.verdict for point in Trail.from_bytes(table)] == ["stable", "no-wave"]
    stored = document(points=[{"q": 0.3, "verdict": "unstable"}])
    assert Trail.from_bytes(stored)[0].verdict == "stable"


def test_a_guessed_code_page_warns(tmp_path):
    (tmp_path / "a.csv").write_bytes("q;note\n0,3;café\n".encode("cp1252"))
    with pytest.warns(TableWarning, match="cp1252"):
        trail = Trail.load(tmp_path / "a.csv")
    assert trail[0].note == "café"
    assert "café" in trail.notice


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (document(version=5, new=1), "newer"),
        (document(version="1"), "whole number"),
        (document(format="other"), "not a trail"),
        (document(title="x"), "'title'"),
        (document(points={}), "points"),
        (document(points=[3]), "row 1"),
        (document(points=[{}, {"q": "0.3"}]), "row 2, column q"),
        (document(points=[{"k": float("nan")}]), "row 1, column k"),
        (document(points=[{"mass": 1}]), "'mass'"),
        (document(points=[{"note": 1}]), "row 1, column note"),
        (document(points=[{"note": "\ud800"}]), "Unicode"),
        (document(points=[{}] * (MAX_POINTS + 1)), "10,000"),
        (document()[:-9], "not valid JSON"),
        (b'{"version": 1, "version": 1}', "twice"),
        (b"[" * 100_000, "not valid JSON"),
        (b" " * (MAX_BYTES + 1), "4 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_json_is_refused(data, words):
    with pytest.raises(TableError, match=words):
        Trail.from_bytes(data, "a.json")


def test_what_could_not_be_loaded_is_not_saved(tmp_path):
    full = Trail([Parameters(0.1 + 0.2, 1 / 3, 1e-5 / 3, 1 / 3, 0.1 / 3, 1 / 3)] * MAX_POINTS)
    assert Trail.from_bytes(full.to_json().encode()) == full
    with pytest.raises(ValueError, match="full"):
        full.append(Parameters())
    with pytest.raises(ValueError, match="too long"):
        full.annotate(0, "a" * (MAX_NOTE + 1))
    wordy = Trail([TrailPoint(Parameters(), "a" * MAX_NOTE)] * (MAX_BYTES // MAX_NOTE))
    for name, words in (("a.csv", "too large"), ("a.json", "too large"), ("a.txt", ".json")):
        with pytest.raises(ValueError, match=words):
            wordy.save(tmp_path / name)
    assert os.listdir(tmp_path) == []


def test_a_failed_save_keeps_the_old_file(tmp_path, monkeypatch):
    def full_disk(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    TRAIL.save(tmp_path / "a.json")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match=r"No space.*a\.json"):
        Trail().save(tmp_path / "a.json")
    assert Trail.load(tmp_path / "a.json") == TRAIL
    assert os.listdir(tmp_path) == ["a.json"]


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")
def test_saving_keeps_links_and_permissions(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch(0o600)
    link.symlink_to(real)
    TRAIL.save(link)
    assert Trail.load(real) == TRAIL
    assert real.stat().st_mode & 0o777 == 0o600
