"""The manual's links lead somewhere, and the examples of the checks print what it says."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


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


@pytest.mark.slow
def test_the_examples_of_the_checks_print_what_the_page_says(capsys):
    text = (ROOT / "docs/checks.md").read_text(encoding="utf-8")
    three_ways, cycle = re.findall(r"```python\n(.*?)```", text, re.S)

    exec(three_ways, {})
    printed = [complex(line) for line in capsys.readouterr().out.split()]
    stated = re.findall(r"# ([\d.]+) \+ ([\d.]+)i", three_ways)
    assert len(stated) == 3
    for value, (real, imag) in zip(printed, stated, strict=True):
        last_digit = 10.0 ** -len(real.partition(".")[2])
        assert value == pytest.approx(complex(float(real), float(imag)), abs=last_digit)

    exec(cycle, {})
    assert f"| {capsys.readouterr().out.strip()} |" in text
