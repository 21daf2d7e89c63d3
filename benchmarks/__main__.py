"""python -m benchmarks [--against COMMIT] [PART ...], from the checkout."""

import argparse
import os
import platform
from importlib import import_module
from importlib.metadata import version

from benchmarks.commit import is_commit

PARTS = (
    "steps",
    "ignition",
    "models",
    "sweep",
    "atlas",
    "simulation",
    "startup",
    "page",
    "study",
    "family",
    "visitors",
    "proofs",
)
COMPARING = ("models", "simulation", "page", "visitors")  # their `measure` takes a commit


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: {' '.join(PARTS)}")
    text = f"also run this commit's source, in turns, for the parts {', '.join(COMPARING)}"
    parser.add_argument("--against", metavar="COMMIT", help=text)
    args = parser.parse_args()
    parts = args.parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}: choose from {', '.join(PARTS)}")
    if args.against and not is_commit(args.against):
        parser.error(f"git knows no commit {args.against!r}")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # it makes every start several times slower
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    machine = f"{os.cpu_count()} cores, {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}, {libraries}")
    for part in parts:
        commit = [args.against] if part in COMPARING else []
        for measure, result, target in import_module(f"benchmarks.{part}").measure(*commit):
            print(f"{measure:<42}{result:<52}{target and 'target: ' + target}", flush=True)


main()
