"""The dashboard's HTML, made from Voilà's template once for all visitors."""

from collections.abc import AsyncIterator
from typing import Any, NamedTuple

import nbformat
from voila.exporter import VoilaExporter
from voila.utils import get_page_config

_THEMES = ("light", "dark")
KERNEL_ID, MODEL_ID = "KERNEL-ID-GOES-HERE", "MODEL-ID-GOES-HERE"
# Voilà loads a MathJax, a tenth of the page's weight, though the page has no LaTeX. It takes this
# script for one, and waits for its "load" event, which never comes.
_NO_MATHJAX = (
    "data:text/javascript,"
    "document.currentScript.addEventListener('load',e=>e.stopImmediatePropagation(),true)//"
)
_WIDGET = {"version_major": 2, "version_minor": 0, "model_id": MODEL_ID}


class Html(NamedTuple):
    """The text to send before the kernel is ready, and after. They hold the two placeholders."""

    before: str
    after: str


async def render(voila: Any) -> dict[str, Html]:
    """Return the page in each theme."""
    exporter = VoilaExporter(
        template_paths=voila.template_paths,
        template_name="majda",
        base_url=voila.base_url,
        exclude_input=True,
        exclude_input_prompt=True,
        exclude_output_prompt=True,
    )
    config = voila.voila_configuration
    settings = get_page_config(voila.base_url, voila.app.settings, voila.log, config)
    settings["fullMathjaxUrl"] = _NO_MATHJAX
    notebook = nbformat.read(voila.notebook_path, 4)
    return {theme: await _render(exporter, notebook, settings, theme) for theme in _THEMES}


async def _render(exporter: Any, notebook: Any, settings: dict[str, Any], theme: str) -> Html:
    """Fill in the template as Voilà would, but with no kernel."""
    before: list[str] = []
    after: list[str] = []
    part = before
    exporter.theme = theme  # it overrides any theme in the resources

    async def kernel_start(_: object) -> str:
        return KERNEL_ID

    async def cell_generator(notebook: Any, _: str) -> AsyncIterator[Any]:
        nonlocal part
        part, (cell,) = after, notebook.cells
        data = {"application/vnd.jupyter.widget-view+json": _WIDGET}
        cell.outputs = [nbformat.v4.new_output("display_data", data)]
        yield cell

    async for text, _ in exporter.generate_from_notebook_node(
        notebook,
        resources={"base_url": exporter.base_url, "own_server": True},
        extra_context={
            "frontend": "voila",
            "main_js": "voila.js",
            "kernel_start": kernel_start,
            "cell_generator": cell_generator,
        },
        page_config=settings | {"jupyterLabTheme": theme},
    ):
        part.append(text)
    return Html("".join(before), "".join(after))
