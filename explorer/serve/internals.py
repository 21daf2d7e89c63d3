"""All that the server uses of Voilà and Jupyter Server beyond their documented settings.

Voilà has no public way to limit its routes or its visitors. So where one of these is missing, the
server refuses to start, rather than run without a guard.
"""

import re
import sys
from collections.abc import Mapping
from importlib.metadata import version
from pkgutil import resolve_name
from typing import TYPE_CHECKING, Any, NoReturn

if TYPE_CHECKING:
    from explorer.serve.seats import Seat

_VOILA = "voila.app:Voila"
_PAGE = "voila.handler:VoilaHandler"
_CONNECTION = "jupyter_server.services.kernels.connection.channels:ZMQChannelsWebsocketConnection"

# What application.py, handlers.py and lifetime.py override or call.
REQUIRED = (
    f"{_VOILA}.init_settings",
    f"{_VOILA}.init_handlers",
    f"{_VOILA}.listen",
    f"{_VOILA}.connection_url",
    f"{_VOILA}.static_paths",
    f"{_VOILA}.labextensions_path",
    f"{_PAGE}.get_generator",
    f"{_CONNECTION}.prepare",
    f"{_CONNECTION}.write_message",
    "jupyter_server.auth.login:LoginFormHandler",
)
_CONFIGURED = (_VOILA, "voila.configuration:VoilaConfiguration")
_ROUTES = ("api/kernels/", "voila/templates/", "voila/static/", "voila/api/themes/", "voila/labext")


def _refuse(lacking: str) -> NoReturn:
    sys.exit(
        f"majda-explorer: cannot serve with Voilà {version('voila')} and Jupyter Server "
        f"{version('jupyter_server')}, which lack {lacking}. Install releases that work: "
        'pip install "voila==0.5.13" "jupyter_server<2.22"'
    )


def _find(name: str) -> Any:
    try:
        return resolve_name(name)
    except (ImportError, AttributeError):
        _refuse(name)


def check_names() -> None:
    """Exit if a name is gone. An override of it would silently never be called."""
    for name in REQUIRED:
        _find(name)


def check_settings(config: Mapping[str, Mapping[str, Any]]) -> None:
    """Exit if a setting, such as the token, is unknown. Voilà would only warn, and go on."""
    for owner in map(_find, _CONFIGURED):
        for setting in config[owner.__name__]:
            if setting not in owner.class_trait_names(config=True):
                _refuse(f"the setting {owner.__name__}.{setting}")


def page_options(routes: list[tuple]) -> dict[str, Any]:
    """Return the arguments that Voilà's `routes` give to the handler of its page."""
    for _, handler, *options in routes:
        if issubclass(handler, _find(_PAGE)) and options:
            return options[0]
    _refuse("a route for the page")


def needed_routes(routes: list[tuple], base_url: str) -> list[tuple]:
    """Return those of Voilà's `routes` that the page needs for its kernel and its scripts."""
    needed = []
    for start in _ROUTES:
        if not (found := [route for route in routes if route[0].startswith(base_url + start)]):
            _refuse(f"the route {start}")
        needed += found
    return needed


class Usher:
    """Stands in for the kernel manager, to learn which kernel Voilà gives to a seat."""

    def __init__(self, kernels: Any, seat: "Seat") -> None:
        self._kernels, self._seat = kernels, seat

    def __getattr__(self, name: str) -> Any:
        return getattr(self._kernels, name)

    async def start_kernel(self, **options: Any) -> str:
        self._seat.kernel_id = kernel_id = await self._kernels.start_kernel(**options)
        return kernel_id

    async def get_rendered_notebook(self, **options: Any) -> tuple[Any, Any, str]:
        task, html, kernel_id = await self._kernels.get_rendered_notebook(**options)
        self._seat.kernel_id = kernel_id
        return task, html, kernel_id

    def read(self, html: str) -> None:
        """If Voilà got the kernel in another way, learn it later, from the page's own settings."""
        if self._seat.kernel_id is None and (found := re.search(r'"kernelId": "(.*?)"', html)):
            self._seat.kernel_id = found[1]
