"""Starting the server: checking its options, and configuring Voilà in a temporary folder."""

import ipaddress
import json
import os
import re
import sys
import tempfile
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

import nbformat
from jupyter_core.paths import jupyter_path
from traitlets.config import Config

from explorer.app.engine import sharing
from explorer.serve import GRACE, MAX_VISITORS
from explorer.serve.forking import KERNEL_COMMAND, WarmProcess
from explorer.serve.framing import check_origin
from explorer.serve.internals import check_names, check_settings
from explorer.serve.open_files import raise_file_limit
from explorer.serve.tokens import check_token, cookie_secret

_SHARE = Path(__file__).parent / "share"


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
        f"not encrypted, and {who} can start kernels here, each of 50 to 250 MB."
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
    command = [*KERNEL_COMMAND, "-f", "{connection_file}"]
    spec.write_text(json.dumps(dict(argv=command, display_name="Python", language="python")))
    # The present paths stay, since the widgets' extensions may be installed in any of them.
    os.environ["JUPYTER_PATH"] = os.pathsep.join([str(scratch), str(_SHARE), *jupyter_path()])
    for name in "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR":
        os.environ[name] = tempfile.mkdtemp(dir=scratch)
    os.environ[sharing.FOLDER_VARIABLE] = tempfile.mkdtemp(dir=scratch)
    os.environ["JUPYTER_WIDGETS_ECHO"] = "0"  # echoes serve only a kernel with several pages
    os.environ["MALLOC_ARENA_MAX"] = "1"  # or each job's thread keeps its freed memory to itself
    # The matrices are tiny, and a process with threads cannot safely be forked.
    for name in "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS":
        os.environ[name] = "1"


def _fit_visitors(max_visitors: int, preheat: int) -> tuple[int, int]:
    """Return both numbers, lowered if there are too few open files for them."""
    pages = raise_file_limit(max_visitors + preheat)
    if pages == max_visitors + preheat:
        return max_visitors, preheat
    advice = "Raise the hard limit on open files (ulimit -Hn) for more."
    if not pages:
        raise ValueError(f"the limit on open files leaves room for no visitor. {advice}")
    print(
        f"Warning: only {pages} visitors fit, preheated kernels included. {advice}", file=sys.stderr
    )
    visitors = min(max_visitors, pages)
    return visitors, pages - visitors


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
    token = check_token(token, framed=bool(origins))
    host = host.strip("[]")  # as an IPv6 address is written in a link
    max_visitors, preheat = _fit_visitors(max_visitors, preheat)
    if warning := exposure_warning(host, token):
        print(warning, file=sys.stderr)
    print(f"At most {max_visitors} pages may be open at once (--max-visitors).", file=sys.stderr)

    config = Config()
    config.Voila.update(ip=host, open_browser=browser, token=token, base_url=base_url)
    if token:
        config.Voila.cookie_secret = cookie_secret(token)
    if port is not None:
        config.Voila.update(port=port, port_retries=0)
    config.Application.embed_in = origins
    # A page that reconnects asks for the present state, so it needs no replay of the past.
    config.VisitorKernels.update(limit=max_visitors, preheat=preheat, buffer_offline_messages=False)
    config.Connection.update(grace=grace, limit_rate=False)
    config.KernelRestarter.update(restart_limit=0, time_to_dead=1)  # a new one has no widget
    with tempfile.TemporaryDirectory(prefix="majda-explorer-") as scratch:
        notebook = Path(scratch, "page", "dashboard.ipynb")
        notebook.parent.mkdir()
        nbformat.write(dashboard_notebook(), notebook)
        _isolate(Path(scratch))
        with closing(WarmProcess(notebook.parent)) as warm:  # it warms up while Voilà loads
            _run_voila(notebook, config, warm, tempfile.mkdtemp(dir=scratch))


def _run_voila(notebook: Path, config: Config, warm: WarmProcess, gzip_dir: str) -> None:
    check_names()  # before the imports below, which need those names
    from explorer.serve.application import EXTENSIONS, Application
    from explorer.serve.compression import GzipCache
    from explorer.serve.lifetime import DashboardConnection
    from explorer.serve.visitors import VisitorKernels

    config.Voila.kernel_websocket_connection_class = DashboardConnection
    config.VoilaConfiguration.update(
        template="majda", extension_allowlist=EXTENSIONS, multi_kernel_manager_class=VisitorKernels
    )
    check_settings(config)
    with closing(GzipCache(gzip_dir)) as cache:
        Application.launch_instance([str(notebook)], config=config, warm=warm, gzip_cache=cache)
