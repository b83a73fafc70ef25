"""Standard output and standard error: their encoding, their line ends, and what stands in for a closed one."""

from __future__ import annotations

import io
import os
import sys


def prepare_streams() -> None:
    """Give files and pipes UTF-8 and line feeds on every system, as the files that we write ourselves have.

    Python would use the locale's encoding, which on Windows lacks most letters. A terminal keeps its own encoding,
    and one that the user chose with PYTHONIOENCODING stands.
    """
    _stand_in_for_closed_streams()
    chosen_encoding = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    for stream in (sys.stdout, sys.stderr):
        if not isinstance(stream, io.TextIOWrapper):  # it is someone else's
            continue
        errors = "backslashreplace" if stream.errors == "strict" else stream.errors
        if stream.isatty():
            stream.reconfigure(errors=errors)
        else:
            stream.reconfigure(encoding=chosen_encoding or "utf-8", errors=errors, newline="\n")


def _stand_in_for_closed_streams() -> None:
    """Make writing to a closed standard output fail, where Python would drop the results in silence."""
    if sys.stdout is None:
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w", encoding="utf-8")
    if sys.stderr is None:
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", encoding="utf-8")
