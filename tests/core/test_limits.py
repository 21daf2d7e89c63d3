"""Every kind of wave against a separate solver's values."""

import numpy as np
import pytest
from reference import IGNITION, LIMITS, MODELS, log_distance

from explorer import Parameters, analyze, log_evans

CASES = LIMITS["cases"] + IGNITION["cases"] + MODELS["cases"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_reference_cases(case):
    p = Parameters(**case["parameters"])
    analysis = analyze(p)
    if not case["exists"]:
        assert analysis.verdict == "no-wave"
        return
    profile, expected = analysis.profile, case["profile"]
    assert profile.parameters.q == pytest.approx(p.q, abs=1e-7)
    if "q_max" in case:
        assert (p.q_max, profile.u_burned) == pytest.approx((case["q_max"], case["u_burned"]))
    for name, values in zip("uzy", profile(expected["x"]), strict=True):
        if name in expected:
            assert values == pytest.approx(expected[name], abs=1e-7)

    winding = case.get("winding", 0)
    assert (analysis.verdict, analysis.winding) == ("unstable" if winding else "stable", winding)
    upper = analysis.eigenvalues[analysis.eigenvalues.imag >= 0]
    zeros = [complex(*zero) for zero in sorted(case.get("eigenvalues", []), reverse=True)]
    assert upper == pytest.approx(zeros, rel=2e-6, abs=2e-6)

    if points := case.get("log_evans"):
        logs = np.array([complex(point["log_abs"], point["arg"]) for point in points])
        found = log_evans(profile, [complex(*point["lam"]) for point in points])
        error = log_distance(found - log_evans(profile, 1), logs)
        assert (error < 1e-5 * np.maximum(1, abs(logs))).all()
