"""The manual as Markdown: its links, its formulas, its examples and its citation."""

import io
import re
import tomllib
from contextlib import redirect_stdout
from pathlib import Path

import matplotlib.pyplot as plt
import pytest
import yaml

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# A Python block, and the block of text that it should print if one follows at once.
EXAMPLE = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.S)
SLOW_EXAMPLES = {"python.md", "study.md"}  # a neutral curve; processes of its own


def prose(page):
    return re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)


def anchors(page):
    """Return the anchors that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def dead_links(page):
    dead = []
    for link in re.findall(r"\]\(([^)\s]+)\)", re.sub(r"`[^`]*`", "", prose(page))):
        if re.match(r"\w+:", link):
            continue
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            dead.append(link)
    return dead


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_resolves(page):
    assert dead_links(page) == []


def test_dead_links_are_noticed(tmp_path):
    page = tmp_path / "page.md"
    links = "[a](#is-it-stable) [b](page.md) [c](https://example.org) [d](#gone) [`e`](gone.md)"
    page.write_text(f'# Is it "stable"?\n{links}\n```\n# gone\n```\n')
    assert dead_links(page) == ["#gone", "gone.md"]


def formulas_that_github_garbles(page):
    """Return those with TeX that Markdown would read first, or that GitHub forbids."""
    formulas = re.findall(r"\$\$.*?\$\$|\$.*?\$", re.sub(r"`[^`]*`", "", prose(page)), re.S)
    anywhere = r"\\[,;:!{}|]|\*|\\operatorname"
    return [
        formula
        for formula in formulas
        if re.search(anywhere, formula) or (formula[1] != "$" and "\n" in formula)
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_github_can_show_every_formula(page):
    assert formulas_that_github_garbles(page) == []


def test_garbled_formulas_are_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("$a\\ b$, $a\\,b$, `$K^*$`, $K^*$, $a +\nb$\n\n$$\na \\\\\nb\n$$\n")
    assert formulas_that_github_garbles(page) == ["$a\\,b$", "$K^*$", "$a +\nb$"]


def test_the_readme_lists_every_page():
    listed = re.findall(r"\| \[[^]]+\]\(docs/(\w+\.md)\)", PAGES[0].read_text(encoding="utf-8"))
    assert {*listed, "index.md"} == {page.name for page in PAGES[1:]}


def run_examples(page):
    """Run a page's examples in order, and return what each printed."""
    names, printed = {}, []
    for code, expected in EXAMPLE.findall(page.read_text(encoding="utf-8")):
        with redirect_stdout(io.StringIO()) as output:
            exec(code, names)
        printed.append(output.getvalue())
        if expected:
            assert printed[-1] == expected
    plt.close("all")
    return printed


@pytest.mark.parametrize(
    "page",
    [
        pytest.param(page, id=page.name, marks=[pytest.mark.slow] * (page.name in SLOW_EXAMPLES))
        for page in PAGES
        if EXAMPLE.search(page.read_text(encoding="utf-8")) and page.name != "checks.md"
    ],
)
def test_the_examples_run_and_print_what_the_page_says(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")  # a study then starts one worker
    assert run_examples(page)


def test_a_wrong_output_is_noticed(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("```python\nprint(1 + 1)\n```\n\n```text\n3\n```\n")
    with pytest.raises(AssertionError):
        run_examples(page)


@pytest.mark.slow
def test_the_examples_of_the_checks_print_what_the_page_says():
    page = ROOT / "docs/checks.md"
    text = page.read_text(encoding="utf-8")
    three_ways, cycle = run_examples(page)

    stated = re.findall(r"# ([\d.]+) \+ ([\d.]+)i", text)
    assert len(stated) == 3
    for value, (real, imag) in zip(map(complex, three_ways.split()), stated, strict=True):
        last_digit = 10.0 ** -len(real.partition(".")[2])
        assert value == pytest.approx(complex(float(real), float(imag)), abs=last_digit)
    assert f"| {cycle.strip()} |" in text


def test_the_citation_has_the_projects_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert (citation["title"], citation["version"]) == (project["name"], project["version"])
