"""Rules for the page's scripts that their linter lacks. `npm run check` does the rest."""

import json
import re
from pathlib import Path

import pytest

from explorer.app.parts.assets import module

PACKAGE = Path(__file__).parents[1] / "explorer"
SCRIPTS = sorted(PACKAGE.rglob("*.js"))
IMPORTED = re.compile(r'^(?:import .*|\}) from ".*/(.*)";$', re.M)
# Biome fails on an error that has a name and is not used.
NAMELESS_CATCH = re.compile(r"catch\s*\{|\.catch\(\(\)|catch \(_")


def carried(entry):
    return json.loads(re.search(r'loadWidget\("[\w.]+", (.*)\);$', module(entry))[1])


def test_no_script_catches_an_error_without_looking_at_it():
    pages = [*SCRIPTS, *PACKAGE.rglob("*.html")]
    assert [page.name for page in pages if NAMELESS_CATCH.search(page.read_text("utf-8"))] == []
    assert all(map(NAMELESS_CATCH.search, ["} catch {", "p.catch(() => null)", "catch (_error)"]))


def test_modules_have_different_names_as_the_loader_needs():
    assert len({script.name for script in SCRIPTS}) == len(SCRIPTS)


@pytest.mark.parametrize("entry", ["bridge.js", "card.js", "picker.js", "tube.js"])
def test_a_widget_carries_exactly_the_modules_that_it_imports(entry):
    sources = carried(entry)
    imported = {name for source in sources.values() for name in IMPORTED.findall(source)}
    assert sources.keys() == imported | {entry} and "dom.js" in imported
    for script in SCRIPTS:  # so that a line number in the browser's console holds in the file
        if script.name in sources:
            assert sources[script.name].count("\n") == script.read_text("utf-8").count("\n")
