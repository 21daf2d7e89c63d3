"""The last release's source, to be timed in turns with today's."""

import io
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from tests.servers import ROOT

BASELINE = "dc521f3"


@contextmanager
def baseline() -> Iterator[str]:
    """Yield a folder that holds the baseline's source, taken from git."""
    archive = subprocess.check_output(["git", "archive", BASELINE, "explorer"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        yield folder
