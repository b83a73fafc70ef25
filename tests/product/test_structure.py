"""The rules of docs/architecture.md that import-linter cannot check."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

import tropsolve as ts
from tests import draws

ROOT = Path(ts.__file__).parent


def module_name(path):
    return ".".join(path.relative_to(ROOT.parent).with_suffix("").parts).removesuffix(".__init__")


SOURCES = {module_name(path): path.read_text("utf-8") for path in ROOT.rglob("*.py")}


def imported(source, modules):
    """Every module that the source names: at the top, in a function, for types alone, or in a string to import."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                submodule = f"{node.module}.{alias.name}"
                yield submodule if submodule in modules else node.module
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and "." in node.value:
            yield node.value


def circle_in(sources):
    graph = {name: set(imported(source, sources)) & set(sources) for name, source in sources.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return None


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def private_names_defined(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            yield node.attr
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id


def trespasses(sources):
    """Uses of a private name that another package of ours defines, and this one does not."""
    trees = {name: ast.parse(source) for name, source in sources.items()}
    owners = {}
    for module, tree in trees.items():
        for name in filter(is_private, private_names_defined(tree)):
            owners.setdefault(name, set()).add(tuple(module.split(".")[:2]))
    owners.pop("_replace", None)  # a public method of every named tuple
    for module, tree in trees.items():
        package = tuple(module.split(".")[:2])
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and package not in owners.get(node.attr, {package}):
                yield f"{module}: {node.attr}"
            elif isinstance(node, ast.ImportFrom) and tuple(node.module.split(".")[:2]) != package:
                yield from (f"{module}: {alias.name}" for alias in node.names if is_private(alias.name))


def test_there_is_no_import_circle():
    assert circle_in(SOURCES) is None


@pytest.mark.parametrize(
    "way_back", ["def f():\n    from p import a", "if TYPE_CHECKING:\n    from p.a import A", "import_module('p.a')"]
)
def test_a_hidden_circle_would_be_found(way_back):
    assert circle_in({"p": "", "p.a": "import p.b", "p.b": way_back})


def test_no_package_reads_the_private_names_of_another():
    assert list(trespasses(SOURCES)) == []


def test_a_trespass_would_be_found():
    sources = {"p.a.x": "self._parts = 1", "p.a.y": "array._parts", "p.b.z": "array._parts\nfrom p.a.x import _restore"}
    assert sorted(trespasses(sources)) == ["p.b.z: _parts", "p.b.z: _restore"]


def test_only_test_files_choose_their_number_of_draws():
    """Otherwise `make full-draws` would miss the tests that draw through a shared module."""
    users = {path.name for path in Path(__file__).parents[1].rglob("*.py") if draws.is_used_by(path)}
    assert "test_against_brute_force.py" in users
    assert {name for name in users if not name.startswith("test_")} == {"draws.py"}
