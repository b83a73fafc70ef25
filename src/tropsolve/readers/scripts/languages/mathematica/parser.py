"""The grammar of Mathematica. Two operands side by side are a product."""

from __future__ import annotations

from typing import ClassVar

from tropsolve.io.documents import DEEPEST_NESTING, too_deep
from tropsolve.readers.scripts import syntax
from tropsolve.readers.scripts.languages.mathematica.forms import PATTERN, Forms
from tropsolve.readers.scripts.lowering import call, sequence
from tropsolve.readers.scripts.nested_comments import NestedCommentParser
from tropsolve.readers.scripts.parsing import Token, token_pattern
from tropsolve.readers.scripts.syntax import Node

_LEVELS = [
    "= := ^= ^:= /:",
    "//",
    "&",
    "+= -= *= /=",
    "/. //.",
    "-> :>",
    "/;",
    ":",
    "|",
    "||",
    "&&",
    "=== =!=",
    "== != < > <= >=",
    ";;",
    "+ -",
    "⊕",
    "*",
    "⊗",
    "/",
    ".",
    "^",
    "<>",
    "/@ @@ @@@",
    "@",
    "? ::",
]
_CHARACTERS = {
    r"\[Infinity]": "Infinity",
    "∞": "Infinity",
    r"\[Epsilon]": "ε",
    r"\[CurlyEpsilon]": "ε",
    r"\[CircleTimes]": "⊗",
    r"\[CirclePlus]": "⊕",
    r"\[LessEqual]": "<=",
    "≤": "<=",
    r"\[GreaterEqual]": ">=",
    "≥": ">=",
    r"\[Equal]": "==",
    r"\[Rule]": "->",
    "→": "->",
    r"\[Transpose]": "ᵀ",
}
_LETTER = r"(?:[^\W\d_ᵀ]|[$`])"
_SYMBOL = rf"{_LETTER}(?:{_LETTER}|[0-9])*+"


class MathematicaParser(NestedCommentParser):
    COMMENT = ("(*", "*)")
    TOKENS = token_pattern(
        skip=r"\\\n",
        operators=" ".join(_LEVELS) + " (* ( ) [ ] { } <| |> , ; ! ++ -- =. << ' ᵀ",
        string=r'"(?:[^"\\]|\\[\s\S])*+"',
        name=rf"(?:{_SYMBOL})?_{{1,3}}(?:{_SYMBOL})?|{_SYMBOL}|\\\[[A-Za-z]{{1,40}}\]|#+[0-9]*+|%++[0-9]*+|∞",
        number=r"(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)(?:`[0-9.]*+)?(?:\*\^-?[0-9]++)?",
    )
    BINARY: ClassVar[dict[str, int]] = {
        operator: level for level, operators in enumerate(_LEVELS, 1) for operator in operators.split()
    }
    RIGHT_TO_LEFT = ("=", ":=", "+=", "-=", "*=", "/=", "->", ":>", "^", "/@", "@@", "@@@", "@")
    PREFIX: ClassVar[dict[str, int]] = {"-": BINARY["."], "+": BINARY["."], "!": BINARY["==="]}
    ASSIGNMENTS = ("=", ":=")

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.forms = Forms()
        self.wrappings: dict[Node, int] = {}

    def scan(self, offset: int) -> Token:
        token = super().scan(offset)
        if token.text == "=." and self.text[token.end : token.end + 1].isdigit():
            return token._replace(text="=", end=token.end - 1)
        if token.text not in _CHARACTERS:
            return token
        text = _CHARACTERS[token.text]
        return token._replace(kind="name" if text in ("Infinity", "ε") else "operator", text=text)

    def statement(self) -> Node | list[Node]:
        return self.expression()

    def compound(self) -> Node:
        """Parse expressions that semicolons join into one, as they do within brackets."""
        line = self.line
        parts = [self.expression()]
        while self.accept(";"):
            parts.append(sequence(line, []) if self.at(",", ")", "]", "}") else self.expression())
        return sequence(line, parts)

    def starts_operand(self) -> bool:
        return self.token.kind in ("number", "name", "string") or self.at("(", "{")

    def precedence(self) -> int:
        return self.BINARY["*"] if self.starts_operand() else super().precedence()

    def infix(self, left: Node, precedence: int) -> Node:
        """Parse an operation.

        `//` and `&` wrap all that stands before them, so they count towards the limit on nesting.
        """
        depth = self.wrappings.pop(left, 0)
        if self.at("//", "&"):
            depth += 1
        if depth > DEEPEST_NESTING:
            raise too_deep(self.line)
        result = self.operation(left, precedence)
        if depth:
            self.wrappings[result] = depth
        return result

    def operation(self, left: Node, precedence: int) -> Node:
        line = self.line
        operator = "*" if self.starts_operand() else self.advance().text
        if operator == "&":
            return self.postfix(self.forms.function(line, ["#"], left))
        if operator == ";;":
            return self.span(left)
        while self.accept("\n"):
            pass
        with self.nested():
            right = self.expression(precedence if operator in self.RIGHT_TO_LEFT else precedence + 1)
        return self.forms.operation(line, operator, left, right)

    def span(self, start: Node) -> Node:
        stop = syntax.End(start.line) if self.at(",", "]") else self.expression(self.BINARY["+"])
        return call(start.line, "Span", start, stop)

    def operand(self) -> Node:
        line = self.line
        if self.token.kind == "number":
            digits, _, exponent = self.token.text.partition("*^")
            self.token = self.token._replace(text=digits.partition("`")[0] + (f"e{exponent}" if exponent else ""))
            return self.number()
        if self.token.kind == "string":
            return syntax.Constant(line, self.advance().text[1:-1])
        if self.at("("):
            with self.brackets(")"):
                return self.compound()
        if self.at("{"):
            return syntax.ListOf(line, self.listed("}", self.compound))
        if self.at("<|"):
            return syntax.Opaque(line, "an association is not followed", self.listed("|>"))
        if self.accept(";;"):
            return self.span(syntax.Constant(line, 1))
        if self.accept("<<"):
            while self.token.kind not in ("newline", "end") and not self.at(";"):
                self.advance()
            return call(line, "Get")
        name = self.expect_name()
        if "_" in name:
            variable, _, head = name.partition("_")
            return syntax.Unary(line, PATTERN + head, syntax.Name(line, variable))
        return syntax.Name(line, "#" if name == "#1" else name)

    def postfix(self, operand: Node) -> Node:
        while True:
            line = self.line
            if self.at("[") and self.text.startswith("[[", self.token.start):
                with self.brackets("]"):
                    operand = syntax.Index(line, operand, self.listed("]"))
            elif self.at("["):
                operand = self.forms.call(line, operand, self.listed("]", self.compound))
            elif self.accept("ᵀ"):
                operand = call(line, "Transpose", operand)
            elif self.accept("=."):
                operand = self.forms.call(line, syntax.Name(line, "Clear"), [operand])
            elif self.at("++", "--"):
                operator = self.advance().text[0] + "="
                operand = self.forms.operation(line, operator, operand, syntax.Constant(line, 1))
            elif self.at("!", "'"):
                operand = syntax.Opaque(line, f"{self.advance().text} is not followed", [operand])
            else:
                return operand


def parse(text: str) -> list[Node]:
    return MathematicaParser(text).block()
