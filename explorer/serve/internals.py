"""All that the server uses of Voilà and Jupyter Server beyond their documented settings.

Voilà has no public way to limit its routes or its visitors. So where one of these is missing, the
server refuses to start, rather than run without a guard.
"""

import sys
from collections.abc import Mapping
from importlib.metadata import version
from pkgutil import resolve_name
from typing import Any, NoReturn

_VOILA = "voila.app:Voila"
_CONNECTION = "jupyter_server.services.kernels.connection.channels:ZMQChannelsWebsocketConnection"

# What the other files of this folder override or call.
REQUIRED = (
    f"{_VOILA}.init_settings",
    f"{_VOILA}.init_handlers",
    f"{_VOILA}.listen",
    f"{_VOILA}.stop",
    f"{_VOILA}.connection_url",
    f"{_VOILA}.static_paths",
    f"{_VOILA}.labextensions_path",
    f"{_VOILA}.display_url",
    "voila.exporter:VoilaExporter.generate_from_notebook_node",
    "voila.utils:get_page_config",
    "jupyter_server.services.kernels.kernelmanager:MultiKernelManager.pre_start_kernel",
    "jupyter_server.services.kernels.handlers:KernelHandler",
    f"{_CONNECTION}.prepare",
    f"{_CONNECTION}.write_message",
    "jupyter_server.auth.login:LoginFormHandler",
)
_CONFIGURED = (_VOILA, "voila.configuration:VoilaConfiguration")
_ROUTES = ("api/kernels/", "voila/templates/", "voila/static/", "voila/labextensions/")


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


def needed_routes(routes: list[tuple], base_url: str) -> list[tuple]:
    """Return those of Voilà's `routes` that the page needs for its kernel and its scripts."""
    needed = []
    for start in _ROUTES:
        if not (found := [route for route in routes if route[0].startswith(base_url + start)]):
            _refuse(f"the route {start}")
        needed += found
    return needed
