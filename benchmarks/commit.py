"""Another commit's source, to be timed in turns with the checkout's."""

import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from tests.servers import ROOT


def is_commit(name: str) -> bool:
    command = ["git", "rev-parse", "--verify", "--end-of-options", f"{name}^{{commit}}"]
    return subprocess.run(command, cwd=ROOT, capture_output=True).returncode == 0


@contextmanager
def sources(commit: str | None) -> Iterator[list[str]]:
    """Yield the checkout's folder, followed by one with the commit's source if there is one."""
    if commit is None:
        yield [str(ROOT)]
        return
    archive = subprocess.check_output(["git", "archive", commit, "explorer"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        yield [str(ROOT), folder]


def compared(form: str, commit: str | None, now: float, before: float | None = None) -> str:
    """Format the checkout's figure, with the commit's and their ratio if there is one."""
    if before is None:
        return form.format(now)
    return f"{form.format(now)}, and {form.format(before)} at {commit}; {now / before:.2f} times"
