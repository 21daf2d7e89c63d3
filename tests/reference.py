"""Values from a separate solver: SciPy's adaptive integrators at 1e-10 or tighter."""

import json
import math
from pathlib import Path

import numpy as np
import pytest

from explorer import Parameters

REFERENCE = json.loads((Path(__file__).parent / "reference_values.json").read_text())
LIMITS = json.loads((Path(__file__).parent / "reference_limits.json").read_text())
IGNITION = json.loads((Path(__file__).parent / "reference_ignition.json").read_text())
MODELS = json.loads((Path(__file__).parent / "reference_models.json").read_text())
GALLOPING = Parameters(q=0.499, E_A=44, k=math.exp(22))


def cases(key):
    """The reference cases that have `key`, as pytest parameters."""
    return [pytest.param(case, id=case["name"]) for case in REFERENCE["cases"] if key in case]


def log_distance(a, b):
    """The distance between logarithms, whose imaginary parts count modulo 2π."""
    difference = np.asarray(a) - np.asarray(b)
    return np.hypot(difference.real, np.angle(np.exp(1j * difference.imag)))
