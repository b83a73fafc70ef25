"""The commands as a Typer application."""

from __future__ import annotations

import dataclasses
import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_args

import typer

from tropsolve import __version__
from tropsolve.cli import describing, files, matrix, solving, stickel
from tropsolve.cli.options import Argument
from tropsolve.cli.output import reporting

HELP = (
    "Exact linear systems over the max-plus, min-plus, symmetrized and supertropical semirings.\n\n"
    "Exit status: 0 solved or verified, 1 unsolvable or not a solution, 2 bad input, 3 out of time."
)
COMMANDS = (
    solving.solve,
    solving.minimal,
    solving.verify,
    describing.explain,
    describing.describe,
    describing.approximate,
    files.convert,
    files.plot,
)


def _group(help: str, *commands: Callable[..., None]) -> typer.Typer:
    group = typer.Typer(help=help, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    for command in commands:
        # A vector such as "-2* ~-3" starts like an option.
        settings = {"ignore_unknown_options": "vector" in inspect.signature(command).parameters}
        group.command(command.__name__.replace("_", "-"), context_settings=settings)(_wrapped(command))
    return group


def _for_typer(parameter: inspect.Parameter) -> inspect.Parameter:
    kind, option = get_args(parameter.annotation)
    make = typer.Argument if isinstance(option, Argument) else typer.Option
    shown = parameter.default not in (None, False, inspect.Parameter.empty)
    return parameter.replace(annotation=Annotated[kind, make(*option.flags, show_default=shown, **option.settings)])


@functools.cache
def _parameters(owner: Any) -> list[inspect.Parameter]:
    declared = inspect.signature(owner, eval_str=True).parameters.values()
    return [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in declared]


def _wrapped(command: Callable[..., None]) -> Callable[..., None]:
    """The command with its dataclass parameters spread into options, and its errors reported."""
    groups: dict[str, Any] = {
        p.name: p.annotation for p in _parameters(command) if dataclasses.is_dataclass(p.annotation)
    }
    spread = [
        _for_typer(each)
        for p in _parameters(command)
        for each in (_parameters(p.annotation) if p.name in groups else [p])
    ]

    def run(**given: Any) -> None:
        with reporting():
            gathered = {
                name: group(**{p.name: given.pop(p.name) for p in _parameters(group)}) for name, group in groups.items()
            }
            command(**given, **gathered)

    run.__doc__, run.__annotations__ = command.__doc__, {p.name: p.annotation for p in spread}
    run.__signature__ = inspect.Signature(spread)  # type: ignore[attr-defined]
    return run


app = _group(HELP, *COMMANDS)
app.add_typer(_group(matrix.HELP, *matrix.COMMANDS), name="matrix")
app.add_typer(_group(stickel.HELP, *stickel.COMMANDS), name="stickel")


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
