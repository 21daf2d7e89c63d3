"""The page's state as a query."""

import math

import pytest
from reference import GALLOPING

from explorer import Parameters
from explorer.trail.links import Link, from_query, names_a_place, to_query
from explorer.trail.presets import PRESETS
from explorer.trail.view import VIEW

# Version 1 of the links. These must open in every later release.
LINKS = {
    "": Link(),
    "?q=0.45&E_A=0.125": Link(Parameters(0.45, 0.125)),
    "?q=1e-06&E_A=0&k=1e22&D=2&u_plus=0.1&u_ig=0.2": Link(Parameters(1e-6, 0, 1e22, 2, 0.1, 0.2)),
    "?preset=galloping": Link(GALLOPING, preset="galloping"),
    "?preset=small-k&q=0.2&radius=40": Link(Parameters(0.2, k=0.125), 40, "small-k"),
    "?E_A=2&u_off=2.5&wave=znd": Link(Parameters(E_A=2, u_off=2.5, wave="znd")),
    "?preset=galloping&tab=maps&normalisation=balanced&large=1": Link(
        GALLOPING, None, "galloping", {"tab": "maps", "normalisation": "balanced", "large": "1"}
    ),
    "?q=0.3&tour=bench": Link(view={"tour": "bench"}),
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
        ("wave=fast", "'strong', 'weak' or 'znd'"),
        ("u_off=1", "at least the spike"),
        ("tab=x", "choose one of wave, maps"),
        ("v=2", "version '2'"),
    ],
)
def test_bad_links_say_what_is_wrong(query, message):
    with pytest.raises(ValueError, match=message):
        from_query(query)


def test_every_choice_of_view_travels_and_defaults_do_not():
    for key, (default, *others) in VIEW.items():
        assert to_query(Link(view={key: default})) == ""
        assert from_query(f"{key}={default}") == Link()
        for link in (Link(view={key: value}) for value in others):
            assert from_query(to_query(link)) == link


def test_any_wave_can_be_reached_from_any_preset():
    for preset in PRESETS:
        for p in Parameters(), Parameters(D=0, u_off=3, wave="weak"):
            assert from_query(to_query(Link(p, preset=preset))) == Link(p, preset=preset)
    assert from_query("u_off=inf&wave=strong") == Link()


def test_a_step_of_the_tour_sets_the_place_unless_the_link_does():
    assert not names_a_place("?tour=bench&large=1&token=x&v=1")
    assert names_a_place(to_query(Link(view={"tour": "bench"})))
