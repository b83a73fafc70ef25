"""Options that mean the same in every command."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import tropsolve as ts
from tropsolve.formats.reading import READERS
from tropsolve.solving.cells import as_unknowns

if TYPE_CHECKING:
    from concurrent.futures import Executor


class Option:
    """The arguments of a `typer.Option`, held until Typer is loaded."""

    def __init__(self, *flags: str, **settings: Any) -> None:
        self.flags, self.settings = flags, settings


class Argument(Option):
    """The same for a `typer.Argument`."""


def reading_option(*flags: str, help: str) -> Any:
    return Option(*flags, help=help, rich_help_panel="Reading")


def switch(flag: str, help: str) -> Any:
    return Option(flag, help=help)


File = Annotated[str, Argument(metavar="FILE", help="The input, or - for standard input.")]
Json = Annotated[bool, switch("--json", "Print one JSON object.")]
Timeout = Annotated[float | None, Option(help="Give up after so many seconds, with exit status 3.")]
Workers = Annotated[int | None, Option(help="Threads, or cluster workers to keep busy. Default: all.")]
Scheduler = Annotated[str | None, Option(help="A Dask scheduler's address, or 'local' to start one.")]
Over = Annotated[str | None, Option(help="integers or reals. Default: integers if every modulus is one.")]
RightSide = Annotated[str | None, reading_option("--b", help="A second file that holds b.")]


@dataclass(frozen=True)
class Reading:
    """A parameter of this type becomes one option for each field."""

    semiring: Annotated[
        str | None,
        reading_option(help="maxplus, minplus, symmetrized, supertropical, N3 and the like, or a JSON file of tables."),
    ] = None
    format: Annotated[str | None, reading_option(help=f"{', '.join(READERS)}. Default: found from the file.")] = None
    pick: Annotated[str | None, reading_option(help="Which of several systems or sheets, from 1.")] = None
    decimal: Annotated[str | None, reading_option(help="The decimal mark: point or comma.")] = None
    decimals: Annotated[int | None, reading_option(help="Round all moduli to so many decimals.")] = None
    header: Annotated[
        bool | None, reading_option("--header/--no-header", help="Whether the first row holds labels.")
    ] = None
    row_labels: Annotated[
        bool | None, reading_option("--row-labels/--no-row-labels", help="Whether the first column does.")
    ] = None
    skip: Annotated[int, reading_option(help="Pass over so many lines at the top.")] = 0
    encoding: Annotated[str | None, reading_option(help="Such as cp1250. Default: UTF-8, UTF-16 or Windows-1252.")] = (
        None
    )

    def system(self, file: str, b: str | None) -> tuple[ts.Array, ts.Array]:
        return ts.read_system(file, b, **vars(self))

    def solutions(self, file: str, b: str | None, over: str | None = None) -> ts.SolutionSet:
        matrix, right = self.system(file, b)
        if right.ndim == 2:
            raise ts.InputError(f"{file} has {right.shape[1]} right sides; use: tropsolve matrix solve")
        return ts.solve(matrix, right, over=over)


def spare_the_inputs(output: str, *inputs: str | None) -> None:
    for path in filter(None, inputs):
        if os.path.isfile(output) and os.path.isfile(path) and os.path.samefile(output, path):
            raise ts.InputError(f"the output would overwrite the input {path}; choose another name")


def read_vector(text: str, solutions: ts.SolutionSet) -> ts.Array:
    if text.startswith("--"):
        raise ts.InputError(f"no such option: {text}")
    try:
        return as_unknowns(ts.array(text, solutions.semiring), solutions._pattern)
    except ts.InputError as error:
        raise ts.InputError(f"the vector: {error}") from None


@contextmanager
def cluster(scheduler: str | None, workers: int | None) -> Iterator[tuple[Executor | None, int | None]]:
    """The executor that --scheduler asks for, if any, and how many jobs it can run at once."""
    if scheduler is None:
        yield None, workers
        return
    from tropsolve.runtime.cluster import connect

    with connect(scheduler, workers) as connection:
        yield connection
