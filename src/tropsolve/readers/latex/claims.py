"""What a statement says about a matrix, a vector of unknowns and a right side."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import chain

from tropsolve.readers.latex.cells import DOTS, is_element, label_of
from tropsolve.readers.latex.definitions import (
    Definition,
    Definitions,
    Operand,
    as_operand,
    equal_sides,
    is_named_as_unknown,
)
from tropsolve.readers.latex.expressions import (
    Expression,
    Literal,
    Name,
    Number,
    Operation,
    is_stray,
    operands,
    walk,
)
from tropsolve.readers.latex.grids import Grid
from tropsolve.readers.latex.statements import Statement
from tropsolve.solving.system import BALANCES, EQUALS, RELATIONS, SURPASSES

TURNED_ROUND = {EQUALS: EQUALS, "<=": ">=", ">=": "<=", "balances": "balances"}
_PRODUCTS = ("⊗", "⊗'", "·")
_INDICES = frozenset("ijklmn")
_OTHER_UNKNOWN = re.compile(r"[tuvw](?:_.*)?|xi")
_UNKNOWN_CELL = re.compile(r"[^\W\d]\w*(?:\([\w+-]+\))?'*")
_LONGER = "this is part of a longer expression, which is not worked out; write it as A ⊗ x = b with the entries given"


@dataclass(frozen=True)
class Claim:
    """A ⊗ x is related to b. If it is no one-sided system, `obstacle` says why."""

    place: int
    matrix: Operand
    unknown: Name | Literal
    right: Operand | None
    relation: str = EQUALS
    is_dual: bool = False  # the product is that of min-plus
    fixed_point: bool = False
    obstacle: str | None = None

    @property
    def form(self) -> tuple[object, ...]:
        """Two claims about the same arrays that agree in this are one system."""
        right_factor = self.right.factor if self.right else 0
        operation = (self.matrix.base.transposed, self.matrix.factor, right_factor, self.is_dual)
        return self.relation, self.fixed_point, self.obstacle, operation

    @property
    def is_plain(self) -> bool:
        return self.form == (EQUALS, False, None, (False, 0, 0, False))


def turned_round(relation: str) -> str:
    return TURNED_ROUND.get(relation, f"the reverse of {relation}")


def relation_obstacle(relation: str) -> str | None:
    if relation in RELATIONS:
        return None
    return f"{relation} is not a relation of a one-sided system; use =, ≤, ≥, ∇ or ⊨"


def cells_of(literal: Literal) -> list[str]:
    return list(chain.from_iterable(literal.grid.rows))


class ClaimReader:
    def __init__(self, definitions: Definitions) -> None:
        self.definitions = definitions

    def read(self, statement: Statement) -> Claim | None:
        if not statement.relations:
            return self._with_unknown_relation(statement)
        runs = equal_sides(statement)
        relations = [relation for relation in statement.relations if relation != EQUALS]
        for index, run in enumerate(runs):
            products = [side for side in run if self._applications(side)]
            if not products:
                continue
            # In A ⊗ x = (…) ⊗ x = b, the later side spells the earlier one out.
            left = products[-1]
            others = [side for side in run if all(side is not product for product in products)]
            if others:
                return self._claim(statement, left, EQUALS, others)
            if "∈" in relations:
                return None
            if len(runs) == 1:
                return self._claim(statement, products[0], EQUALS, products[1:])
            if index + 1 < len(runs):
                claim = self._claim(statement, left, relations[index], runs[index + 1])
            else:
                claim = self._claim(statement, left, turned_round(relations[index - 1]), runs[index - 1])
            if len(runs) > 2:
                return replace(
                    claim, obstacle="A ⊗ x stands in a chain of relations; state each as a system of its own"
                )
            return claim
        return None

    def _with_unknown_relation(self, statement: Statement) -> Claim | None:
        """A ⊗ x and b with a strange sign between them, such as a macro from another file."""
        match operands(statement.sides[0], *_PRODUCTS):
            case [Name() | Literal() as matrix, Name() | Literal() as unknown, sign, Name() | Literal() as right]:
                if _may_be_matrix(matrix) and self.is_unknown(unknown) and is_stray(sign):
                    obstacle = "the sign after A ⊗ x is not understood; use =, ≤, ≥, ∇ or ⊨"
                    return Claim(statement.start, Operand(matrix), unknown, Operand(right), obstacle=obstacle)
        return None

    def is_unknown(self, expression: Expression) -> bool:
        if isinstance(expression, Name):
            is_given = expression.text in self.definitions.by_name
            if expression.text != expression.root:  # x(k) may be sought, and x^* is a solution
                return expression.text.endswith(")") and expression.root in "uxyz" and not is_given
            return is_named_as_unknown(expression.text) or (
                bool(_OTHER_UNKNOWN.fullmatch(expression.text)) and not is_given
            )
        if not isinstance(expression, Literal) or not expression.grid.rows:
            return False
        rows = expression.grid.rows
        is_vector = len(rows) == 1 or len(rows[0]) == 1
        cells = cells_of(expression) if is_vector else rows[0][:1]
        if expression.grid.items and not _INDICES.isdisjoint(cells):  # as in A[i, j]
            return False
        return any(re.search(r"(?<![\\a-zA-Z])[a-zA-Z]|\\mbox", cell) and not _is_entry(cell) for cell in cells)

    def _applications(self, side: Expression) -> list[list[Expression]]:
        """The factors of each product within the side that has an unknown and something that may be a matrix."""
        found = []
        pending = [side]
        while pending:
            part = pending.pop()
            if not isinstance(part, Operation):
                continue
            factors = operands(part, *_PRODUCTS)
            if len(factors) > 1 and self._split(factors):
                found.append(factors)
            else:
                pending += reversed(part.operands)
        return found

    def _split(self, factors: list[Expression]) -> tuple[Name | Literal, Name | Literal] | None:
        """The matrix and the unknown of a product."""
        for unknown, rest in ((factors[-1], factors[:-1]), (factors[0], factors[1:])):
            matrices = [part for factor in rest for part in walk(factor) if _may_be_matrix(part)]
            if isinstance(unknown, Operation):  # as in A ⊗ (x ⊕ c)
                unknown = next((part for part in walk(unknown) if self.is_unknown(part)), unknown)
            if matrices and self.is_unknown(unknown):
                assert isinstance(matrices[0], Name | Literal) and isinstance(unknown, Name | Literal)
                return matrices[0], unknown
        return None

    def _claim(self, statement: Statement, left: Expression, relation: str, rights: list[Expression]) -> Claim:
        applications = self._applications(left)
        factors = applications[0]
        split = self._split(factors)
        assert split is not None
        matrix, unknown = split
        coefficient = self._coefficient(left, factors, unknown)
        is_dual = any(isinstance(part, Operation) and part.operator == "⊗'" for part in walk(left))
        claim = Claim(statement.start, coefficient or Operand(_rooted(matrix)), unknown, None, relation, is_dual)
        self._adopt_coefficients([left, *rights])

        values = [as_operand(operands(side, "⊗")) for side in rights if not self._has_unknown(side, unknown)]
        given = [value for value in values if value is not None]
        if relation in (BALANCES, SURPASSES) and not given:
            given = self._homogeneous_side(matrix, rights, statement.start)
        given.sort(key=lambda value: isinstance(value.base, Name))
        terms = operands(left, "⊕", "⊕'")
        others = [part for side in [left, *rights] for part in walk(side) if self._may_be_right(part, matrix)]
        fallback = Operand(_rooted(others[0])) if others else None  # type: ignore[arg-type]

        if any(self._has_unknown(side, unknown) or self._applications(side) for side in rights):
            constants = [term for term in terms if not self._applications(term)]
            constant = as_operand(operands(constants[0], "⊗")) if len(constants) == 1 else None
            is_same = len(rights) == 1 and _spelling(rights[0]) == _spelling(unknown)
            if is_same and coefficient and constant and len(terms) == 2 and relation == EQUALS:
                return replace(claim, right=constant, fixed_point=True)
            obstacle = (
                "unknowns stand on both sides, so this is a two-sided system or a recurrence, and no one-sided system"
            )
            return replace(claim, right=fallback, obstacle=obstacle)
        right = given[0] if given else fallback
        if unknown is factors[0]:
            obstacle = "x ⊗ A has the unknowns on the left; write the system as A^T ⊗ x = b"
            return replace(claim, right=right, obstacle=obstacle)
        if coefficient is None or len(terms) > 1 or not given:
            return replace(claim, right=right, obstacle=_LONGER)
        assert right is not None
        if isinstance(right.base, Name) and right.base.text not in self.definitions.by_name:
            is_power = right.base.text != right.base.root and right.base.root in self.definitions.by_name
            if is_power:
                return replace(claim, right=Operand(_rooted(right.base)), obstacle=_LONGER)
        return replace(claim, right=right, obstacle=relation_obstacle(relation))

    def _homogeneous_side(self, matrix: Name | Literal, rights: list[Expression], place: int) -> list[Operand]:
        """In A ⊗ x ∇ ε, a vector of as many ε as A has rows."""
        text = rights[0].text if len(rights) == 1 and isinstance(rights[0], Number) else ""
        if not re.fullmatch(r"ε|eps|\\(?:var)?epsilon", text):
            return []
        if isinstance(matrix, Literal):
            definition: Definition | None = self.definitions.adopt(Operand(matrix))
        else:
            definition = self.definitions.meant_at(matrix.text, place)
        if definition is None or not definition.shape or matrix.transposed:
            return []
        return [Operand(Literal(Grid(r"\\".join([text] * definition.shape[0]), line=1), place))]

    def _coefficient(self, side: Expression, factors: list[Expression], unknown: Expression) -> Operand | None:
        """The matrix of a term A ⊗ x of the side, if nothing else happens to it."""
        for term in operands(side, "⊕", "⊕'"):
            its_factors = operands(term, *_PRODUCTS)
            if len(its_factors) != len(factors) or its_factors[-1] is not unknown:
                continue
            # A number is a factor only if ⊗ says so.
            explicit = [factor for factor in operands(term, "⊗", "⊗'") if not isinstance(factor, Operation)]
            loose = [factor for factor in factors if not isinstance(factor, Name | Literal) and factor not in explicit]
            operand = None if loose else as_operand(factors[:-1])
            if operand and isinstance(operand.base, Name) and operand.base.text not in self.definitions.by_name:
                return operand if operand.base.text == operand.base.root else None
            return operand
        return None

    def _adopt_coefficients(self, sides: list[Expression]) -> None:
        """In x(k+1) = (…) ⊗ x(k) ⊕ (…) ⊗ u(k), each matrix stands for itself."""
        for term in chain.from_iterable(operands(side, "⊕", "⊕'") for side in sides):
            factors = operands(term, *_PRODUCTS)
            if len(factors) > 1 and self.is_unknown(factors[-1]):
                operand = self._coefficient(term, factors, factors[-1])
                if operand and isinstance(operand.base, Literal):
                    self.definitions.adopt(operand)

    def _has_unknown(self, side: Expression, unknown: Name | Literal) -> bool:
        for part in walk(side):
            if isinstance(part, Name) and isinstance(unknown, Name) and part.root == unknown.root:
                return True
            if isinstance(part, Literal) and self.is_unknown(part) and is_named_as_unknown(cells_of(part)[0][:1]):
                return True
        return False

    def _may_be_right(self, part: Expression, matrix: Name | Literal) -> bool:
        if part is matrix or self.is_unknown(part):
            return False
        return isinstance(part, Literal) or (isinstance(part, Name) and part.root in self.definitions.by_name)


def _is_entry(cell: str) -> bool:
    return not cell.startswith(r"\mbox") and is_element(cell)


def _may_be_matrix(part: Expression) -> bool:
    if isinstance(part, Literal):
        return part.grid.items is None
    return isinstance(part, Name) and part.text.lstrip("\\")[:1].isupper() and not is_named_as_unknown(part.root)


def _rooted(base: Name | Literal) -> Name | Literal:
    return Name(base.root, base.root) if isinstance(base, Name) else base


def _spelling(expression: Expression) -> object:
    return cells_of(expression) if isinstance(expression, Literal) else expression


def unknown_labels(unknown: Name | Literal, count: int) -> tuple[list[str] | None, str | None]:
    """The names in a vector of unknowns, unless they are x_1, x_2, …; and why it is no such vector, if it is not."""
    if isinstance(unknown, Name):
        return None, None
    rows = unknown.grid.rows
    cells = cells_of(unknown)
    if (len(rows) > 1 and len(rows[0]) > 1) or any(map(DOTS.search, cells)):
        return None, None
    labels = [label_of(cell) for cell in cells]
    if len(cells) != count:
        return None, f"the matrix has {count} columns, and the vector of unknowns has {len(cells)} entries"
    is_distinct = len(set(labels)) == count and all(labels)
    if all(cell.startswith((r"\mbox", r"\text")) for cell in cells):
        return (labels if is_distinct else None), None
    labels = [label.replace(" ", "") for label in labels]
    if not is_distinct or any(map(is_element, cells)) or not all(map(_UNKNOWN_CELL.fullmatch, labels)):
        return None, "the entries of the vector of unknowns must be different names and nothing else"
    return labels_unless_numbered(labels), None


def labels_unless_numbered(names: list[str]) -> list[str] | None:
    numbered = all(re.fullmatch(rf"[xX]_?\(?{j}\)?", name) for j, name in enumerate(names, 1))
    return None if numbered else names
