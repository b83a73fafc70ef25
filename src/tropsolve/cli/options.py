"""Options that mean the same in every command."""

from __future__ import annotations

import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any

import typer

import tropsolve as ts
from tropsolve.cli.output import reporting
from tropsolve.formats.reading import READERS

if TYPE_CHECKING:
    from concurrent.futures import Executor


def reading_option(*flags: str, help: str) -> Any:
    return typer.Option(*flags, help=help, rich_help_panel="Reading", show_default=False)


def switch(flag: str, help: str) -> Any:
    return typer.Option(flag, help=help)


File = Annotated[str, typer.Argument(metavar="FILE", help="The input, or - for standard input.", show_default=False)]
Json = Annotated[bool, switch("--json", "Print one JSON object.")]
Timeout = Annotated[
    float | None, typer.Option(help="Give up after so many seconds, with exit status 3.", show_default=False)
]
Workers = Annotated[
    int | None, typer.Option(help="Threads, or cluster workers to keep busy. Default: all.", show_default=False)
]
Scheduler = Annotated[
    str | None, typer.Option(help="A Dask scheduler's address, or 'local' to start one.", show_default=False)
]
Over = Annotated[
    str | None, typer.Option(help="integers or reals. Default: integers if every modulus is one.", show_default=False)
]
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


def new_app(help: str) -> typer.Typer:
    return typer.Typer(help=help, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def register(app: typer.Typer, *commands: Callable[..., None]) -> None:
    for command in commands:
        # A vector such as "-2* ~-3" starts like an option.
        settings = {"ignore_unknown_options": "vector" in inspect.signature(command).parameters}
        app.command(command.__name__.replace("_", "-"), context_settings=settings)(_wrapped(command))


@functools.cache
def _parameters(owner: Any) -> list[inspect.Parameter]:
    declared = inspect.signature(owner, eval_str=True).parameters.values()
    return [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in declared]


def _wrapped(command: Callable[..., None]) -> Callable[..., None]:
    """The command with its dataclass parameters spread into options, and its errors reported."""
    groups = {p.name: p.annotation for p in _parameters(command) if dataclasses.is_dataclass(p.annotation)}
    spread = [each for p in _parameters(command) for each in (_parameters(p.annotation) if p.name in groups else [p])]

    def run(**given: Any) -> None:
        with reporting():
            gathered = {
                name: group(**{p.name: given.pop(p.name) for p in _parameters(group)}) for name, group in groups.items()
            }
            command(**given, **gathered)

    run.__doc__, run.__annotations__ = command.__doc__, {p.name: p.annotation for p in spread}
    run.__signature__ = inspect.Signature(spread)  # type: ignore[attr-defined]
    return run


@contextmanager
def cluster(scheduler: str | None, workers: int | None) -> Iterator[tuple[Executor | None, int | None]]:
    """The executor that --scheduler asks for, if any, and how many jobs it can run at once."""
    if scheduler is None:
        yield None, workers
        return
    from tropsolve.runtime.cluster import connect

    with connect(scheduler, workers) as connection:
        yield connection
