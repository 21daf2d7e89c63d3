"""The lessons run in a kernel, and what they print and draw is what their text says."""

import ast
import re
from contextlib import closing

import ipywidgets as w
import nbformat
import pytest

from docs.hooks.execute import LESSONS, ROOT, kernel, run_code, run_lesson
from explorer import Explorer, Parameters
from explorer.app.engine.registry import widget_tree
from explorer.app.engine.screen import TABS

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)

ANSWER = re.compile(r"<details>\n<summary>Answer</summary>\n\n\S.*\n\n</details>", re.S)
EXERCISE = re.compile(
    r"\*\*Exercise (?P<number>\d)\.\*\* (?P<question>[^\n]+)\n\n"
    r"<details>\n<summary>Solution</summary>\n\n"
    r"(?P<text>[^\s`].*)\n\n```python\n(?P<code>.+)\n```\n\n</details>",
    re.S,
)

# Run after each lesson's own cells.
CLAIMS = {
    "1-tour": """
assert np.allclose(np.gradient(z, x), y, atol=1e-3)
assert [point.parameters.q for point in app.trail] == [0.3, 0.45]
""",
    "2-evans-function": """
assert abs(change).max() < 1e-3 * u.max() < abs(p.q * r).max() / 10
assert round(turns[-1]) == 2 and abs(image).min() > 0.1 * abs(image).max()
curve = calm.plot().lines[0].get_xydata() @ [1, 1j]
assert curve.real.min() > 0.1 * abs(curve).max()
assert round(abs(curve).min(), 2) == 0.34 and round(calm.evidence.closest_approach, 3) == 0.119
assert slow.verdict == "stable" and slow.contour.turns.max() > 2
assert "balanced" in right.get_xlabel()
""",
    "3-bench": """
assert abs(waves[-1].bench_length - waves[-2].bench_length - np.log(10) / edge.a) < 0.01
assert round(np.log(10) / edge.a, 1) == 7.8
assert abs(np.polyfit(np.log(gaps), np.log(noses), 1)[0] - 1) < 0.05
""",
    "4-towards-cj": """
assert np.allclose((cj.profile(-depth)[0] - 1)[depth > 100], 2 / depth[depth > 100], rtol=0.1)
assert 2.5 < plain[0] / plain[-1] < 3.5 and np.ptp(balanced[2:]) < 0.01
assert {result.verdict for result in [*results, cj]} == {"stable"}
""",
    "5-galloping": """
assert result.winding == 2 and round(2 * np.pi / lam.imag) == 81
assert abs(run.times[abs(run.speed - 1) > 0.1][0] - 460) < 50
gathered = np.array(fuel)[:, behind < 0].sum(axis=1)
assert np.corrcoef(gathered, speeds)[0, 1] < -0.5 and gathered.max() > 2 * gathered.min()
""",
    "6-window-to-znd": """
assert np.diff(np.sign(pair.real)).tolist().count(0) == len(pair) - 3 and pair[0].real < 0
assert [label.get_text() for label in ax.texts] == ["stable", "unstable", "stable"]
assert round(neutral.x.min(), 1) == 22.9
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
    "8-rhythm": """
found = dict(zip((diagram.values / 1e7).round(3), diagram.surges))
assert [found[k] for k in (1.255, 1.3, 1.45, 1.48, 1.51, 1.525, 1.555)] == [1, 2, 2, 4, 8, None, 6]
assert "running" in diagram.outcomes
assert gaps[1.48e7].max() < 1e-5 and gaps[1.66e7].max() > 0.1
assert 7 < np.log(10) / 0.006 / 50 < 8 and round((1.4627 - 1.2830) / (1.5039 - 1.4627), 2) == 4.36
""",
}

# Run after each solution's code. `says` looks for computed figures in the solution's own text.
SOLUTIONS = {
    "1-tour": [
        """
says(f"q = {least:.3f}")
assert (np.diff([overshoot(q) for q in np.linspace(0.01, 0.49, 13)]) > 0).all()
""",
        """
says(f"{missing[1][0]:.1%}")
assert all(np.allclose(missing[D], missing[D][0] * np.exp(-ahead / D)) for D in (1, 0.5))
assert not missing[0].any()
""",
        """
assert [point.parameters for point in app.trail] == [replace(p, q=q) for q in (0.3, 0.45, 0.2)]
assert app.parameters.q == 0.2
assert Path("mine.csv").read_text("utf-8-sig").startswith("q,E_A,k,D,u_plus,u_ig,")
""",
    ],
    "2-evans-function": [
        """
for part, slope in zip(solution, slopes):
    assert np.allclose(np.interp(x, nodes, part.real), slope, atol=0.02 * abs(slope).max())
""",
        'says(f"as few as {enough[0]} points", f"only from {enough[5]} points")',
        "assert abs(above - below.conjugate()) < 1e-6 and abs(above.imag) > 0.01",
    ],
    "3-bench": [
        """
says(f"from {heats[0]:.3f}", f"near $E_A = {last:.2f}")
rises = np.diff(heats[energies <= last])
assert 0 < rises[-1] < rises.mean() / 10 and 0.5 - np.nanmax(heats) < 1e-4
""",
        """
says(f"from {heats[1]:.3f} to {heats[2]:.3f}")
assert heats[1] > heats[2] > heats[4] > heats[8]
""",
        """
assert [result.verdict for result in results] == ["stable", "unstable", "stable"]
says(pair_of(results[1], 2))
assert analyze(replace(fast, k=1e3)).verdict == "stable"
""",
    ],
    "4-towards-cj": [
        """
says(f"x_0 = {x_0:.1f}", "to 0.1% from 100")
assert abs(excess * (x_0 + depth) / 2 - 1)[depth >= 100].max() < 1e-3
""",
        """
says("from {:.2g} to {:.2g}".format(*tails), "from {:.0f} to {:.0f}".format(*tails.values()))
""",
        """
says(f"q = {edges[0.05]:.3f}")
assert [E_A for E_A in edges if edges[E_A] is None] == [0.4]
""",
    ],
    "5-galloping": [
        """
says(f"below $q = {onset.parameters.q:.3f}")
assert analyze(Parameters(q=onset.parameters.q - 0.002, E_A=44, k=np.exp(22))).verdict == "stable"
""",
        """
says(f"from {pair_of(result, 3)} to {pair_of(majda, 3)}", f"{late.min():.2f} and {late.max():.2f}")
assert np.isclose(np.ptp(gallop.speed[gallop.times > 500]), np.ptp(late), rtol=0.02)
""",
        'says(f"from {amplitudes[0]:.2f} to {amplitudes[-1]:.2f}", f"slope {power:.1f}")',
    ],
    "6-window-to-znd": [
        """
cooler, still = curves
says(f"{neutral.x.min():.1f} to {cooler.x.min():.1f}")
sides = [np.sort(curve.y[np.isclose(curve.x, 45)]) for curve in (neutral, cooler, still)]
assert sides[0][0] < sides[1][0] < sides[1][1] < sides[0][1]
assert len(sides[2]) == 1 and np.isclose(sides[2][0], sides[0][0], rtol=0.05)
assert still.y[np.isclose(still.x, 20)].item() > neutral.y[neutral.x.argmin()]
""",
        """
frequencies, periods, swings = np.transpose(gallops)
says("{:.2f} and {:.2f}".format(*frequencies), "{:.0f} and {:.0f}".format(*2 * np.pi / frequencies))
says("within 2%")
assert np.allclose(periods, 2 * np.pi / frequencies, rtol=0.02) and swings[1] < swings[0]
""",
        'says(f"slows to {stall.speed.min():.2f}", f"t = {relit:.0f}")',
        "assert np.allclose(lengths, p.k * znd.profile.tail_length, rtol=1e-6)",
    ],
    "7-your-own-ignition": [
        """
says(f"tip: {window.x[tip]:.1f}", f"slope of {window.x[tip] / 2:.1f}")
says(f"rate of {window.y[tip]:.1f}")
""",
        """
for divisor, bend in shapes:
    says(f"| $E_A/{divisor:.3g}$ | {round(bend, 2):zg} |".replace("/1$", "$"))
rate, change = analyze(paper).profile.ignition(2 - paper.u_ig)
assert np.allclose([rate, change / rate], [3, 8.5])
assert np.argmin([abs(growth - own).max() for growth in growths]) == 0
""",
        """
says("less than $10^{-8}$", "within 0.1%", "under $10^{-11}$")
assert moved < 1e-8 and 1 - np.tanh(10 * (0.5 - 0.1)) < 1e-3
assert results[1].profile.ignition(0.5 - 0.1)[0] < 1e-11
""",
        """
assert {wave.verdict for row in search.values() for wave in row} == {"stable", "no-wave"}
for E_A in 2, 5, 20:
    rate, change = search[E_A][0].profile.ignition(2 - 0.1)
    assert np.isclose(change / rate, E_A / (2 + 2 ** (E_A + 1)))
powers = np.linspace(0, 100, 10_001)
says(f"value is {max(powers / (2 + 2 ** (powers + 1))):.2f}")
""",
    ],
    "8-rhythm": [
        'says(f"= {end / 1e7:.3f}")',
        """
for four in heights:
    says(f"from {four[0]:.2f} to {four[-1]:.2f}")
    assert np.diff(four).min() > 0.005
assert abs(heights[0] - heights[1]).max() < 0.002
""",
        'assert majda.surges == [1, 2, 4, 8, None] and set(majda.outcomes) == {"galloping"}',
    ],
}

# Run before a solution's claims, with its text in `_text`.
HELPERS = r"""
import re
from pathlib import Path

def says(*phrases):
    for phrase in phrases:
        assert re.search(rf"(?<![\d.]){re.escape(phrase)}(?!\.?\d)", _text), phrase

def pair_of(analysis, digits):
    lam = analysis.eigenvalues[0]
    return rf"${lam.real:.{digits}f} \pm {lam.imag:.{digits}f}i$"
"""


def texts_of(path):
    """Return the text of each cell, or None for a cell of code."""
    cells = nbformat.read(path, 4).cells
    return [cell.source if cell.cell_type == "markdown" else None for cell in cells]


def exercises_of(path):
    texts = texts_of(path)
    return [EXERCISE.fullmatch(text) for text in texts[texts.index("## Exercises") + 1 :] if text]


def names_in(text):
    """Return the names, plain or dotted, in a text's inline code. A page of docs/ is not code."""
    spans = re.findall(r"`([^`]+)`", re.sub(r"```.*?```|`docs/\w+\.md`", "", text, flags=re.S))
    nodes = [node for span in spans for node in ast.walk(ast.parse(span))]
    return [ast.unparse(node) for node in nodes if isinstance(node, ast.Name | ast.Attribute)]


def errors_in(outputs):
    return [output.text for output in outputs if output.get("name") == "stderr"]


@pytest.fixture(scope="module")
def controls():
    """The names on the buttons, tabs, sliders and menus of every tab."""
    # The tube makes its own buttons, in the browser.
    tube = (ROOT / "explorer/app/static/tube.js").read_text(encoding="utf-8")
    names = set(re.findall(r'createButton\("(.+?)"', tube))
    for tab in TABS:
        with closing(Explorer(link=f"?tab={tab}")) as app:
            for widget in widget_tree(app):
                names.add(re.sub(r"<b>.*</b> ", "", getattr(widget, "description", "")))
                if isinstance(widget, w.ToggleButtons):
                    names.update(label for label, _ in widget.options)
    return names


@each_lesson
def test_each_prediction_has_an_experiment_and_then_a_folded_answer(path):
    texts = texts_of(path)
    asked = [i for i, text in enumerate(texts) for _ in re.findall(r"\*\*Predict", text or "")]
    answered = [i for i, text in enumerate(texts) if ANSWER.fullmatch(text or "")]
    assert asked and [i + 2 for i in asked] == answered
    for i in asked:
        assert texts[i].split("\n\n")[-1].startswith("**Predict.**") and texts[i + 1] is None


@each_lesson
def test_each_exercise_has_a_folded_solution_with_code_and_claims(path):
    numbers = [exercise and int(exercise["number"]) for exercise in exercises_of(path)]
    assert numbers == list(range(1, len(SOLUTIONS[path.stem]) + 1))


@each_lesson
def test_the_controls_that_a_lesson_names_are_on_the_page(path, controls):
    """A control's name is in italics, and nothing else is."""
    prose = "\n".join(filter(None, texts_of(path)))
    prose = re.sub(r"```.*?```|`.*?`", "", prose, flags=re.S)
    assert set(re.findall(r"(?<!\*)\*([^*\n]+)\*(?!\*)", prose)) - controls == set()
    cues = r"\b(?:[Pp]ress|[Cc]lick|[Tt]ick|button|tab|menu|slider)\b(?! \*\w)"
    assert re.findall(rf".{{0,20}}{cues}.{{0,20}}", prose) == []


def test_the_walk_to_cj_ends_where_lesson_4_says():
    """In a kernel a walk runs in the background, so the solution's claims cannot wait for it."""
    with closing(Explorer(Parameters(E_A=0.05))) as app:
        app.walk("cj")
        assert f"at $E_A = {app.parameters.E_A:g}$" in exercises_of(LESSONS[3])[2]["text"]


@pytest.fixture(scope="module")
def client():
    with kernel() as client:
        yield client


@pytest.mark.slow
@each_lesson
def test_a_lesson_and_its_solutions_run_and_their_claims_hold(path, client):
    cells = run_lesson(client, path).cells
    static = [cell for cell in cells if "live" not in cell.metadata]
    outputs = [output for cell in static for output in cell.get("outputs", ())]
    assert any("image/png" in output.get("data", ()) for output in outputs)
    assert errors_in(outputs) == []
    live = [cell for cell in cells if "live" in cell.metadata]
    assert live
    for cell in live:
        assert ["image/png" in output.get("data", ()) for output in cell.outputs] == [True]

    texts = [EXERCISE.sub(r"\g<question>", text) for text in texts_of(path) if text]
    run_code(client, ";".join([*names_in("\n".join(texts)), "None"]))
    run_code(client, "_names = {*globals()}")
    # A solution may use the lesson's names, but none from another solution or from a claim.
    forget = "[globals().pop(name) for name in {*globals()} - _names if name[0] != '_'];"
    run_code(client, CLAIMS[path.stem])
    for exercise, claims in zip(exercises_of(path), SOLUTIONS[path.stem], strict=True):
        run_code(client, forget)
        outputs = run_code(client, exercise["code"])
        assert outputs and errors_in(outputs) == []
        run_code(client, ";".join([*names_in(exercise["text"]), f"_text = {exercise['text']!r}"]))
        run_code(client, HELPERS + claims)
