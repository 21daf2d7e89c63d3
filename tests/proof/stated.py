"""What the theorem in the manual says."""

import re
from pathlib import Path


def stated_centre(D):
    text = (Path(__file__).parents[2] / "docs/proof.md").read_text(encoding="utf-8")
    found = re.search(rf"For\s\$D = {D}\$\s[^.]*\$10\^{{-4}}\$\sof\s\$(\S+) \+ (\S+)i", text)
    return complex(*map(float, found.groups()))
