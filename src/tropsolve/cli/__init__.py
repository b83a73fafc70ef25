"""The command line: arguments, output and exit codes. No mathematics."""

from __future__ import annotations

import sys


def main() -> None:
    words = ["--help" if word == "-h" else word for word in sys.argv[1:]]
    rest = [word for word in words[1:] if word != "--json"]
    # Loading Typer takes longer than solving a small system, so the commonest call goes without it.
    if words[:1] == ["solve"] and len(rest) == 1 and (rest == ["-"] or not rest[0].startswith("-")):
        from tropsolve.cli.options import Reading
        from tropsolve.cli.output import reporting
        from tropsolve.cli.solving import solve

        with reporting():
            solve(rest[0], Reading(), json="--json" in words)
    else:
        from tropsolve.cli.app import app

        app(words, prog_name="tropsolve")
