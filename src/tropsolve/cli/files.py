"""`convert` and `plot`."""

from __future__ import annotations

from typing import Annotated

import tropsolve as ts
from tropsolve.cli.options import (
    Argument,
    File,
    Option,
    Over,
    Reading,
    RightSide,
    Timeout,
    read_vector,
    spare_the_inputs,
)
from tropsolve.cli.output import remark, say
from tropsolve.formats.writing import WRITERS


def convert(
    file: File,
    reading: Reading,
    output: Annotated[str, Argument(metavar="[OUTPUT]", help="The file to write, or - for standard output.")] = "-",
    to: Annotated[str | None, Option(help=f"{', '.join(WRITERS)}. Default: by the ending of OUTPUT.")] = None,
    b: RightSide = None,
) -> None:
    """Write a system in another format."""
    matrix, right = reading.system(file, b)
    if output == "-":
        say(ts.format_system(matrix, right, to or "text").rstrip("\n"))
    else:
        spare_the_inputs(output, file, b)
        ts.write_system(matrix, right, output, to)


def plot(
    file: File,
    reading: Reading,
    output: Annotated[str, Option(help="A .png, .pdf or .svg file.")] = "system.png",
    x: Annotated[str | None, Option("--x", help="The vector to show. Default: a minimal solution.")] = None,
    b: RightSide = None,
    over: Over = None,
    timeout: Timeout = None,
) -> None:
    """Draw the tight entries, a solution and the failing rows; for two unknowns, the solution set too."""
    from tropsolve.runtime.figures import save_figure

    solutions = reading.solutions(file, b, over)
    save_figure(solutions.plot(None if x is None else read_vector(x, solutions), timeout=timeout), output)
    remark(f"the picture is in {output}")
