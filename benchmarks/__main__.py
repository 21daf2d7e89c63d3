"""python -m benchmarks [PART ...], from the checkout."""

import argparse
import os
import platform
from importlib import import_module
from importlib.metadata import version

PARTS = ("steps", "ignition", "sweep", "atlas", "startup", "page", "study", "family", "visitors")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"default: {' '.join(PARTS)}")
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()!r}: choose from {', '.join(PARTS)}")
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # it makes every start several times slower
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "numba"))
    machine = f"{os.cpu_count()} cores, {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}, {libraries}")
    for part in parts:
        for measure, result, target in import_module(f"benchmarks.{part}").measure():
            print(f"{measure:<42}{result:<52}{target and 'target: ' + target}", flush=True)


main()
