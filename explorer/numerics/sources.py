"""Fingerprints of this package's source, which tell whether something made from it is current."""

import ast
import hashlib
from collections.abc import Iterable, Iterator
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[1]


def fingerprint(files: Iterable[Path]) -> str:
    """Return a digest of the files' text, the same wherever and however they were installed."""
    digests = sorted(hashlib.sha256(_source(file)).digest() for file in files)
    return hashlib.sha256(b"".join(digests)).hexdigest()


def with_imports(file: Path) -> set[Path]:
    """Return `file` and all of this package that it imports on loading, directly or not."""
    found, waiting = set(), {file}
    while waiting:
        found |= waiting
        waiting = {imported for file in waiting for imported in _imports(file)} - found
    return found


@cache  # a process keeps running the source that it loaded, whatever is installed meanwhile
def _source(file: Path) -> bytes:
    return file.read_bytes().replace(b"\r\n", b"\n")


@cache
def _imports(file: Path) -> list[Path]:
    modules = []
    for node in _run_on_loading(ast.parse(_source(file))):
        if isinstance(node, ast.Import):
            modules += [PACKAGE.parent.joinpath(*alias.name.split(".")) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            root = file.parents[node.level - 1] if node.level else PACKAGE.parent
            module = root.joinpath(*(node.module or "").split("."))
            modules += [module, *(module / alias.name for alias in node.names)]
    ours = [module for module in modules if module.is_relative_to(PACKAGE)]
    files = [file for path in ours for file in (path.with_suffix(".py"), path / "__init__.py")]
    return [file for file in files if file.is_file()]


def _run_on_loading(node: ast.AST) -> Iterator[ast.AST]:
    """Yield the statements outside functions, also those under `if` or `try`."""
    for child in ast.iter_child_nodes(node):
        for_types = isinstance(child, ast.If) and "TYPE_CHECKING" in ast.unparse(child.test)
        if not (for_types or isinstance(child, ast.FunctionDef | ast.expr)):
            yield child
            yield from _run_on_loading(child)
