"""A script's own classes are followed only so far as to see what they can change.

Each field is one variable for all objects, which may hold whatever any of them was given. A call of a method is a call
of every method of that name.
"""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Container

from tropsolve.readers.scripts.languages.python.effects import MUTATORS
from tropsolve.readers.scripts.languages.python.numpy_functions import ATTRIBUTES, METHODS
from tropsolve.readers.scripts.languages.python.peers import TROPICAL_CLASS

_MOST_NAMESAKES = 8


class Classes:
    def __init__(self, tree: ast.Module) -> None:
        self.fields: set[str] = set()
        self.methods: dict[str, list[str]] = defaultdict(list)
        self.constructors: dict[str, list[str]] = {}
        for definition in tree.body:
            if isinstance(definition, ast.ClassDef):
                self._add(definition)

    def _add(self, definition: ast.ClassDef) -> None:
        names = [method.name for method in definition.body if isinstance(method, ast.FunctionDef)]
        for name in names:
            self.methods[name].append(f"{definition.name}.{name}")
        if "__init__" in names and not TROPICAL_CLASS.fullmatch(definition.name):
            self.constructors[definition.name] = [f"{definition.name}.__init__"]
        for part in ast.walk(definition):
            match part:
                case ast.Attribute(ast.Name(), name, ast.Store()) if name not in ATTRIBUTES:
                    self.fields.add(name)

    def field(self, node: ast.expr, modules: Container[str]) -> str | None:
        """The name of the one variable that stands for a field such as self.A, or None if the node is no field."""
        match node:
            case ast.Attribute(ast.Name(owner), name) if name in self.fields and owner not in modules:
                return f"self.{name}"
        return None

    def called_by(self, function: ast.expr, modules: Container[str]) -> list[str]:
        """The methods that a call may reach. One that lists or arrays have too keeps the meaning it has for them."""
        if isinstance(function, ast.Name):
            return self.constructors.get(function.id, [])
        if not isinstance(function, ast.Attribute) or getattr(function.value, "id", "") in modules:
            return []
        is_common = f".{function.attr}" in (*METHODS, ".copy") or f".{function.attr}" in MUTATORS
        methods = self.methods.get(function.attr, [])
        return [] if is_common or len(methods) > _MOST_NAMESAKES else methods


def semiring_of(definition: ast.ClassDef) -> str:
    """The semiring of a script's own class of tropical matrices, if it takes only minima or only maxima; else ""."""
    used = {getattr(part, "id", None) or getattr(part, "attr", None) for part in ast.walk(definition)}
    has_min = bool(used & {"min", "minimum", "amin"})
    has_max = bool(used & {"max", "maximum", "amax"})
    if has_min == has_max:
        return ""
    return "minplus" if has_min else "maxplus"
