"""Links and exports."""

import csv
import io
import math

import numpy as np
import pytest
from reference import GALLOPING, log_distance

from explorer import Parameters, __version__, analyze, log_evans
from explorer.output.exports import as_python, contour_csv, profile_csv
from explorer.output.image import evans_image
from explorer.trail.links import Link, from_query, to_query
from explorer.trail.presets import PRESETS

# Version 1 of the links. These must open in every later release.
LINKS = {
    "": Link(),
    "?q=0.45&E_A=0.125": Link(Parameters(0.45, 0.125)),
    "?q=1e-06&E_A=0&k=1e22&D=2&u_plus=0.1&u_ig=0.2": Link(Parameters(1e-6, 0, 1e22, 2, 0.1, 0.2)),
    "?preset=galloping": Link(GALLOPING, preset="galloping"),
    "?preset=small-k&q=0.2&radius=40": Link(Parameters(0.2, k=0.125), 40, "small-k"),
}
PRESET_NAMES = """profile-a profile-b profile-c profile-d profile-e profile-f large-energy
large-energy-small-q middle-energy-2 middle-energy-4 small-energy-4th small-energy-8th zero-energy
small-k small-D-8th small-D-16th bench-a bench-b bench-c galloping"""


@pytest.mark.parametrize(("query", "link"), LINKS.items())
def test_links_round_trip(query, link):
    assert from_query(query) == link
    assert to_query(link) == query[1:]


def test_links_as_people_pass_them_on():
    assert set(PRESET_NAMES.split()) <= set(PRESETS)
    assert from_query("?v=1&E_A=1/8&k=1e+2&token=x&utm_source=y") == Link(
        Parameters(0.3, 0.125, 100)
    )
    p = Parameters(q=math.nextafter(0.5, 0))
    assert from_query(to_query(Link(p))).parameters == p


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ("q=0.6", "0 ≤ q ≤ 0.5"),
        ("q=nan", "not a number"),
        ("q=", "not a number"),
        ("q=0.1&q=0.2", "twice"),
        ("Q=0.1", "'Q' is unknown"),
        ("preset=x", "no preset 'x'"),
        ("radius=0", "out of range"),
        ("v=2", "version '2'"),
    ],
)
def test_bad_links_say_what_is_wrong(query, message):
    with pytest.raises(ValueError, match=message):
        from_query(query)


def columns(text):
    rows = list(csv.DictReader(io.StringIO(text)))
    assert {row.pop("majda_explorer_version") for row in rows} == {__version__}
    assert {row.pop("wave") for row in rows} == {"strong"}
    return {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}


def test_exported_curves_are_the_computed_ones():
    analysis = analyze(Parameters(q=0.499, E_A=4))
    wave, contour = columns(profile_csv(analysis)), columns(contour_csv(analysis))
    assert (np.diff(wave["x"]) > 0).all()
    assert np.array_equal(analysis.profile(wave["x"]), [wave[name] for name in "uzy"])
    assert set(wave["E_A"]) == set(contour["E_A"]) == {4}
    values = log_evans(analysis.profile, [*contour["re_lambda"] + 1j * contour["im_lambda"], 1])
    exported = contour["log_abs_E"] + 1j * contour["arg_E"]
    assert log_distance(exported, values[:-1] - values[-1]).max() < 1e-9
    assert abs(np.diff(contour["arg_E"])).max() < 2
    assert columns(contour_csv(analyze(GALLOPING)))["arg_balanced"][-1] == pytest.approx(4 * np.pi)
    with pytest.raises(ValueError, match="past the edge"):
        profile_csv(analyze(Parameters(q=0.3, E_A=0)))


def test_copied_python_runs():
    names = {}
    exec(as_python(GALLOPING, 2.0), names)
    assert (names["p"], names["analysis"].radius) == (GALLOPING, 2)


@pytest.mark.parametrize("p", [Parameters(), Parameters(0.456, 0.125), Parameters(0.499, 4)])
def test_the_drawn_image_is_the_evans_function(p):
    analysis = analyze(p)
    image, profile = evans_image(analysis), analysis.profile
    exact = log_evans(profile, [*image.lam, 1], origin=profile.half_height)
    assert log_distance(image.logs["half-height"], exact[:-1] - exact[-1]).max() < 0.01
