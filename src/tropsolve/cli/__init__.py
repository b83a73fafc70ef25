"""The command line: arguments, output and exit codes. No mathematics."""

from __future__ import annotations

from typing import Annotated

import typer

from tropsolve import __version__
from tropsolve.cli import describing, files, matrix, solving, stickel
from tropsolve.cli.options import new_app, register

app = new_app(
    "Exact linear systems over the max-plus, min-plus, symmetrized and supertropical semirings.\n\n"
    "Exit status: 0 solved or verified, 1 unsolvable or not a solution, 2 bad input, 3 out of time."
)
register(
    app, solving.solve, solving.minimal, solving.verify, describing.explain, describing.describe, describing.approximate
)
register(app, files.convert, files.plot)
app.add_typer(matrix.app, name="matrix")
app.add_typer(stickel.app, name="stickel")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"tropsolve {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Holds the one option that belongs to no command."""


def main() -> None:
    app(prog_name="tropsolve")
