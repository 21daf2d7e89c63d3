"""Getting the compiled solver ready without freezing the page."""

import subprocess
import sys
import threading
from pathlib import Path

from explorer.core.analysis import analyze
from explorer.core.parameters import Parameters
from explorer.core.profile.sweeps import sweep_fluid


def _load() -> None:
    stats = getattr(sweep_fluid, "stats", None)  # there are none with the JIT off
    if stats and not any(Path(stats.cache_path).glob("sweeps.*.nbi")):
        # Compiling here would cost the kernel 50 MB for the rest of its life.
        subprocess.run([sys.executable, "-m", "explorer", "analyze"], capture_output=True)
    analyze(Parameters())


def load_solver() -> threading.Thread:
    """Return a thread that ends when the solver has been loaded, or first compiled."""
    loading = threading.Thread(target=_load, daemon=True)
    loading.start()
    return loading
