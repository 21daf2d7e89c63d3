"""The `prove` command: one wave, or all of the paper's unstable ones."""

import json
import sys
import time
from concurrent.futures import BrokenExecutor, as_completed
from functools import partial
from typing import Any

from tqdm import tqdm

from explorer.core.analysis import Verdict, analyze
from explorer.core.errors import UnresolvedError
from explorer.core.parameters import Parameters
from explorer.proof import Proof, attempt_stability, prove_unstable
from explorer.proof.gas import Gas
from explorer.study import paper_points
from explorer.study.local_pool import LocalPool, cause_of_death, usable_cores

VERSION = 1  # of the JSON
# A reader of version 1 takes "proved" to mean unstable, so the opposite claim needs another.
STABLE_VERSION = 2
_BAR = "{percentage:3.0f}%|{bar:20}| {elapsed} {desc}"  # steps are too uneven to tell the time left


def prove_one(p: Parameters, radius: float, as_json: bool) -> int:
    """Return 0 if it is proved, and 1 if not."""
    try:
        proof = prove_unstable(p, radius=radius, progress=_say)
    except UnresolvedError as error:
        print(_dumps(_refusal(p, error.message)) if as_json else f"Not proved: {error}")
        return 1
    print(_dumps(_record(proof)) if as_json else proof)
    return 0


def prove_one_stable(p: Parameters, as_json: bool) -> int:
    """Return 0 if it is proved, and 1 if not."""
    Gas(p)  # refuses bad input before a bar is drawn
    record = {"proof_version": STABLE_VERSION, "claim": "stable", "parameters": p.stated()}
    try:
        with tqdm(total=100, bar_format=_BAR, leave=False) as bar:
            proof = attempt_stability(p, partial(_show, bar))
    except UnresolvedError as error:
        record |= {"proved": False, "reason": error.message}
        print(_dumps(record) if as_json else f"Not proved: {error}")
        return 1
    checks = [check._asdict() for check in proof.checks]
    record |= {"proved": True, "exact": proof.exact, "bound": proof.bound, "checks": checks}
    print(_dumps(record) if as_json else proof)
    return 0


def _show(bar: tqdm, step: str, share: float) -> None:
    if (step, percent := int(100 * share)) != (bar.desc, bar.n):
        bar.n = percent
        bar.set_description_str(step)


def paper_waves() -> list[Parameters]:
    """The unstable ones among the paper's waves. Its main grid, where E_A ≤ 4, has none."""
    candidates = (p for p in paper_points() if p.E_A > 4)
    return [p for p in candidates if analyze(p).verdict == Verdict.UNSTABLE]


def prove_many(waves: list[Parameters], radius: float, workers: int | None, as_json: bool) -> int:
    """Return 0 if all are proved, and 1 if not."""
    if workers is not None and not 1 <= workers <= 1024:
        raise ValueError(f"--workers {workers} is out of range: it must be from 1 to 1024")
    records = {}
    with LocalPool(min(workers or usable_cores(), len(waves))) as pool:
        futures = {pool.submit(_try, p, radius): p for p in waves}
        for future in as_completed(futures):
            p = futures[future]
            try:
                records[p] = future.result()
            except BrokenExecutor as error:
                records[p] = _refusal(p, cause_of_death(error) or str(error))
            line = f"{len(records)}/{len(waves)} q = {p.q:g}, E_A = {p.E_A:g}: {_brief(records[p])}"
            print(line, file=sys.stderr if as_json else sys.stdout, flush=True)
    proved = sum(record["proved"] for record in records.values())
    summary = f"Proved {proved} of {len(waves)}."
    print(_dumps([records[p] for p in waves]) if as_json else summary)
    return int(proved < len(waves))


def _try(p: Parameters, radius: float) -> dict[str, Any]:
    start = time.perf_counter()
    try:
        record = _record(prove_unstable(p, radius=radius))
    except UnresolvedError as error:
        record = _refusal(p, error.message)
    return record | {"seconds": round(time.perf_counter() - start, 1)}


def _record(proof: Proof) -> dict[str, Any]:
    return {
        "proof_version": VERSION,
        "parameters": proof.parameters.stated(),
        "proved": True,
        "exact": proof.exact,
        "centre": [proof.centre.real, proof.centre.imag],
        "radius": proof.radius,
        "checks": [check._asdict() for check in proof.checks],
    }


def _refusal(p: Parameters, reason: str) -> dict[str, Any]:
    return {"proof_version": VERSION, "parameters": p.stated(), "proved": False, "reason": reason}


def _brief(record: dict[str, Any]) -> str:
    if not record["proved"]:
        return f"not proved; {record['reason']}"
    real, imag = record["centre"]
    return f"proved, within {record['radius']!r} of {real!r} + {imag!r}i ({record['seconds']} s)"


def _dumps(document: object) -> str:
    return json.dumps(document, indent=1, allow_nan=False)


def _say(text: str) -> None:
    print(f"{text}…", file=sys.stderr, flush=True)
