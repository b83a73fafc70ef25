"""The grammar of GAP."""

from __future__ import annotations

from typing import ClassVar

from tropsolve.readers.scripts import syntax
from tropsolve.readers.scripts.lowering import assigned_names
from tropsolve.readers.scripts.parsing import Parser, token_pattern
from tropsolve.readers.scripts.syntax import Node

_LEVELS = ["or", "and", "", "= <> < > <= >= in", "+ -", "* / mod", "", "^"]
_SPELLINGS = {"or": "||", "and": "&&", "=": "==", "<>": "!="}
_CLOSERS = ("end", "fi", "od", "elif", "else", "until")


class GapParser(Parser):
    TOKENS = token_pattern(
        skip=r"#.*|\\\n",
        operators=":= -> .. ... = <> < > <= >= + - * / ^ ( ) [ ] { } , ; . !. ![ : ~",
        string=r'''"""(?:[^"]|"(?!""))*+"""|"(?:[^"\\\n]|\\[\s\S])*+"|'(?:[^'\\\n]|\\.)' '''.strip(),
        name=r"(?:[^\W\d]|\\.)(?:[\w@]|\\.)*+",
        number=r"[0-9]++(?:\.(?!\.)[0-9]*+(?:[eE][-+]?[0-9]++)?)?",
    )
    BINARY: ClassVar[dict[str, int]] = {
        operator: level for level, operators in enumerate(_LEVELS, 1) for operator in operators.split()
    }
    PREFIX: ClassVar[dict[str, int]] = {"-": 7, "+": 7, "not": 3}
    SEPARATORS = (";",)
    ASSIGNMENTS = (":=",)

    def statement(self) -> Node | list[Node]:
        statements = [self.single_statement()]
        # A missing semicolon does no harm before the next assignment.
        while self.token.kind == "name" and self.scan(self.token.end).text == ":=":
            statements.append(self.single_statement())
        return statements

    def single_statement(self) -> Node:
        line = self.line
        if self.at("if", "for", "while", "repeat"):
            with self.nested():
                return self.construct(line, self.advance().text)
        if self.at("break", "continue"):
            return syntax.Jump(line, self.advance().text)
        if self.accept("return"):
            return syntax.Jump(line, "return", None if self.at(";") else self.expression())
        target = self.expression()
        if self.accept(":="):
            return syntax.Assign(line, [target], self.expression())
        return target

    def body(self, *closers: str) -> list[Node]:
        statements = self.block(*_CLOSERS)
        if not self.at(*closers):
            raise self.unexpected()
        return statements

    def construct(self, line: int, keyword: str) -> Node:
        if keyword == "if":
            return self.branches(line)
        if keyword == "repeat":
            body = self.body("until")
            self.advance()
            leave = syntax.If(line, [(self.expression(), [syntax.Jump(line, "break")])])
            if any(isinstance(node, syntax.Jump) and node.kind == "continue" for node in syntax.walk(body)):
                return syntax.While(line, syntax.Opaque(line, "continue in repeat is not followed"), body)
            return syntax.While(line, syntax.Constant(line, True), [*body, leave])
        variable = None
        if keyword == "for":
            variable = syntax.Name(line, self.expect_name())
            self.expect("in")
        head = self.expression()
        self.expect("do")
        body = self.body("od")
        self.advance()
        return syntax.While(line, head, body) if variable is None else syntax.For(line, variable, head, body)

    def branches(self, line: int) -> Node:
        branches: list[tuple[Node, list[Node]]] = []
        while not branches or self.accept("elif"):
            condition = self.expression()
            self.expect("then")
            branches.append((condition, self.body("elif", "else", "fi")))
        otherwise = self.body("fi") if self.accept("else") else []
        self.advance()
        return syntax.If(line, branches, otherwise)

    def infix(self, left: Node, precedence: int) -> Node:
        line = self.line
        operator = self.advance().text
        return syntax.Binary(line, _SPELLINGS.get(operator, operator), left, self.expression(precedence + 1))

    def operand(self) -> Node:
        line = self.line
        if self.token.kind == "number":
            return self.number()
        if self.token.kind == "string":
            return syntax.Constant(line, self.advance().text[1:-1])
        if self.at("("):
            parts = self.listed(")")
            return parts[0] if len(parts) == 1 else syntax.Opaque(line, "a permutation is not followed", parts)
        if self.at("["):
            return self.list_or_range()
        if self.accept("function"):
            with self.nested():
                return self.function(line)
        if self.at("{"):
            return self.arrow(line, self.names("}"))
        if self.at(*_CLOSERS):
            raise self.unexpected()
        name = self.expect_name()
        return self.arrow(line, [name]) if self.at("->") else syntax.Name(line, name)

    def names(self, closing: str) -> list[str]:
        names = []
        with self.brackets(closing):
            while self.token.kind == "name":
                names.append(self.advance().text)
                if self.accept("..."):
                    names[-1] = "arg"
                self.accept(",")
        return names

    def arrow(self, line: int, parameters: list[str]) -> Node:
        self.expect("->")
        with self.nested():
            return _function(line, parameters, [syntax.Jump(line, "return", self.expression())])

    def function(self, line: int) -> Node:
        """Parse a function after its keyword. Any name that it sets and does not declare local is global."""
        if not self.at("("):
            raise self.unexpected()
        parameters = self.names(")")
        own = set(parameters)
        if self.accept("local"):
            while self.token.kind == "name":
                own.add(self.advance().text)
                self.accept(",")
        body = self.body("end")
        self.advance()
        for node in syntax.walk(body):
            if isinstance(node, syntax.Function) and own & assigned_names(node.body) - set(node.parameters):
                reason = "an inner function that may set the variables of the outer is not followed"
                node.body = [syntax.Perhaps(line, node.body), syntax.Unfollowed(line, reason, sorted(own))]
        return _function(line, parameters, [syntax.Global(line, sorted(assigned_names(body) - own)), *body])

    def list_or_range(self) -> Node:
        line = self.line
        items: list[Node] = []
        with self.brackets("]"):
            while not self.at("]"):
                items.append(syntax.Opaque(self.line, "the list has a hole") if self.at(",") else self.expression())
                if len(items) <= 2 and self.accept(".."):
                    step = syntax.Binary(line, "-", items[1], items[0]) if len(items) == 2 else None
                    return syntax.Range(line, items[0], self.expression(), step)
                if not self.accept(","):
                    break
        return syntax.ListOf(line, items)

    def postfix(self, operand: Node) -> Node:
        is_sublist = False
        while True:
            line = self.line
            if self.at("("):
                operand = self.call(operand)
            elif self.at("[", "{"):
                has_braces = self.at("{")
                subscripts = self.listed("}" if has_braces else "]")
                if is_sublist and isinstance(operand, syntax.Index):
                    # After a sublist, as in A{[1, 2]}[1], a subscript applies to each of its items.
                    operand = syntax.Index(line, operand.target, [*operand.subscripts, *subscripts])
                else:
                    operand = syntax.Index(line, operand, subscripts)
                is_sublist = is_sublist or has_braces
            elif self.at("!["):
                operand = syntax.Attribute(line, operand, "![…]")
                self.listed("]")
            elif self.accept(".", "!."):
                operand = syntax.Attribute(line, operand, self.component())
            else:
                return operand

    def component(self) -> str:
        if self.at("("):
            self.listed(")")
            return "(…)"
        return self.advance().text

    def call(self, function: Node) -> Node:
        line = self.line
        arguments = []
        with self.brackets(")"):
            while not self.at(")"):
                # The fields of a record and the options after a colon count as further arguments.
                if not self.at(":"):
                    arguments.append(self.expression())
                if not self.accept(",", ":", ":="):
                    break
        match function, arguments:
            case syntax.Name(name="List"), [over, syntax.Function(parameters=[name]) as each]:
                variable = syntax.Name(line, name)
                return syntax.Comprehension(line, syntax.Call(line, each, [variable]), [(variable, over)])
            case syntax.Name(name="Unbind"), [syntax.Name(name=name)]:
                return syntax.Clear(line, [name])
            case syntax.Name(name="Unbind"), _:
                return syntax.Unfollowed(line, "Unbind is not followed", sorted(syntax.names_in(arguments)))
        return syntax.Call(line, function, arguments)


def _function(line: int, parameters: list[str], body: list[Node]) -> Node:
    if "arg" in parameters:
        reason = "a function of any number of arguments is not followed"
        return syntax.Function(
            line, [], [syntax.Unfollowed(line, reason), syntax.Jump(line, "return", syntax.Opaque(line, reason))]
        )
    return syntax.Function(line, parameters, body)


def parse(text: str) -> list[Node]:
    return GapParser(text, skips_newlines=True).block()
