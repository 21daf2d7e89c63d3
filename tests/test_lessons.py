"""The lessons run in a kernel, and what they print and draw is what their text says."""

import pytest

from docs.hooks.execute import LESSONS, kernel, run_code, run_lesson

# Run after each lesson's own cells.
CLAIMS = {
    "1-tour": """
assert np.allclose(np.gradient(z, x), y, atol=1e-3)
assert [point.parameters.q for point in app.trail] == [0.3, 0.45]
""",
    "2-evans-function": """
assert np.allclose(np.interp(x, nodes, u.real), slid / slid.max(), atol=0.02)
assert round(turns[-1]) == 2 and abs(image).min() > 0.1 * abs(image).max()
curve = calm.plot().lines[0].get_xydata() @ [1, 1j]
assert curve.real.min() > 0.1 * abs(curve).max()
assert round(abs(curve).min(), 2) == 0.34 and round(calm.evidence.closest_approach, 3) == 0.119
assert slow.verdict == "stable" and slow.contour.turns.max() > 2
assert "balanced" in right.get_xlabel()
""",
    "3-bench": """
assert abs(waves[-1].bench_length - waves[-2].bench_length - np.log(10) / edge.a) < 0.01
assert abs(np.polyfit(np.log(gaps), np.log(noses), 1)[0] - 1) < 0.05
""",
    "4-towards-cj": """
assert np.allclose((cj.profile(-depth)[0] - 1)[depth > 100], 2 / depth[depth > 100], rtol=0.1)
assert 2.5 < plain[0] / plain[-1] < 3.5 and np.ptp(balanced[2:]) < 0.01
assert {result.verdict for result in [*results, cj]} == {"stable"}
""",
    "5-galloping": """
assert round(2 * np.pi / lam.imag) == 81
assert abs(run.times[abs(run.speed - 1) > 0.1][0] - 460) < 50
gathered = np.array(fuel)[:, behind < 0].sum(axis=1)
assert np.corrcoef(gathered, speeds)[0, 1] < -0.5 and gathered.max() > 2 * gathered.min()
""",
    "6-window-to-znd": """
assert np.diff(np.sign(pair.real)).tolist().count(0) == len(pair) - 3 and pair[0].real < 0
for label in ax.texts:
    assert analyze(replace(p, **dict(zip(("E_A", "k"), label.get_position())))).verdict == (
        label.get_text()
    )
assert viscous.verdict == znd.verdict == "stable"
""",
    "7-your-own-ignition": """
assert {result.verdict for result in results} == {"unstable"}
for result in results:
    rate, change = result.profile.ignition(2 - result.parameters.u_ig)
    assert np.allclose([rate, change / rate], [3, 10])
lower, upper = np.transpose([rates[growth > 0][[0, -1]] for growth in growths])
assert lower.max() < 2.5 * lower.min() and upper.max() > 20 * upper.min()
assert all(growth[0] < 0 and growth[-1] < 0 for growth in growths)
assert verdicts == {0: "stable", 0.5: "stable", 1: "unstable", 1.5: "unstable"}
""",
}


@pytest.fixture(scope="module")
def client():
    with kernel() as client:
        yield client


@pytest.mark.slow
@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_lesson_runs_and_its_claims_hold(path, client):
    cells = run_lesson(client, path).cells
    run_code(client, CLAIMS[path.stem])
    assert any("**Predict" in cell.source for cell in cells)
    assert cells[-1].source.startswith("## Exercises")
    static = [cell for cell in cells if "live" not in cell.metadata]
    outputs = [output for cell in static for output in cell.get("outputs", ())]
    assert any("image/png" in output.get("data", ()) for output in outputs)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    live = [cell for cell in cells if "live" in cell.metadata]
    assert live
    for cell in live:
        assert ["image/png" in output.get("data", ()) for output in cell.outputs] == [True]
