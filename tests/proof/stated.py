"""What the theorems in the manual say, and the samples of their JSON."""

import json
import re
from pathlib import Path

from explorer import Parameters

MANUAL = Path(__file__).parents[2] / "docs/proof.md"


def sample(name):
    return json.loads((Path(__file__).parents[1] / "samples" / name).read_text(encoding="utf-8"))


def stated_centre(D):
    text = MANUAL.read_text(encoding="utf-8")
    found = re.search(rf"For\s\$D = {D}\$\s[^.]*\$10\^{{-4}}\$\sof\s\$(\S+) \+ (\S+)i", text)
    return complex(*map(float, found.groups()))


def stated_stable_waves():
    rows = re.findall(r"^\| (.*?) \|((?: [\d.]+ \|){5})$", MANUAL.read_text(encoding="utf-8"), re.M)
    names = "q", "E_A", "k", "D", "u_plus"
    return {
        wave: Parameters(**dict(zip(names, map(float, row.split("|")[:-1]), strict=True)))
        for wave, row in rows
    }
