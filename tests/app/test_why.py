"""Why? shows the count that gives the verdict, and says what it means."""

import re

import numpy as np
import pytest
from reading import curve, on_show, text
from reference import GALLOPING

from explorer import Explorer, Parameters
from explorer.trail.links import to_query


@pytest.mark.parametrize(
    ("link", "finding", "count"),
    [
        ("", "makes no turn, so no rate is inside, and no small nudge grows", "in all: 0"),
        ("&preset=galloping", "turns twice", "in all: 2"),
        ("&preset=galloping&radius=0.05", "nothing follows", "settles nothing"),
    ],
)
def test_three_sentences_and_the_count_agree_with_the_banner(link, finding, count):
    app = Explorer(link=f"?why=1{link}")
    why = app._page.panels["why"]
    assert on_show(app) == {"tube", "contour", "evans", "why"}
    sentences = re.findall(r".+?\.(?: |$)", text(why.words.value))
    assert len(sentences) == 3 and finding in sentences[-1]
    assert count in text(why.count.value)
    assert "winding number" in text(why.grounds.value)


def test_without_a_wave_it_shows_the_map_and_counts_nothing():
    app = Explorer(link="?q=0.49&E_A=0.125&why=1")
    why = app._page.panels["why"]
    assert on_show(app) == {"tube", "trail-map", "why"}
    assert text(why.words.value).startswith("Here no wave exists") and not text(why.count.value)


def test_one_point_goes_round_both_plots_and_can_be_dragged_and_played_again():
    app = Explorer(GALLOPING)
    state, panels = app._state, app._page.panels
    panels["verdict"].why.value = True
    why, contour, evans = (panels[name] for name in ("why", "contour", "evans"))
    assert "why=1" in to_query(state.link()) and why.player.button.description == "Replay loop"
    dots = [[curve(contour.dot)[0], curve(evans.dot)[0]]]
    state.observe(lambda _: dots.append([curve(contour.dot)[0], curve(evans.dot)[0]]), "frame")
    why.player.button.click()
    around = np.unwrap(np.angle(np.array(dots) - [0.5, 0]), axis=0)
    assert (around[-1] - around[0]) / (2 * np.pi) == pytest.approx([1, 2], abs=1e-4)

    why.player.slider.value = 100
    assert text(why.count.value) == "Turns round 0 so far: 1.00"
    target = state.picture.at(0.4, state.picture.values)
    evans._point_at_image(target, pressed=True)
    assert curve(evans.dot)[0] == pytest.approx(target, abs=0.05)
    assert why.player.slider.value == pytest.approx(80, abs=2)

    state.sweeping = True
    contour._point_at_contour(1, pressed=False)
    assert state.sweeping and why.player.slider.value == pytest.approx(80, abs=2)
    contour._point_at_contour(1, pressed=True)
    assert not state.sweeping and why.player.slider.value == 0

    app._page.tabs.value = "help"
    assert not panels["verdict"].why.value and state.scrub is None


def test_a_speck_has_its_point_in_the_lens_too():
    app = Explorer(Parameters())
    app._state.set_view({"why": "1"})
    evans = app._page.panels["evans"]
    assert len(evans.dot.x) == 2 and evans._lens.box.holds(curve(evans.dot))[1]


def test_it_makes_way_for_the_gallop_and_for_a_walk():
    app = Explorer(link="?why=1")
    app._page.gallop.click()
    assert "why" not in on_show(app)
    app._state.set_view({"why": "1", "tab": "help"})
    app.walk("cj")
    assert on_show(app) == {"explain"}


def test_the_tours_second_stop_is_the_same_view():
    assert on_show(Explorer(link="?tour=contour")) == {"contour", "evans", "why"}
