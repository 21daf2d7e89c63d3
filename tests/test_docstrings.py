"""`help()` is enough: each public name says what it takes and gives, and its examples run."""

import doctest
import inspect
import re
import typing
from functools import cached_property
from importlib import import_module

import pytest
from matplotlib import pyplot

from explorer.app.dashboard import dashboard
from explorer.checks.onset import measure_onset

PACKAGES = [import_module(f"explorer{name}") for name in ("", ".study", ".table", ".trail")]
# Members of public classes that only the package itself uses.
INTERNAL = {
    "Analysis": "half_contour growth",
    "BifurcationDiagram": "points name scale_k",
    "Limits": "check_rows check_size",
    "NeutralCurve": "plane points",
    "Parameters": "stated",
    "Profile": "checked curve remark viscosity",
    "StabilityMap": "plane samples dense",
}
SLOW = {
    "measure_onset",
    "prove_stable",
    "prove_unstable",
    "BifurcationDiagram.plot",
    "BifurcationDiagram.to_csv",
}


def is_ours(thing):
    return getattr(thing, "__module__", "").partition(".")[0] == "explorer"


def is_public(cls, name):
    hidden = name.startswith("_") or name in INTERNAL.get(cls.__name__, "").split()
    return name == "__call__" or not hidden


def methods(cls):
    members = (getattr(cls, name) for name in vars(cls) if is_public(cls, name))
    return [member for member in members if inspect.isroutine(member) and callable(member)]


def classes_in(annotation):
    if inspect.isclass(annotation) and is_ours(annotation):
        return [annotation]
    return [cls for part in typing.get_args(annotation) for cls in classes_in(part)]


def reached_from(thing):
    """Return a function's result types, or a class's methods and the types of its attributes."""
    if not inspect.isclass(thing):
        return classes_in(thing.__annotations__.get("return"))
    fields = inspect.get_annotations(thing)
    annotations = [fields[name] for name in fields if is_public(thing, name)]
    for name in entries(thing, "Attributes"):
        if isinstance(member := vars(thing).get(name), property | cached_property):
            getter = member.fget if isinstance(member, property) else member.func
            annotations.append(getter.__annotations__.get("return"))
    return methods(thing) + [cls for each in annotations for cls in classes_in(each)]


def section(thing, title):
    found = re.search(
        rf"^{title}:\n((?:    .*\n|\n)+)", inspect.cleandoc(thing.__doc__) + "\n", re.M
    )
    return found[1] if found else ""


def entries(thing, title):
    """Return the names that a section explains. One entry may have several, as in `x, y: ...`."""
    heads = re.findall(r"^    ([\w*, ]+?)(?: \(.*?\))?: \S", section(thing, title), re.M)
    return {name for head in heads if head[0] != " " for name in re.findall(r"\w+", head)}


def with_all_reached(exported):
    found, waiting = [], list(exported)
    while waiting:
        if (thing := waiting.pop(0)) not in found:
            found.append(thing)
            waiting += reached_from(thing)
    return found


def name_of(thing):
    return getattr(thing, "__qualname__", thing.__name__)


def examples(thing):
    return doctest.DocTestParser().get_doctest(thing.__doc__, {}, name_of(thing), None, None)


EXPORTED = [getattr(package, name) for package in PACKAGES for name in package.__all__]
EXPORTED += [dashboard, measure_onset]
PUBLIC = with_all_reached(filter(callable, EXPORTED))


def test_the_search_reaches_methods_and_returned_types():
    expected = {"Trail.load", "Explorer.walk", "Evidence", "Check", "NeutralCurve.plot", "Onset"}
    assert expected <= set(map(name_of, PUBLIC))


@pytest.mark.parametrize("thing", PUBLIC, ids=name_of)
def test_every_argument_and_result_is_explained(thing):
    if inspect.isclass(thing):
        taken = set(inspect.get_annotations(thing))
        if "__init__" in vars(thing):
            taken |= inspect.signature(thing).parameters.keys()
        explained = entries(thing, "Args") | entries(thing, "Attributes")
        assert {name for name in taken if is_public(thing, name)} - explained == set()
    else:
        signature = inspect.signature(thing)
        assert entries(thing, "Args") == signature.parameters.keys() - {"self"}
        assert bool(section(thing, "Returns")) == (signature.return_annotation is not None)


@pytest.mark.parametrize(
    "thing",
    [
        pytest.param(thing, id=name_of(thing), marks=[pytest.mark.slow] * (name_of(thing) in SLOW))
        for thing in PACKAGES + PUBLIC
        # A type that is only returned may leave its example to the function that returns it.
        if thing in EXPORTED or not inspect.isclass(thing) or examples(thing).examples
    ],
)
def test_there_is_an_example_and_it_prints_what_it_says(thing, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    test = examples(thing)
    assert ">>>" in section(thing, "Examples")
    assert not any(example.options.get(doctest.SKIP) for example in test.examples)
    report = []
    failed, _ = doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    pyplot.close("all")
    assert not failed, "".join(report)
