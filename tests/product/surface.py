"""What programs can rely on. After adding to it, record it with `python -m tests.product.surface`."""

import dataclasses
import inspect
import json
import tempfile
from contextlib import chdir
from pathlib import Path

import typer
from typer.testing import CliRunner

import tropsolve as ts
from tropsolve import stickel
from tropsolve.cli.app import app

RECORD = Path(__file__).with_name("surface.txt")
OPERATORS = {"abs", "add", "contains", "eq", "float", "getitem", "iter", "len", "matmul", "mul", "neg", "pow", "sub"}
# Their instances come from functions, so their constructors are no promise.
MADE_BY_US = (ts.Array, ts.Cell, ts.Explanation, ts.MatrixSolutions, ts.Reason, ts.SolutionSet)
SOLVABLE, UNSOLVABLE, SQUARE = "0 1 | 3\n2 eps | 4", "0 | 1\n0 | 2", "-1 -2\n-3 -1"
CALLS = [
    ("solve -", SOLVABLE),
    ("solve -", UNSOLVABLE),
    ("minimal -", SOLVABLE),
    ("minimal - --count", SOLVABLE),
    ("verify - 1", UNSOLVABLE),
    ("describe -", SOLVABLE),
    ("approximate -", UNSOLVABLE),
    *((f"matrix {name} -", SQUARE) for name in ("det", "adjugate", "star", "eigen")),
    *((f"matrix {name} -", SOLVABLE) for name in ("cramer", "solve", "two-sided")),
    ("matrix star -", "-1 | 0"),
    ("stickel recover public.json", ""),
    ("stickel experiment --size 2 --trials 1 --no-chart", ""),
]


def signature(function):
    parameters = [p.replace(annotation=p.empty) for p in inspect.signature(function).parameters.values()]
    return str(inspect.Signature([p for p in parameters if p.name != "self"]))


def python_names():
    s = ts.solve("0;", "0")
    instances = {ts.SolutionSet: s, ts.Semiring: ts.MAXPLUS, ts.MatrixSolutions: ts.solve_matrix("0;", "0;")}
    for module in (ts, stickel):
        for name in module.__all__:
            thing, path = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(thing):
                yield path + (signature(thing) if callable(thing) else "")
            elif issubclass(thing, Exception):
                yield f"{path} < {', '.join(base.__name__ for base in thing.__bases__)}"
            else:
                yield path + ("" if thing in MADE_BY_US else signature(thing))
                fields = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
                for member in {*vars(thing), *fields, *getattr(instances.get(thing), "__dict__", ())}:
                    value = getattr(thing, member, None)
                    if not member.startswith("_") or (member.startswith("__") and member[2:-2] in OPERATORS):
                        yield f"{path}.{member}{signature(value) if inspect.isfunction(value) else ''}"


def flags(command, words):
    arguments = [parameter.name for parameter in command.params if parameter.param_type_name == "argument"]
    yield " ".join([words, *map(str.upper, arguments)])
    for option in command.params:
        if option.name not in arguments:
            yield f"{words} {'/'.join(option.opts + option.secondary_opts)} = {option.default}"
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from flags(subcommand, f"{words} {name}")


def keys(value, path):
    if isinstance(value, list):
        yield from (key for item in value for key in keys(item, path))
    for key, item in value.items() if isinstance(value, dict) else ():
        yield f"{path}.{key}"
        yield from keys(item, f"{path}.{key}")


def json_keys():
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        stickel.exchange(stickel.Parameters(size=2), seed=1).public.save("public.json")
        for words, text in CALLS:
            output = CliRunner().invoke(app, [*words.split(), "--json"], input=text).stdout
            yield from keys(
                json.loads(output), f"tropsolve {words.split(' -')[0].removesuffix(' public.json')} --json "
            )


def surface():
    return {*python_names(), *flags(typer.main.get_command(app), "tropsolve"), *json_keys()}


if __name__ == "__main__":
    RECORD.write_text("".join(line + "\n" for line in sorted(surface())), "utf-8")
