"""Running the lessons. The tests and the site share the results, which are kept in build/."""

import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

ROOT = Path(__file__).parents[2]
LESSONS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
_WIDGET = "application/vnd.jupyter.widget-view+json"
_STILLS = Path(__file__).with_name("stills.py")


@contextmanager
def kernel() -> Iterator[NotebookClient]:
    """One kernel serves all the lessons, since starting it costs more than most of them do."""
    with tempfile.TemporaryDirectory() as folder:
        resources = {"metadata": {"path": folder}}
        client = NotebookClient(nbformat.v4.new_notebook(), timeout=300, resources=resources)
        # A finished progress bar is no part of a lesson's results.
        with client.setup_kernel(env=os.environ | {"TQDM_DISABLE": "1"}):
            yield client


def run_code(client: NotebookClient, source: str) -> list[NotebookNode]:
    """Run one cell, and return its outputs."""
    client.nb.cells.append(cell := nbformat.v4.new_code_cell(source))
    return client.execute_cell(cell, len(client.nb.cells) - 1).outputs


def run_lesson(client: NotebookClient, path: Path) -> NotebookNode:
    """Run a lesson and store it, with a still picture in place of each widget.

    Its variables stay in the kernel. A cell that showed a widget has `live` in its metadata.
    """
    lesson = nbformat.read(path, 4)
    run_code(client, "%reset -f\n%config InlineBackend.figure_format = 'retina'")
    for cell in lesson.cells:
        if cell.cell_type != "code":
            continue
        cell.outputs = run_code(client, cell.source)
        if any(_WIDGET in output.get("data", ()) for output in cell.outputs):
            printed = [output for output in cell.outputs if output.output_type == "stream"]
            panel = re.search(r"(\w+)\.panel\((.+)\)$", cell.source)
            shown = f"{panel[1]}, {panel[2]}" if panel else "Out[max(Out)]"
            draw = f"import runpy; runpy.run_path({str(_STILLS)!r})['draw']({shown})"
            cell.outputs, cell.metadata.live = printed + run_code(client, draw), True
    stored = stored_path(path)
    stored.parent.mkdir(parents=True, exist_ok=True)
    # Renamed when whole, since a build may be looking for it while a test writes it.
    with tempfile.NamedTemporaryFile(dir=stored.parent, delete=False) as partial:
        partial.write(nbformat.writes(lesson).encode())
    Path(partial.name).replace(stored)
    return lesson


def stored_path(path: Path) -> Path:
    """Return where a lesson's run is kept. The name changes with any source that it depends on."""
    sources = [path, Path(__file__), _STILLS, *sorted(ROOT.glob("explorer/**/*.py"))]
    digest = hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()
    return ROOT / "build/lessons" / f"{path.stem}-{digest[:16]}.ipynb"


def executed_lessons() -> dict[Path, NotebookNode]:
    """Return every lesson with its outputs, running only those that are not stored."""
    if missing := [path for path in LESSONS if not stored_path(path).exists()]:
        with kernel() as client:
            for path in missing:
                run_lesson(client, path)
    return {path: nbformat.read(stored_path(path), 4) for path in LESSONS}
