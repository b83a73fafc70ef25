"""The API reference is complete: every public name is in it, and every function says what a caller needs."""

import inspect
import re
from collections.abc import Mapping
from pathlib import Path

import pytest

import tropsolve as ts
from tropsolve import stickel

PUBLIC = {f"{module.__name__}.{name}": getattr(module, name) for module in (ts, stickel) for name in module.__all__}


def functions():
    for path, thing in PUBLIC.items():
        if not inspect.isclass(thing):
            if callable(thing):
                yield path, thing
            continue
        for name in vars(thing):
            is_field = name in getattr(thing, "__dataclass_fields__", ())
            if not (name.startswith("_") or is_field) and inspect.isfunction(getattr(thing, name)):
                yield f"{path}.{name}", getattr(thing, name)


FUNCTIONS = dict(functions())


def section(function, title):
    found = re.search(rf"(?m)^{title}:\n((?: {{4}}.*\n?|\n)+)", inspect.getdoc(function))
    return found[1] if found else ""


@pytest.mark.parametrize("path", FUNCTIONS)
def test_a_function_documents_its_parameters_result_cost_and_use(path):
    function = FUNCTIONS[path]
    signature = inspect.signature(function)
    documented = re.findall(r"(?m)^ {4}\**(\w+):", section(function, "Args"))
    assert documented == [name for name in signature.parameters if name != "self"]
    assert signature.return_annotation == "None" or section(function, "Returns")
    assert "timeout" not in signature.parameters or section(function, "Raises")
    assert section(function, "Cost")
    assert ">>> " in section(function, "Examples")


def test_the_reference_lists_every_public_name_once_and_starts_with_solve():
    page = (Path(__file__).parents[2] / "docs/api.md").read_text("utf-8")
    listed = [path.replace(".api.", ".") for path in re.findall(r"(?m)^::: (\S+)", page)]
    constants = {path for path, thing in PUBLIC.items() if isinstance(thing, ts.Semiring | Mapping)}
    assert listed[0] == "tropsolve.solve"
    assert sorted(listed) == sorted(set(PUBLIC) - constants)
    assert all(f"`ts.{path.removeprefix('tropsolve.')}`" in page for path in constants)
