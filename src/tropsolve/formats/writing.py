"""Systems as files that read back equal."""

from __future__ import annotations

import io
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from tropsolve.arrays import display
from tropsolve.arrays.array import Array, as_arrays
from tropsolve.errors import InputError
from tropsolve.formats.tables import TOTALS, is_label
from tropsolve.runtime.extras import require
from tropsolve.runtime.storage import PathLike, replace_file
from tropsolve.semirings.builtin import get_semiring
from tropsolve.semirings.notation import latex_text, printable
from tropsolve.semirings.numerals import format_integer, parse_decimal

ENDINGS = {".txt": "text", ".tex": "latex", ".json": "json", ".csv": "csv", ".xlsx": "xlsx", ".m": "matlab"}


def write_system(A: Any, b: Any, path: PathLike, format: str | None = None) -> None:
    """Write A ⊗ x = b as text, latex, json, csv, xlsx or matlab; by default the file's ending decides."""
    kind = format or ENDINGS.get(Path(path).suffix.lower())
    if kind is None:
        raise InputError(
            f"cannot tell the format of {path}; end its name in one of {', '.join(ENDINGS)}, or name the format"
        )
    replace_file(path, encode_system(A, b, kind))


def format_system(A: Any, b: Any, format: str = "text") -> str:
    """The same as a string, for every format but xlsx.

    Examples:
        >>> print(format_system("1 ~2; eps 0.5", "3* 4"), end="")
        semiring: symmetrized
          1   ~2  |  3*
        eps  0.5  |   4
    """
    if format == "xlsx":
        raise InputError("xlsx is not text; write it to a file")
    return encode_system(A, b, format).decode("utf-8-sig")


def encode_system(A: Any, b: Any, kind: str) -> bytes:
    matrix, right = as_arrays(A, b)
    if kind not in WRITERS:
        raise InputError(f"unknown format {kind!r}; we write {', '.join(WRITERS)}")
    if matrix.ndim != 2 or right.shape != matrix.shape[:1]:
        raise InputError(
            f"A must be a matrix and b a vector with an entry for each row; got {matrix.shape} and {right.shape}"
        )
    if 0 in matrix.shape and (kind not in ("text", "json") or not len(matrix)):
        raise InputError(f"a system of shape {matrix.shape} cannot be written as {kind}")
    content = WRITERS[kind](matrix, right)
    return content if isinstance(content, bytes) else content.encode("utf-8", "replace")


def _csv_line(cells: Any) -> str:
    """Quotes go around anything that a reader might take for a separator, not just commas."""
    return ",".join('"' + cell.replace('"', '""') + '"' if re.search('[,;|"]', cell) else cell for cell in cells) + "\n"


def _names(matrix: Array, prefix: str = "") -> str:
    pairs = zip(("rows", "unknowns"), matrix.labels, strict=True)
    return "".join(f"{prefix}{key}: {_csv_line(map(printable, names))}" for key, names in pairs if names)


def _text(matrix: Array, b: Array) -> str:
    rows = [[*row, "|", target] for row, target in zip(matrix.tokens(), b.tokens(), strict=True)]
    return f"semiring: {matrix.semiring}\n{_names(matrix)}" + "".join(line + "\n" for line in display.aligned(rows))


def _latex(matrix: Array, b: Array) -> str:
    names = matrix.labels[1]
    unknowns = [[rf"\mbox{{{latex_text(printable(name))}}}"] for name in names or ()] or [
        [f"x_{{{j + 1}}}"] for j in range(matrix.shape[1])
    ]
    sides = matrix.latex(), display.latex_matrix(unknowns), display.as_latex(b, column=True, whole=True)
    return f"% semiring: {matrix.semiring}\n\\[\n{sides[0]}\n\\otimes\n{sides[1]}\n=\n{sides[2]}\n\\]\n"


def _json(matrix: Array, b: Array) -> str:
    semiring: Any = matrix.semiring.name
    try:
        named = get_semiring(semiring) == matrix.semiring
    except InputError:
        named = False
    record = {
        "format": "tropsolve-system",
        "version": 1,
        "semiring": semiring if named else matrix.semiring.definition(),
    }
    record |= {key: names for key, names in zip(("rows", "unknowns"), matrix.labels, strict=True) if names}
    return json.dumps(record | {"A": matrix.tokens(), "b": b.tokens()}) + "\n"


def _unmistakable(token: str) -> str:
    """A fraction in place of a decimal whose digits would be taken for a printed float."""
    digits = re.search(r"-?[0-9]+\.[0-9]+", token) if len(token) > 17 else None
    if (
        digits is None
        or (exact := parse_decimal(digits[0])) is None
        or exact == parse_decimal(digits[0], printed_floats=True)
    ):
        return token
    return token.replace(digits[0], f"{format_integer(exact.numerator)}/{format_integer(exact.denominator)}")


def _table(matrix: Array, b: Array, entry: Callable[[str], Any], unsafe: str) -> list[list[Any]]:
    rows = [
        [entry(_unmistakable(token)) for token in [*row, target]]
        for row, target in zip(matrix.tokens(), b.tokens(), strict=True)
    ]
    row_names, unknowns = matrix.labels

    def name(text: str) -> str:
        """Apostrophes mark a label that looks like an entry, a total, a setting or a formula."""
        text = printable(text).strip()
        plain = is_label(text) and not TOTALS.fullmatch(text) and not re.match(f"(?i)[{unsafe}]|semiring|sep=", text)
        return text if plain else f"'{text}'"

    if row_names or unknowns:
        header = [*map(name, unknowns or [f"x{j + 1}" for j in range(matrix.shape[1])]), "b"]
        body = [[name(text), *row] for text, row in zip(row_names, rows, strict=True)] if row_names else rows
        rows = [["row"] * bool(row_names) + header, *body]
    return [[f"semiring: {matrix.semiring}"], *rows]


def _csv(matrix: Array, b: Array) -> bytes:
    def entry(token: str) -> str:
        # In a spreadsheet -2* would start a formula, 1/3 would become a date, and 16 digits would be rounded.
        if re.fullmatch(r"-?[0-9.]{1,15}|[^-][^/]*[^0-9]|~[^/]*", token) or re.fullmatch(r"[0-9.]+@\w+", token):
            return token
        number = re.search(r"-?[0-9./]+", token)
        assert number is not None
        return f"{token[: number.start()]}({number[0]}){token[number.end() :]}" if token != number[0] else f"'{token}"

    rows = _table(matrix, b, entry, "-+=@#'\"")
    text = "".join(map(_csv_line, rows))
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")  # Excel needs the mark to see UTF-8


def _xlsx(matrix: Array, b: Array) -> bytes:
    def entry(token: str) -> Any:
        if not re.fullmatch(r"-?[0-9.]{1,15}", token):
            return token
        return float(token) if "." in token else int(token)

    if matrix.shape[1] > 16_382 or len(matrix) > 1_048_574:
        raise InputError(f"a system of shape {matrix.shape} does not fit in a sheet; write CSV")
    book = require("openpyxl", "sheets").Workbook()
    for row in _table(matrix, b, entry, "'"):
        book.active.append(row)
    for row in book.active.iter_rows():
        for cell in row:
            if isinstance(cell.value, str):
                cell.data_type, cell.number_format = "s", "@"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _matlab(matrix: Array, b: Array) -> str:
    """Numbers where a double holds them and there are no marks; otherwise a string array of tokens."""
    tokens = [*matrix.tokens(), b.tokens()]
    numeric = all(re.fullmatch(r"eps|-?[0-9.]{1,15}(/[0-9]{1,15})?", token) for row in tokens for token in row)
    zero = "-Inf" if matrix.semiring.orientation > 0 else "Inf"
    *rows, right = (
        [(zero if token == "eps" else token) if numeric else f'"{token}"' for token in row] for row in tokens
    )
    body = ";\n     ".join(display.aligned(rows))
    return f"% semiring: {matrix.semiring}\n{_names(matrix, '% ')}A = [{body}];\nb = [{'; '.join(right)}];\n"


WRITERS: dict[str, Callable[[Array, Array], str | bytes]] = {
    "text": _text,
    "latex": _latex,
    "json": _json,
    "csv": _csv,
    "xlsx": _xlsx,
    "matlab": _matlab,
}
