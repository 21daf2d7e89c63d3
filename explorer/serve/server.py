"""Serve the dashboard with Voilà."""

import hashlib
import ipaddress
import json
import os
import re
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import nbformat
from jupyter_core.paths import jupyter_path
from traitlets.config import Config

from explorer.checks.warm_up import warm_up as warm_up_simulation
from explorer.core.warm_up import warm_up
from explorer.serve import GRACE, MAX_VISITORS
from explorer.serve.framing import check_origin
from explorer.serve.internals import check_names, check_settings

_SHARE = Path(__file__).parent / "share"
_ON_ERROR = "Reload the page to try again. The server's log has the cause."


def dashboard_notebook() -> nbformat.NotebookNode:
    """Return the notebook that is served; notebooks/dashboard.ipynb is the same."""
    source = "from explorer.app.dashboard import dashboard\n\ndashboard()"
    return nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(source, id="dashboard")],
        metadata={
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
            "title": "Majda explorer",
            "voila": {"template": "majda"},
        },
    )


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def exposure_warning(host: str, token: str | None) -> str:
    """Return what to know before serving on `host`; nothing, for loopback."""
    if is_loopback(host):
        return ""
    who = "anyone with the token" if token else "with no --token, anyone who can reach it"
    return (
        f"Warning: serving beyond this machine, on {host or 'every address'}. The connection is "
        f"not encrypted, and {who} can start kernels here, each of about 250 MB."
    )


def check_base_url(path: str) -> str:
    """Return the path with a slash at each end, or raise a ValueError."""
    tidy = f"/{path.strip('/')}/".replace("//", "/")
    if not re.fullmatch(r"(/[\w~@-][\w.~@-]*)*/", tidy, re.ASCII):
        raise ValueError(
            f"--base-url {path!r} is not a path such as /majda/: leave out the host, and use only "
            "letters, digits and / . _ ~ @ -"
        )
    return tidy


def _isolate(scratch: Path) -> None:
    """Keep Jupyter out of the home folder, which may hold other settings or be read-only."""
    # The user's own "python3" kernel may belong to another environment.
    spec = scratch / "kernels" / "python3" / "kernel.json"
    spec.parent.mkdir(parents=True)
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    # Full collections of garbage would take an eighth of the time in which a kernel loads.
    command.append("--IPKernelApp.exec_lines=import gc; gc.set_threshold(700, 10, 100)")
    spec.write_text(json.dumps(dict(argv=command, display_name="Python", language="python")))
    # The present paths stay, since the widgets' extensions may be installed in any of them.
    os.environ["JUPYTER_PATH"] = os.pathsep.join([str(scratch), str(_SHARE), *jupyter_path()])
    for name in "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR":
        os.environ[name] = tempfile.mkdtemp(dir=scratch)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are tiny


def serve(
    host: str,
    port: int | None,
    token: str | None,
    preheat: int,
    browser: bool,
    base_url: str = "/",
    max_visitors: int = MAX_VISITORS,
    grace: float = GRACE,
    embed_in: Sequence[str] = (),
) -> None:
    """Run until interrupted. With no `port`, take 8866 or the next that is free."""
    base_url = check_base_url(base_url)
    origins = [check_origin(origin) for origin in embed_in]
    if origins and token and not re.fullmatch(r"[!-~]+", token):
        raise ValueError(
            "with --embed-in the token travels in a header: use only ASCII letters, digits and "
            "punctuation in it"
        )
    check_names()  # before the modules that build on them
    from explorer.serve.application import EXTENSIONS, Application
    from explorer.serve.lifetime import Connection
    from explorer.serve.seats import SeatedKernels

    if warning := exposure_warning(host, token):
        print(warning, file=sys.stderr)
    print(f"At most {max_visitors} pages may be open at once (--max-visitors).", file=sys.stderr)
    if preheat:
        warm_up()  # compile once, not in every waiting kernel
        warm_up_simulation()
    with tempfile.TemporaryDirectory(prefix="majda-explorer-") as scratch:
        notebook = Path(scratch, "page", "dashboard.ipynb")
        notebook.parent.mkdir()
        nbformat.write(dashboard_notebook(), notebook)
        _isolate(Path(scratch))

        config = Config()
        config.Voila.update(ip=host, open_browser=browser, token=token or "", base_url=base_url)
        config.Voila.kernel_websocket_connection_class = Connection
        config.Application.update(embed_in=origins, packed_dir=tempfile.mkdtemp(dir=scratch))
        if token:  # the same at each start, so that a restart logs nobody out
            config.Voila.cookie_secret = hashlib.pbkdf2_hmac(
                "sha256", os.fsencode(token), b"majda-explorer", 100_000
            )
        if port is not None:
            config.Voila.update(port=port, port_retries=0)
        config.VoilaConfiguration.update(
            template="majda",
            allow_template_override="NOTEBOOK",
            extension_allowlist=EXTENSIONS,
            preheat_kernel=preheat > 0,
            default_pool_size=preheat,
            multi_kernel_manager_class=SeatedKernels,
            resources={"seated": True},
        )
        # A page that reconnects asks for the present state, so it needs no replay of the past.
        config.SeatedKernels.update(limit=max_visitors, buffer_offline_messages=False)
        config.Connection.grace = grace
        config.KernelRestarter.update(restart_limit=0, time_to_dead=1)  # a restarted one is blank
        # Voilà's own advice names flags that this command does not have.
        config.VoilaExecutor.cell_error_instruction = _ON_ERROR
        check_settings(config)
        Application.launch_instance([str(notebook)], config=config)
