"""What the theorem in the manual says."""

import re
from pathlib import Path


def stated_centre(D):
    text = (Path(__file__).parents[2] / "docs/proof.md").read_text(encoding="utf-8")
    found = re.search(rf"For D = {D} there is [^.]* within\s10⁻⁴ of (\S+) \+ (\S+)i", text)
    return complex(*map(float, found.groups()))
