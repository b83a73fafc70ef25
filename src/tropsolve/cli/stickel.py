"""`tropsolve stickel …`: exchanges, key recovery and experiments."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Annotated, Any

import tropsolve as ts
from tropsolve.arrays.display import aligned
from tropsolve.cli.options import (
    Argument,
    Json,
    Option,
    Scheduler,
    Timeout,
    Workers,
    cluster,
    switch,
)
from tropsolve.cli.output import exit_unless, progress, remark, say, say_json, shown
from tropsolve.formats.reading import find_semiring
from tropsolve.semirings.numerals import parse_decimal

HELP = "Study the Stickel key exchange. It is broken, and must protect nothing."
Method = Annotated[str, Option(help="any-solution, kotov-ushakov or shortcut.")]


def _setting(help: str) -> Any:
    return Option(help=help, rich_help_panel="Parameters (an experiment takes lists, such as 5,10)")


@dataclass(frozen=True)
class Settings:
    semiring: Annotated[str, _setting("A name, or a JSON file of tables.")] = "minplus"
    size: Annotated[str, _setting("The order of the matrices.")] = "10"
    degree: Annotated[str, _setting("The highest degree of a secret polynomial.")] = "10"
    entries: Annotated[str, _setting("The moduli of the matrices: LOW:HIGH, or R for -R:R.")] = "1e10"
    coefficients: Annotated[str, _setting("The same for the polynomials.")] = "1000"
    negative: Annotated[str | None, _setting("The share of negative entries. Default: half of the signed ones.")] = None
    balanced: Annotated[str, _setting("The share of balanced entries.")] = "0"
    ghost: Annotated[str, _setting("The share of ghost entries.")] = "0"
    epsilon: Annotated[str, _setting("The share of eps entries.")] = "0"
    with_w: Annotated[bool, switch("--with-w", "Put a public matrix W between the two polynomials.")] = False

    def grid(self) -> list[Any]:
        from tropsolve.stickel import Parameters

        readers: dict[str, Callable[[str], Any]] = {
            "semiring": find_semiring,
            "size": _whole,
            "degree": _whole,
            "entries": _range,
            "coefficients": _range,
        }
        choices: dict[str, list[Any]] = {}
        for name, text in vars(self).items():
            read = readers.get(name, float)
            try:
                choices[name] = [read(item.strip()) for item in text.split(",")] if isinstance(text, str) else [text]
            except ValueError as error:
                raise ts.InputError(f"--{name}: {error}") from None
        return [Parameters(**dict(zip(choices, values, strict=True))) for values in product(*choices.values())]


def _whole(text: str) -> int:
    value = parse_decimal(text)
    if not isinstance(value, int):
        raise ts.InputError(f"{text!r} is not a whole number")
    return value


def _range(text: str) -> tuple[int, int]:
    low, colon, high = text.partition(":")
    return (_whole(low), _whole(high)) if colon else (-_whole(text), _whole(text))


def exchange(
    settings: Settings,
    output: Annotated[str, Option(help="The file for the public part.")] = "public.json",
    secrets: Annotated[str | None, Option(help="A file for the polynomials and the key.")] = None,
    seed: Annotated[int | None, Option(help="Makes the exchange repeatable.")] = None,
) -> None:
    """Run one exchange, and save what an eavesdropper sees."""
    from tropsolve import stickel

    parameters, *others = settings.grid()
    if others:
        raise ts.InputError("an exchange takes one value for each parameter; lists are for `stickel experiment`")
    if secrets is not None and Path(secrets).resolve() == Path(output).resolve():
        raise ts.InputError("--output and --secrets must be different files")
    transcript = stickel.exchange(parameters, seed=seed)
    if secrets is not None:
        transcript.secrets.save(secrets)
    transcript.public.save(output)
    remark(
        f"the public part of a {parameters.semiring} exchange is in {output}"
        + (f", and the secrets are in {secrets}" if secrets else "")
    )


def recover(
    file: Annotated[str, Argument(metavar="FILE", help="The public part of an exchange.")],
    method: Method = "any-solution",
    degree: Annotated[int | None, Option(help="Default: the file's, or else raised until it fits.")] = None,
    secrets: Annotated[str | None, Option(help="Afterwards, compare with the key in this file.")] = None,
    json: Json = False,
    timeout: Timeout = None,
) -> None:
    """Recover the key from public data alone."""
    from tropsolve import stickel
    from tropsolve.stickel.experiment import attack_by

    seen = stickel.Public.load(file)
    bound = seen.degree if degree is None else degree
    found = attack_by(method)(
        seen.A, seen.B, seen.U, seen.V, W=seen.W, timeout=timeout, **({} if bound is None else {"degree": bound})
    )
    matches = None if secrets is None else found.key == stickel.Secrets.load(secrets).key
    polynomials = {name: getattr(found, name, None) for name in ("p1", "p2")}
    if json:
        say_json(
            {"semiring": seen.A.semiring.name, "method": method, "key": found.key, **polynomials, "matches": matches}
        )
    else:
        say(f"semiring: {seen.A.semiring}\nkey:\n{shown(found.key)}")
        for name, coefficients in polynomials.items():
            if coefficients is not None:
                say(f"{name}: {shown(coefficients)}")
        if matches is not None:
            say("It is the secret key." if matches else "It is not the secret key.")
    exit_unless(matches is not False)


def experiment(
    settings: Settings,
    output: Annotated[
        str, Option(help="The folder for the journal, table and chart. Run the same again to resume.")
    ] = "experiment",
    trials: Annotated[int, Option(help="Exchanges for each setting.")] = 100,
    method: Method = "any-solution",
    seed: Annotated[int, Option(help="The seed of the first trial.")] = 0,
    chart: Annotated[bool, Option("--chart/--no-chart", help="Whether to draw chart.png.")] = True,
    json: Json = False,
    timeout: Annotated[float, Option(help="Seconds for each attack, after which it counts as a time-out.")] = 60,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Attack many exchanges for each combination of parameters, and write a table and a chart."""
    from tropsolve import stickel

    grid = settings.grid()
    with cluster(scheduler, workers) as (executor, jobs), progress("trials", trials * len(grid)) as report:
        summaries = stickel.run_experiment(
            grid,
            output,
            trials=trials,
            method=method,
            seed=seed,
            timeout=timeout,
            chart=chart,
            workers=jobs,
            executor=executor,
            progress=report,
        )
    rows = [summary.row() for summary in summaries]
    if json:
        say_json({"method": method, "summaries": rows})
    else:
        always = (
            "semiring",
            "size",
            "degree",
            "trials",
            "recovered",
            "wrong",
            "failed",
            "timeouts",
            "median_seconds",
            "searched",
            "ghost_share",
        )
        names = [
            name
            for name in rows[0]
            if name in always or (name not in vars(summaries[0]) and len({row[name] for row in rows}) > 1)
        ]
        say("\n".join(aligned([names, *([str(row[name]) for name in names] for row in rows)])))
    remark(f"the full table{' and the chart are' if chart else ' is'} in {output}")


COMMANDS = (exchange, recover, experiment)
