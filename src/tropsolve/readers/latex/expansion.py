"""LaTeX as TeX would see it: without comments and switched-off text, and with the author's macros expanded."""

from __future__ import annotations

import re
from dataclasses import dataclass
from typing import NamedTuple

from tropsolve.errors import InputError
from tropsolve.io.decoding import line_at
from tropsolve.io.documents import DEEPEST_NESTING

SILENT_LINE = "\v"  # stands for a line end that TeX does not see, so that the lines keep their numbers
MOST_EXPANDED = 2_000_000  # characters that macros may give, and 20 more for each one of the manuscript

_COMMENT = re.compile(
    r"\\(?:[\\%]|verb\*?([^a-zA-Z\s]).{0,200}?\1"
    r"|begin\{(comment|[vV]erbatim\*?|lstlisting|minted)\}(?s:.*?)(?:\\end\{\2\}|\Z))|%.*\n?"
)
# Beamer's commands that only delay or stress what follows. The text of \only may be replaced on the next slide, so
# that command stays, and loses just its slide numbers, which would be taken for relations.
_SLIDES = r"<[-+.,|@()0-9a-z: ]{1,30}>"
_OVERLAY = re.compile(
    rf"\\(?:alert|uncover|visible|onslide|pause)(?![a-zA-Z])(?:{_SLIDES})?"
    rf"|(?:(?<=\\only)|(?<=\\alt)|(?<=\\invisible)){_SLIDES}"
)
_DEFINERS = "(?:re)?newcommand|providecommand|DeclareRobustCommand|DeclareMathOperator|(?:re)?newenvironment"
_ANY_WORK = re.compile(rf"\\(?:{_DEFINERS}|[egx]?def|let|if|newif|end\{{document)")
_COMMAND = re.compile(r"\\(?:(?:begin|end)\s*\{[\w*]+\}|[a-zA-Z]+|.)", re.DOTALL)
_CONDITIONAL = re.compile(r"\\(?:if[a-zA-Z]*|else(?![a-zA-Z])|fi(?![a-zA-Z])|\\)")
_TESTS_OF_TEX = {rf"\if{test}" for test in ("", "true", "false", "x", "num", "dim", "odd", "case", "mmode", "defined")}
_ONE_TOKEN = re.compile(r"\\[a-zA-Z]+|\\.|.", re.DOTALL)
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)
_SPACE = re.compile(r"\s*")
_OPTIONAL = re.compile(r"\[([^\[\]]*)\]")
_PARAMETERS = re.compile(r"[^{}]{0,60}(?=\{)")
_ENDS_IN_COMMAND = re.compile(r"\\[a-zA-Z]+\Z")
_PARAMETER = re.compile(r"#([1-9#])")


class Macro(NamedTuple):
    body: str
    arguments: int = 0
    default: str | None = None  # of the first argument, if that is optional
    final: bool = False  # whether the body is a command of LaTeX itself, whatever the author makes of its name later


@dataclass
class _Input:
    text: str
    position: int = 0


def expand(text: str) -> str:
    """The text that is typeset, on the lines where it stood."""
    text = _COMMENT.sub(_without_comment, text.replace(SILENT_LINE, " "))
    if _ANY_WORK.search(text):
        text = _Expander(text).run()
    return _OVERLAY.sub(" ", text)


def closing_brace(text: str, opening: int) -> int:
    """Where the group that opens here ends, which is the end of the text if it is never closed."""
    depth = 0
    for brace in _BRACE.finditer(text, opening):
        if brace[0] == "{":
            depth += 1
        elif brace[0] == "}":
            depth -= 1
            if depth == 0:
                return brace.start()
    return len(text)


def count_lines(text: str, start: int = 0, end: int | None = None) -> int:
    return text.count("\n", start, end) + text.count(SILENT_LINE, start, end)


def _without_comment(found: re.Match[str]) -> str:
    if found[0] in ("\\\\", "\\%"):
        return found[0]
    return SILENT_LINE * count_lines(found[0]) or " "


class _Expander:
    """Expands the macros of a manuscript.

    It reads from a stack: the manuscript, and above it the macros in progress.
    """

    def __init__(self, text: str) -> None:
        self.manuscript = _Input(text)
        self.inputs = [self.manuscript]
        self.macros: dict[str, Macro] = {}
        self.switches = {r"\iftrue": True, r"\iffalse": False}
        self.open_tests: list[bool] = []  # for each, whether it is known to hold
        self.output: list[str] = []
        self.copied = 0  # how far the manuscript's lines have reached the output
        self.allowance = MOST_EXPANDED + 20 * len(text)

    def run(self) -> str:
        while self.inputs:
            source = self.inputs[-1]
            command = _COMMAND.search(source.text, source.position)
            self._copy(source, command.start() if command else len(source.text))
            if command is None:
                self.inputs.pop()
            elif command[0] == r"\end{document}":
                break
            else:
                source.position = command.end()
                self._obey(command[0])
        return "".join(self.output)

    def _copy(self, source: _Input, end: int) -> None:
        if source is self.manuscript:
            self.output.append(SILENT_LINE * count_lines(source.text, self.copied, source.position))
            self.copied = end
        self.output.append(source.text[source.position : end])

    def _obey(self, command: str) -> None:
        if command in self.macros:
            self._call(command)
        elif re.fullmatch(_DEFINERS, command[1:]):
            self._define(command)
        elif command in (r"\def", r"\gdef", r"\edef", r"\xdef"):
            self._define_plainly()
        elif command == r"\let":
            self._let()
        elif command == r"\newif":
            self.switches[self._argument()] = False
        elif (switch := re.fullmatch(r"\\(\w+)(true|false)", command)) and rf"\if{switch[1]}" in self.switches:
            self.switches[rf"\if{switch[1]}"] = switch[2] == "true"
        elif command in self.switches or command in _TESTS_OF_TEX:
            self._test(command)
        elif command in (r"\else", r"\fi") and self.open_tests:
            self._end_branch(command)
        else:
            self._emit(command)

    def _emit(self, command: str) -> None:
        """Copy a command to the output, with a space if it ends a macro and could run into the letters after it."""
        source = self.inputs[-1]
        ends_macro = source.position == len(source.text) and command[-1].isalpha()
        self.output.append(command + " " if ends_macro else command)

    # Reading what follows a command.

    def _next(self) -> _Input:
        """The input that has the next character that is no space, placed at that character."""
        while True:
            source = self.inputs[-1]
            space = _SPACE.match(source.text, source.position)
            source.position = space.end() if space else source.position
            if source.position < len(source.text) or source is self.manuscript:
                return source
            self.inputs.pop()

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        source = self._next()
        found = pattern.match(source.text, source.position)
        if found:
            source.position = found.end()
        return found

    def _skip(self, character: str) -> None:
        self._take(re.compile(re.escape(character)))

    def _argument(self) -> str:
        source = self._next()
        start = source.position
        if not source.text.startswith("{", start):
            token = self._take(_ONE_TOKEN)
            return token[0] if token else ""
        end = closing_brace(source.text, start)
        source.position = min(end + 1, len(source.text))
        return source.text[start + 1 : end]

    def _optional(self) -> str | None:
        found = self._take(_OPTIONAL)
        return found[1] if found else None

    # Macros.

    def _define(self, definer: str) -> None:
        self._skip("*")
        name = self._argument().strip()
        count = (self._optional() or "0").strip()
        default = self._optional()
        body = self._argument()
        arguments = int(count) if re.fullmatch("[0-9]", count) else 0
        if definer == r"\DeclareMathOperator":
            body = rf"\operatorname{{{body}}}"
        if definer.endswith("environment"):
            ending = self._argument()
            self.macros[rf"\begin{{{name}}}"] = Macro(body, arguments, default)
            self.macros[rf"\end{{{name}}}"] = Macro(ending)
        elif definer != r"\providecommand" or name not in self.macros:
            self.macros[name] = Macro(body, arguments, default)

    def _define_plainly(self) -> None:
        name = self._argument()
        parameters = self._take(_PARAMETERS)
        if parameters is None:
            return
        body = self._argument()
        if re.fullmatch(r"(?:#[1-9])*\s*", parameters[0]):
            self.macros[name] = Macro(body, parameters[0].count("#"))
        else:  # its arguments end at delimiters, so it stays an unknown command
            self.macros.pop(name, None)

    def _let(self) -> None:
        name = self._argument()
        self._skip("=")
        meaning = self._argument()
        if meaning in self.switches:
            self.switches[name] = self.switches[meaning]
        else:
            self.macros[name] = self.macros.get(meaning, Macro(meaning, final=True))

    def _call(self, name: str) -> None:
        macro = self.macros[name]
        if macro.final:
            self.output.append(macro.body + " ")
            return
        if len(self.inputs) > DEEPEST_NESTING:  # it calls itself, and stays an unknown command
            self.macros[name] = Macro(r"\endless", final=True)
            self._call(name)
            return
        arguments = []
        if macro.default is not None:
            given = self._optional()
            arguments.append(macro.default if given is None else given)
        while len(arguments) < macro.arguments:
            arguments.append(self._argument())

        longest = max(map(len, arguments), default=0)
        self.allowance -= 10 + len(macro.body) + longest * macro.body.count("#")
        if self.allowance < 0:
            line = line_at(self.manuscript.text.replace(SILENT_LINE, "\n"), self.manuscript.position)
            raise InputError(f"line {line}: the macros expand beyond the limit at {name}; write the formula out")
        body = _PARAMETER.sub(lambda parameter: _substitute(parameter, arguments), macro.body)
        self.inputs.append(_Input(body.replace("\n", " ").replace(SILENT_LINE, " ")))

    # Conditionals.

    def _test(self, command: str) -> None:
        source = self.inputs[-1]
        holds = self.switches.get(command)
        following = source.text[source.position : source.position + 4].lstrip()
        if command == r"\if" and following.startswith(("{", "0")):
            holds = False  # the usual ways to switch text off
        if command == r"\ifmmode":
            holds = True
        if holds is None:  # it stays, so that a formula that depends on it is refused
            self._emit(command)
        if holds is not False or self._skip_branch() == r"\else":
            self.open_tests.append(holds is not None)

    def _end_branch(self, command: str) -> None:
        if not self.open_tests[-1]:
            self._emit(command)
        elif command == r"\else":
            command = self._skip_branch()
        if command == r"\fi":
            self.open_tests.pop()

    def _skip_branch(self) -> str:
        r"""Pass on to the \else or the \fi of the open test, and say which it is."""
        source = self.inputs[-1]
        depth = 0
        for found in _CONDITIONAL.finditer(source.text, source.position):
            if found[0] in self.switches or found[0] in _TESTS_OF_TEX:
                depth += 1
            elif found[0] in (r"\else", r"\fi") and depth == 0:
                source.position = found.end()
                return found[0]
            elif found[0] == r"\fi":
                depth -= 1
        source.position = len(source.text)
        return r"\fi"


def _substitute(parameter: re.Match[str], arguments: list[str]) -> str:
    digit = parameter[1]
    if digit == "#" or int(digit) > len(arguments):
        return "#"
    argument = arguments[int(digit) - 1]
    # Spaces keep a letter apart from a command beside it.
    if _ENDS_IN_COMMAND.search(argument[-40:]):
        argument += " "
    if _ENDS_IN_COMMAND.search(parameter.string, max(0, parameter.start() - 40), parameter.start()):
        argument = " " + argument
    return argument
