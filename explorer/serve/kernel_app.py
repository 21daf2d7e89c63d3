"""A visitor's kernel: IPython's, without what a dashboard does not use.

It is forked by warm.py, or run as python -m explorer.serve.kernel_app.
"""

import gc
import sys
from collections.abc import Sequence
from types import SimpleNamespace
from typing import Any

# The debugger is a fifth of a kernel's start, and visitors run no code.
sys.modules["debugpy"] = None  # type: ignore[assignment]

import ipykernel.debugger  # noqa: E402  # each kernel would import these as it starts
import ipykernel.ipkernel  # noqa: E402
import IPython.core.debugger  # noqa: E402, F401
from ipykernel.kernelapp import IPKernelApp  # noqa: E402
from traitlets.config import Config  # noqa: E402


class KernelApp(IPKernelApp):
    def init_control(self, context: Any) -> None:
        super().init_control(context)
        # Every message would pass through this thread, which is only for subshells.
        self.shell_channel_thread = None

    def init_kernel(self) -> None:
        # Hide sys.modules: the kernel lists it for the debugger, which makes a fork copy 11 MB.
        names = vars(ipykernel.ipkernel)
        names["sys"] = SimpleNamespace(**vars(sys) | {"modules": {}})
        try:
            super().init_kernel()
        finally:
            names["sys"] = sys

    def init_code(self) -> None:
        """There is no start-up code to run, and this too would list every module."""


def main(options: Sequence[str]) -> None:
    # Full collections of garbage would take an eighth of the time in which a kernel loads.
    gc.set_threshold(700, 10, 100)
    config = Config()
    config.HistoryManager.enabled = False
    config.IPKernelApp.outstream_class = None  # so that errors go to the server's log
    KernelApp.launch_instance(list(options), config=config)


if __name__ == "__main__":
    main(sys.argv[1:])
