"""Telling from its syntax that a statement states a system."""

from __future__ import annotations

from typing import NamedTuple

from tropsolve.readers.scripts.language import Language
from tropsolve.readers.scripts.syntax import Attribute, Binary, Call, Name, Node, dotted_name

# Each comparison, with the relation that it states and the one that it states when its sides are exchanged.
RELATIONS = {
    "==": ("=", "="),
    "<=": ("<=", ">="),
    ">=": (">=", "<="),
    "≤": ("<=", ">="),
    "≥": (">=", "<="),
    "<": ("<", ">"),
    ">": (">", "<"),
    "!=": ("!=", "!="),
    "∇": ("balances", "balances"),
    "⊨": ("surpasses", "⫤"),
}


class Form(NamedTuple):
    """A statement that A ⊗ x is in some relation to b, as nodes of the syntax tree."""

    matrix: Node
    unknowns: str
    right: Node
    relation: str


def operation_of(expression: Node) -> tuple[list[str], Node, Node] | None:
    """The names that an operation on two things goes by, and those two: a * b, f(a, b) or a.f(b)."""
    if isinstance(expression, Binary):
        return [expression.operator], expression.left, expression.right
    if not isinstance(expression, Call):
        return None
    function, arguments = expression.function, expression.arguments
    if len(arguments) == 1 and isinstance(function, Attribute):
        return ["." + function.name], function.target, arguments[0]
    if len(arguments) == 2 and (name := dotted_name(function)):
        return [name, name.rpartition(".")[2]], arguments[0], arguments[1]
    return None


def product_of(expression: Node, language: Language) -> tuple[Node, str] | None:
    """A and the name of x, if the expression is A ⊗ x."""
    match operation_of(expression):
        case (names, matrix, Name(name=unknowns)) if any(name in language.products for name in names):
            return matrix, unknowns
    return None


def fixed_point(unknowns: Node, value: Node, language: Language) -> Form | None:
    """The form of x = A ⊗ x ⊕ b, if the value is A ⊗ x ⊕ b for these unknowns; and else None."""
    operation = operation_of(value)
    if not isinstance(unknowns, Name) or operation is None or not any(name in language.sums for name in operation[0]):
        return None
    _, first, second = operation
    for term, right in ((first, second), (second, first)):
        product = product_of(term, language)
        if product and product[1] == unknowns.name:
            return Form(product[0], unknowns.name, right, "star")
    return None


def forms_of(comparison: Binary, language: Language) -> list[Form]:
    """The ways to read a comparison as a system."""
    forms = []
    sides = [(comparison.left, comparison.right), (comparison.right, comparison.left)]
    for (side, other), relation in zip(sides, RELATIONS[comparison.operator], strict=True):
        if product := product_of(side, language):
            forms.append(Form(*product, other, relation))
        elif relation == "=" and (form := fixed_point(other, side, language)):
            forms.append(form)
    return forms
