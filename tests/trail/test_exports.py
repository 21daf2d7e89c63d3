"""Links and exports."""

import csv
import io

import numpy as np
import pytest
from reference import GALLOPING, log_distance

from explorer import Parameters, __version__, analyze, log_evans
from explorer.output.exports import as_python, contour_csv, profile_csv
from explorer.output.image import evans_image


def columns(text):
    rows = list(csv.DictReader(io.StringIO(text)))
    assert {row.pop("majda_explorer_version") for row in rows} == {__version__}
    assert {row.pop("wave") for row in rows} == {"strong"}
    assert {(row.pop("phi"), row.pop("flux"), row.pop("model")) for row in rows} == {
        ("", "", "majda")
    }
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
