"""Viscous detonation waves in Majda's model, and their stability.

A `Parameters` names a wave. `analyze` finds that wave, and counts its unstable eigenvalues with
the Evans function. Start with those two; `help()` on any name below gives its arguments and an
example.

- One wave: `Parameters`, `analyze`, `solve_profile`, `log_evans`.
- Weak waves: `weak_heat_release`, `solve_weak_profile`.
- Checks by other methods: `second_opinion`, `eigenfunction`, `simulate`.
- Proofs: `prove_stable`, `prove_unstable`.
- Many waves: `follow_eigenvalue`, `find_hopf`, `neutral_curves`, `stability_map`,
  `bifurcation_diagram`, and the package `explorer.study`.
- The widget and its files: `Explorer`, `Trail`, and the packages `explorer.trail` and
  `explorer.table`.

`NoProfileError` means that no wave exists, and `UnresolvedError` that the solver could not tell.
NumPy's scalars work wherever Python's do. These names keep working in later releases; the modules
in which they are defined, such as `explorer.core` and `explorer.app`, may change.

Examples:
    A wave with a large activation energy gallops: a complex pair of eigenvalues is unstable.

    >>> from explorer import Parameters, analyze
    >>> print(analyze(Parameters(q=0.3, E_A=1)).verdict)
    stable
    >>> analysis = analyze(Parameters(q=0.499, E_A=44, k=3.6e9))
    >>> print(analysis.verdict, analysis.eigenvalues.round(3))
    unstable [0.025+0.077j 0.025-0.077j]
"""

import sys

# `python -m explorer` searches the current folder first, where a user's random.py or voila.py would
# be taken for the library. While Python looks for such a module, argv[0] is "-m".
if sys.argv[:1] == ["-m"] and not sys.flags.safe_path:
    _module = sys.orig_argv[-len(sys.argv)].removeprefix("-m")
    if _module.partition(".")[0] == __name__:
        sys.path.append(sys.path.pop(0))

from importlib import import_module
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from explorer.atlas.follow import follow_eigenvalue
from explorer.atlas.hopf import find_hopf
from explorer.core.analysis import Analysis, Verdict, analyze
from explorer.core.errors import NoProfileError, UnresolvedError
from explorer.core.evans.function import log_evans
from explorer.core.kinds import solve_profile
from explorer.core.parameters import Parameters
from explorer.core.profile.wave import Profile
from explorer.core.profile.weak import solve_weak_profile, weak_heat_release

if TYPE_CHECKING:
    from explorer.app.widget import Explorer
    from explorer.atlas.chart import stability_map
    from explorer.atlas.neutral import neutral_curves
    from explorer.checks.simulation import Simulation, simulate
    from explorer.checks.spectrum import eigenfunction, second_opinion
    from explorer.proof import prove_stable, prove_unstable
    from explorer.study.bifurcation import bifurcation_diagram
    from explorer.trail import Trail

__version__ = version("majda-explorer")

__all__ = [
    "Analysis",
    "Explorer",
    "NoProfileError",
    "Parameters",
    "Profile",
    "Simulation",
    "Trail",
    "UnresolvedError",
    "Verdict",
    "analyze",
    "bifurcation_diagram",
    "eigenfunction",
    "find_hopf",
    "follow_eigenvalue",
    "log_evans",
    "neutral_curves",
    "prove_stable",
    "prove_unstable",
    "second_opinion",
    "simulate",
    "solve_profile",
    "solve_weak_profile",
    "stability_map",
    "weak_heat_release",
]

# Loaded on first use, so that a script or a study's worker pays only for what it calls.
_LAZY = {
    "Explorer": "app.widget",
    "Simulation": "checks.simulation",
    "Trail": "trail",
    "bifurcation_diagram": "study.bifurcation",
    "eigenfunction": "checks.spectrum",
    "neutral_curves": "atlas.neutral",
    "prove_stable": "proof",
    "prove_unstable": "proof",
    "second_opinion": "checks.spectrum",
    "simulate": "checks.simulation",
    "stability_map": "atlas.chart",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    return getattr(import_module(f"explorer.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
