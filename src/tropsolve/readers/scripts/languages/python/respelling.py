"""Respelling Python 2, Sage and IPython as Python 3. Every line keeps its number."""

from __future__ import annotations

import re
import textwrap
from decimal import Decimal

from tropsolve.io.documents import DEEPEST_NESTING
from tropsolve.semirings.numerals import MOST_DIGITS

UP_TO = "_up_to_"  # Sage's 1..5 is parsed as 1 | _up_to_ | 5
SOLVES = "_solves_"  # and its A \ b as A @ _solves_ @ b

_STRING = "|".join(
    [
        r"'''(?:[^'\\]|\\.|'(?!''))*+(?:''')?",
        r'"""(?:[^"\\]|\\.|"(?!""))*+(?:""")?',
        r"'(?:[^'\\\n]|\\.)*+'?",
        r'"(?:[^"\\\n]|\\.)*+"?',
    ]
)
_TOKEN = re.compile(
    rf"""(?P<comment>\#[^\n]*+)
    | (?P<string>(?i:[rbuf]{{0,2}})(?:{_STRING}))
    | (?P<number>0[xXoObB][0-9a-fA-F_]++ | (?:[0-9][0-9_]*+(?:\.(?!\.)[0-9_]*+)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?[jJL]?)
    | \w++ | [ ,]++ | \\\n | \.\.\.? | \^\^ | <> | .""",
    re.VERBOSE | re.DOTALL,
)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_NUMBER_BEFORE_KEYWORD = re.compile(r"\b([0-9]\w{0,30}?\.?)(?=and|else|for|i[fns]|not|or)")
_INDENT = re.compile(r"[ \t]*+")
_OLD_PRINT = re.compile(r"[ \t]*+(?:>>|(?=[-\w'\"\[{]))")
_OLD_EXCEPT = re.compile(r"(except +[\w.]++) *+,(?= *+\w++ *+:)")
_MAGIC = re.compile(r"%{1,2}(?P<name>\w++)[ \t]*+|!|\?|[\w.]++\?\??$|pip3? install ", re.MULTILINE)
_TIMED = ("time", "timeit")
_RUNS_OTHER_CODE = ("run", "runfile", "load", "attach", "store", "reset", "prun", "paste")
_SAGE_GENERATORS = re.compile(r"(\w++)\.<([\w, ]++)> *+=(?: *+\w++\[\])?")
_SAGE_FUNCTION = re.compile(r"(\w++)\(([\w, ]++)\) *+=(?!=)")
_SAGE_OPERATORS = {"^": "**", "^^": "^", "..": f"|{UP_TO}|", "\\": f"@{SOLVES}@"}
_LONGEST_INTEGER = 600  # digits; Python can be set to refuse longer ones in base 10


class Respelling:
    """Rewrites a text as Python 3 on which `ast.parse` gives no warning.

    For that it removes unknown escapes, and parts a keyword from a number that touches it.
    """

    def __init__(self, text: str, is_sage: bool) -> None:
        self.text = textwrap.dedent(text)
        self.is_sage = is_sage
        self.offset = 0
        self.depth = 0
        self.has_old_print = False

    def rewrite(self) -> str:
        pieces = [self._line_start()]
        while token := _TOKEN.match(self.text, self.offset):
            self.offset = token.end()
            pieces.append(self._rewritten(token))
            if token[0] == "\n" and not self.depth:
                pieces.append(self._line_start())
        return "".join(pieces)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        found = pattern.match(self.text, self.offset)
        if found:
            self.offset = found.end()
        return found

    def _line_start(self) -> str:
        spaces = self._take(_INDENT)
        indent = spaces[0].expandtabs() if spaces else ""
        if magic := self._take(_MAGIC):
            if magic["name"] in _TIMED and not self.text.startswith("-", self.offset):
                return indent
            end_of_line = self.text.find("\n", self.offset)
            self.offset = len(self.text) if end_of_line < 0 else end_of_line
            return indent + ("exec()" if magic["name"] in _RUNS_OTHER_CODE + _TIMED else "pass")
        if handler := self._take(_OLD_EXCEPT):
            return f"{indent}{handler[1]} as "
        if self.is_sage and (ring := self._take(_SAGE_GENERATORS)):
            value = " PolynomialRing()" if ring[0].endswith("]") else ""  # as in R.<x> = QQ[]
            return f"{indent}{ring[1]} = ({ring[2]},) ={value}"
        if self.is_sage and (function := self._take(_SAGE_FUNCTION)):
            return f"{indent}{function[1]} = lambda {function[2]}:"
        return indent

    def _rewritten(self, token: re.Match[str]) -> str:
        text = token[0]
        if token.lastgroup == "number":
            return self._number(text)
        if token.lastgroup == "string":
            return _quiet_string(text)
        if token.lastgroup == "comment":
            return ""
        if text in "([{":
            self.depth += 1
            if self.depth > DEEPEST_NESTING:
                raise self._error(f"brackets are nested deeper than the limit of {DEEPEST_NESTING}")
        elif text in ")]}":
            self.depth = max(0, self.depth - 1)
        elif text == "print" and not self.depth and self._take(_OLD_PRINT):
            self.has_old_print = True
            return "print, "
        elif self.is_sage and text in _SAGE_OPERATORS:
            return _SAGE_OPERATORS[text]
        return {"<>": "!=", "\\": "?", "−": "-", "∞": "inf"}.get(text, text)

    def _number(self, text: str) -> str:
        if len(text) > MOST_DIGITS:
            raise self._error(f"a number of {len(text):,} digits is over the limit of {MOST_DIGITS:,}")
        text = text.removesuffix("L")
        if len(text) > _LONGEST_INTEGER and text.isdigit():
            text = hex(int(Decimal(text)))
        touches_a_word = self.text[self.offset : self.offset + 1].isalpha()
        return text + " " if touches_a_word else text

    def _error(self, cause: str) -> SyntaxError:
        line = self.text.count("\n", 0, self.offset) + 1
        return SyntaxError(cause, ("", line, 0, ""))


def _quiet_string(text: str) -> str:
    """The string without escapes that Python would warn of. Only names and tokens are ever read from a string."""
    prefix = text[: len(text) - len(text.lstrip("rbufRBUF"))].lower()
    if "f" in prefix:
        text = _NUMBER_BEFORE_KEYWORD.sub(r"\1 ", text)
        return _ESCAPE.sub(lambda escape: escape[0] if escape[1] in "\\'\"\n" else escape[1], text)
    if "r" in prefix:
        return text
    return _ESCAPE.sub(lambda escape: escape[0] if escape[1] in "\\'\"\nnt" else "\\" + escape[0], text)
