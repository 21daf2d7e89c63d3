"""MkDocs hook: make a page of each lesson in notebooks/, with its outputs."""

import base64
import re
from collections.abc import Iterator
from pathlib import Path

from execute import executed_lessons  # MkDocs puts a hook's folder on the path
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from nbformat import NotebookNode

_ANSWER = "<details>\n<summary>Answer</summary>"
_LIVE = """!!! tip "Live in the notebook"

    This is a still picture of the same wave. For the widget itself, run
    `jupyter lab notebooks/{name}`, as [the list of lessons](../lessons.md) explains."""


def on_files(files: Files, *, config: MkDocsConfig) -> Files:
    for path, lesson in executed_lessons().items():
        for name, content in _page_and_pictures(path, lesson):
            files.append(File.generated(config, f"lessons/{name}", content=content))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    """In the repository a page links to a lesson's notebook. On the site, link to its page."""
    return re.sub(r"\]\(\.\./notebooks/(\d[\w-]+)\.ipynb\)", r"](lessons/\1.md)", markdown)


def _page_and_pictures(path: Path, lesson: NotebookNode) -> Iterator[tuple[str, str | bytes]]:
    """Yield the name and content of each of a lesson's files.

    A reader of the site runs nothing, so outputs that would give an answer away are folded too.
    """
    blocks: list[str] = []
    outputs: list[str] = []
    for number, cell in enumerate(lesson.cells):
        if cell.source.startswith(_ANSWER):
            cell.source = "\n\n".join([_ANSWER, *outputs, cell.source.removeprefix(_ANSWER)])
        else:
            blocks += outputs
        outputs = []
        if cell.cell_type == "markdown":
            blocks.append(re.sub(r"`docs/(\w+\.md)`", r"[\g<0>](../\1)", cell.source))
            continue
        blocks.append(f"```python\n{cell.source}\n```")
        for index, output in enumerate(cell.outputs):
            data = output.get("data") or {"text/plain": output.text}
            if "image/png" in data:
                name = f"{path.stem}-{number}-{index}.png"
                yield name, base64.b64decode(data["image/png"])
                outputs.append(f"![The plot from the cell above]({name})")
            elif "text/html" in data:
                outputs.append(data["text/html"])
            else:
                outputs.append(f"```{{.text .output .no-copy}}\n{data['text/plain'].rstrip()}\n```")
        if cell.metadata.get("live"):
            outputs.append(_LIVE.format(name=path.name))
        if "spoiler" in cell.metadata.get("tags", ()):
            outputs = ["<details>\n<summary>Output</summary>", *outputs, "</details>"]
    # Python-Markdown leaves the inside of an HTML element alone, unless it has this attribute.
    page = "\n\n".join(blocks + outputs).replace("<details>", '<details markdown="1">')
    yield f"{path.stem}.md", page
