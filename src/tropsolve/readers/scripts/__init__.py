"""Programs, which are parsed and never run. This file only names the formats, and tells them from other text."""

from __future__ import annotations

import re

from tropsolve.readers.registry import Reader

ENDINGS = {
    "matlab": (".m",),
    "octave": (),
    "scilab": (".sce", ".sci"),
    "python": (".py",),
    "sage": (".sage",),
    "julia": (".jl",),
    "r": (".r",),
    "gap": (".g", ".gap"),
    "mathematica": (".wl", ".wls"),
}
READERS = {
    **{name: Reader("scripts.reader", "read_script", endings) for name, endings in ENDINGS.items()},
    "ipynb": Reader("scripts.notebooks", "read_notebook", (".ipynb",)),
}

_ASSIGNMENT = r"""(?imx)
    ^(?![ \t]*(?:\#|semiring|unknowns|rows))  # a line that is no comment or setting of a system file,
    [^\n=|\#]{0,80} =                         # where something equals
    (?: [ \t]*+\n                             # what is printed on the lines below,
      | \s*+[-\w.]{0,30}[\[({] )              # or a bracket, or a call such as np.array(
"""


def recognise(text: str, ending: str) -> str | None:
    for name, reader in READERS.items():
        if ending in reader.endings:
            return name
    if "=" in text and re.search(_ASSIGNMENT, text):
        return "matlab"
    if "<-" in text and re.search(r"(?m)^[> \t]*+[\w.]++[ \t]*+<-[ \t]*+[\w.]++\(", text):
        return "matlab"
    if re.match(r"\s*+(?:gap>|julia>|sage:|>>>?) *+[\w.]++\([^\n\[]*+\[", text):
        return "matlab"
    if re.match(r"\s*+(?:\[|\{\s*+\{)", text) and "|" not in text:
        return "matlab"
    return None
