"""The λ plane, and the second opinion beside it."""

import math
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.path import Path
from reading import curve
from reference import GALLOPING

from explorer import Explorer, Parameters, follow_eigenvalue, solve_profile
from explorer.app.engine.scene import compute_scene
from explorer.app.views import eigenvalues
from explorer.atlas.essential import essential_bands


def opened(p):
    app = Explorer(p)
    app._state.set_view({"tab": "eigenvalues"})
    return app, app._page.panels["eigenvalues"]


def test_the_pair_moves_across_the_axis_while_a_slider_is_dragged():
    app, view = opened(GALLOPING)
    energies, plane, forms = [40, 34, 31, 30, 29, 26, 22], view.plane, []
    frame = plane.frame
    for E_A, lam in zip(
        energies, follow_eigenvalue(GALLOPING, "E_A", energies, scale_k=True), strict=True
    ):
        p = replace(GALLOPING, E_A=E_A, k=math.exp(E_A / 2))
        app._state.scene = compute_scene(p, None, None, lambda: None)  # and no commit
        (form,) = (name for name in ("zeros", "pair", "weighted") if len(getattr(plane, name).x))
        assert curve(getattr(plane, form)) == pytest.approx([lam, lam.conjugate()], abs=3e-4)
        painted = Path(np.column_stack([plane.essential.x, plane.essential.y]))
        assert painted.contains_point((lam.real, lam.imag)) == (form == "weighted")
        assert ("weighted norm" in view.first.value) == (form == "weighted")
        forms.append(form)
    assert forms == ["zeros"] * 3 + ["pair"] * 2 + ["weighted"] * 2
    assert plane.frame == frame


def test_a_stable_pair_is_found_from_cold_and_dropped_with_its_wave():
    app, view = opened(Parameters(q=0.499, E_A=24, k=math.exp(12)))
    assert curve(view.plane.weighted)[0] == pytest.approx(-0.02365074 + 0.09381242j, abs=1e-6)
    assert "-0.02365 ± 0.09381i" in view.first.value
    app.parameters = Parameters(q=0.49, E_A=0.125)
    assert not any(len(mark.x) for mark in (view.plane.weighted, view.plane.essential))
    assert "no wave exists" in view.first.value


def test_a_hidden_plane_costs_a_slider_nothing(monkeypatch):
    app, _ = opened(GALLOPING)
    app._state.set_view({"tab": "wave"})
    for name in "rough_pair", "settled_pair":
        monkeypatch.setattr(eigenvalues, name, lambda *_: pytest.fail("it was computed"))
    app.parameters = replace(GALLOPING, q=0.4)


def test_the_phase_portrait_has_a_key_while_it_shows():
    app, view = opened(GALLOPING)
    app._state.set_view({"portrait": "1"})
    assert view.plane.portrait.visible and "phase" in view.plane.plot.decorations.bar["label"]
    app._state.set_view({"portrait": "0"})
    assert not (view.plane.portrait.visible or view.plane.plot.decorations.bar)


def test_the_second_opinion_says_why_it_does_not_apply():
    _, view = opened(Parameters(wave="znd"))
    assert view.ask.disabled and "sharp shock" in view.second.value


def test_the_essential_spectrum_is_where_the_end_states_disagree_on_what_decays():
    p = Parameters(q=0.3, k=0.5, D=2, u_plus=0.05)
    burning = p.k * math.exp(-p.E_A / (p.u_minus - p.u_ig))

    def growing(lam, u, rate):
        roots = [*np.roots([1, 1 - u, -lam]), *np.roots([p.D, 1, -lam - rate])]
        return sum(root.real > 0 for root in roots)

    profile = solve_profile(p)
    for lam in np.random.default_rng(0).uniform(-1, 0.2, (200, 2)) @ [1, 1j]:
        within = any(left < lam.real < right for left, right in essential_bands(profile, lam.imag))
        assert within == (growing(lam, p.u_minus, burning) != growing(lam, p.u_plus, 0))
