"""The pictures that the site shows where a lesson has a live widget. This runs in its kernel."""

import matplotlib.pyplot as plt

from explorer import Explorer, simulate


def draw(app: Explorer, panel: str | None = None) -> None:
    """Draw what `panel` shows, or with none the profile and the Evans image."""
    analysis = app.analysis
    if panel is None:
        _, (left, right) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")
        analysis.profile.plot(left)
        analysis.plot(right)
    elif panel == "evans":
        analysis.plot()
    elif panel == "contour":
        _, (left, right) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
        lam, turns = analysis.contour.lam, analysis.contour.turns
        left.plot(lam.real, lam.imag)
        left.set(aspect=1, title="the contour", xlabel="Re λ", ylabel="Im λ")
        right.plot(turns)
        right.set(title="turns round 0 so far", xlabel="point of the contour", ylim=(-1, 1))
    elif panel == "simulation":
        t, x, u = simulate(analysis.profile, 400).picture()
        plt.colorbar(plt.pcolormesh(x, t, u, cmap="inferno"), label="u")
        plt.gca().set(xlabel="position x", ylabel="time t")
    else:
        raise ValueError(f"there is no still picture for the panel {panel!r}")
