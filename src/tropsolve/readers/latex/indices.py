r"""A system that is stated row by row with indices, as in \max_j (a_{ij} + x_j) \le b_i."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tropsolve.readers.latex.expressions import Expression, Name, Operation, Parser, operands
from tropsolve.readers.latex.lexing import Kind, Token

# For each way to write the sum: the products that may stand in its term, and the product of matrices that it means.
_SUMS = {
    "max": (("+",), "⊗"),
    "min": (("+",), "⊗'"),
    "⊕": (("⊗", "·"), "⊗"),
    r"\bigoplus": (("⊗", "·"), "⊗"),
}
_MATRIX_ENTRY = re.compile(r"([a-zA-Z])_\{?([i-l]),?([i-l])\}?")
_VECTOR_ENTRY = re.compile(r"([a-zA-Z])_([i-l])")


def in_matrix_form(sides: Sequence[Sequence[Token]], parser: Parser) -> list[Expression] | None:
    """The two sides as A ⊗ x and b, in their order, if that is what they say."""
    if len(sides) != 2:
        return None
    if pair := _product_and_right(sides[0], sides[1], parser):
        return pair
    if pair := _product_and_right(sides[1], sides[0], parser):
        return pair[::-1]
    return None


def _product_and_right(total: Sequence[Token], other: Sequence[Token], parser: Parser) -> list[Expression] | None:
    tokens = [token for token in total if token.kind is not Kind.GAP]
    if len(tokens) < 4 or tokens[0].text not in _SUMS or tokens[1].text != "_":
        return None
    inner_products, product = _SUMS[tokens[0].text]
    term = tokens[5:] if tokens[3].text == "^" else tokens[3:]
    factors = operands(parser.parse(term), *inner_products)
    names = [part.text for part in [*factors, parser.parse(other)] if isinstance(part, Name)]
    if len(factors) != 2 or len(names) != 3:
        return None

    entry = _MATRIX_ENTRY.fullmatch(names[0]) or _MATRIX_ENTRY.fullmatch(names[1])
    unknown = _VECTOR_ENTRY.fullmatch(names[0]) or _VECTOR_ENTRY.fullmatch(names[1])
    right = _VECTOR_ENTRY.fullmatch(names[2])
    if not (entry and unknown and right):
        return None
    letter, row, column = entry.groups()
    unknown_name, summed = unknown.groups()
    right_name, free = right.groups()
    if row == column or {row, column} != {summed, free}:
        return None
    matrix = Name(letter.upper(), letter.upper(), transposed=row == summed)
    left = Operation(product, [matrix, Name(unknown_name, unknown_name)])
    return [left, Name(right_name, right_name)]
