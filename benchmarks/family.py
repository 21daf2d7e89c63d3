"""The built-in studies of each kind of wave, and finite differences on a sample of their rows."""

import math
import random
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from explorer import UnresolvedError, analyze, second_opinion
from explorer.study import Result, named_points, read_results, run_study
from explorer.study.built_in import STUDIES

_SAMPLE = 10  # waves of each sort and verdict


def sort_of(row: Result) -> str:
    """Name the first of the ways in which a wave departs from the paper's."""
    p = row.parameters
    tests = {
        p.wave: p.wave != "strong",
        "square": p.u_off == p.u_spike,
        "bump": p.u_off < math.inf,
        "CJ": p.is_cj,
        "q = 0": p.q == 0,
        "fast reaction": p.E_A < 1 and p.k >= 10,
        "D = 0": p.D == 0,
    }
    return next((name for name, holds in tests.items() if holds), "strong")


def second_method(rows: list[Result]) -> str:
    """Say how finite differences compare with the Evans function on a seeded sample."""
    sample = random.Random(0).sample(rows, min(_SAMPLE, len(rows)))
    refused, differing, worst = [], [], 0.0
    for row in sample:
        analysis = analyze(row.parameters)
        try:
            found = second_opinion(analysis.profile).eigenvalues
        except UnresolvedError:
            refused.append(row.parameters)
            continue
        if len(found) != row.winding:
            differing.append(row.parameters)
            continue
        worst = max([worst, *(min(abs(found - z)) / max(1, abs(z)) for z in analysis.eigenvalues)])
    agree = f"{len(sample) - len(refused) - len(differing)} of {len(sample)} agree"
    lines = [f"{agree} to {worst:.0e}" if worst else agree]
    lines += [f"refuses {p}" for p in refused] + [f"DIFFERS at {p}" for p in differing]
    return "\n    ".join(lines)


def report(studies: dict[str, list[Result]]) -> Iterator[tuple[str, str, str]]:
    checkable = defaultdict(list)
    for name, rows in studies.items():
        counts: dict[str, Counter] = defaultdict(Counter)
        for row in rows:
            counts[sort_of(row)][row.verdict] += 1
            # Differences cannot follow a shock, nor reach a fire that is 10¹⁰⁰ behind the front.
            if row.winding is not None and sort_of(row) not in ("znd", "square"):
                checkable[sort_of(row), row.verdict].append(row)
        for sort, count in counts.items():
            result = ", ".join(f"{n:,} {verdict}" for verdict, n in sorted(count.items()))
            yield f"study {name}: {sort}", result, ""
    for (sort, verdict), rows in sorted(checkable.items()):
        yield f"second opinion: {sort}, {verdict}", second_method(rows), "none differs"


def measure() -> Iterator[tuple[str, str, str]]:
    studies = {}
    with tempfile.TemporaryDirectory() as folder:
        for name in list(STUDIES)[1:]:  # the paper's has a benchmark of its own
            run_study(named_points(name), out := Path(folder, name), progress=False)
            studies[name] = read_results(out)
    yield from report(studies)
