"""Ctrl-C arrives as itself, whenever it comes."""

import gc
import signal
from dataclasses import replace

import numpy as np
import pytest

from explorer import Parameters, analyze, log_evans, simulate, solve_profile, weak_heat_release

BENCH = Parameters(E_A=0.125)


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a POSIX timer")
@pytest.mark.parametrize(
    "call",
    [
        analyze,
        weak_heat_release,
        lambda p: log_evans(solve_profile(replace(p, wave="znd")), 1j),
        lambda p: simulate(p, 0.1),
    ],
)
def test_an_interrupt_is_a_keyboard_interrupt(call):
    rng = np.random.default_rng(0)
    call(BENCH)
    before = signal.signal(signal.SIGALRM, signal.default_int_handler)
    gc.disable()  # Python drops what is raised in a finalizer, and other tests leave some
    try:
        for delay in rng.uniform(1e-4, 3e-3, 150):
            with pytest.raises(KeyboardInterrupt):
                signal.setitimer(signal.ITIMER_REAL, delay)
                for _ in range(1000):
                    call(replace(BENCH, k=1 + rng.random()))
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)
        gc.enable()
