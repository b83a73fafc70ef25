"""From a file or pasted text to arrays: finding the format, and calling its reader."""

from __future__ import annotations

import importlib
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

from tropsolve.arrays.array import Array, as_array
from tropsolve.arrays.creation import converted
from tropsolve.arrays.entries import choose_semiring
from tropsolve.errors import InputError
from tropsolve.formats.decoding import decode, tidy
from tropsolve.formats.pairing import as_system, split_table
from tropsolve.formats.plain import take_settings
from tropsolve.formats.source import Block, Document, Options
from tropsolve.runtime.effort import whole_number
from tropsolve.runtime.storage import MOST_BYTES, PathLike, read_bytes
from tropsolve.semirings.builtin import get_semiring
from tropsolve.semirings.semiring import Semiring

# Each format's module, reader and file endings. A module is imported only when it is needed.
TEXT_READERS = {
    "text": ("plain", "read_plain", ""),
    "csv": ("delimited", "read_delimited", ".csv .tsv .tab"),
    "latex": ("latex", "read_latex", ".tex"),
    "matlab": ("literals", "read_literals", ".m .sce .sci .py .sage .g .gap .jl"),
    "json": ("json_text", "read_json", ""),
    "mtx": ("sparse_text", "read_matrix_market", ".mtx"),
    "hypergraph": ("sparse_text", "read_hypergraph", ".dat .hg"),
}
BINARY_READERS = {
    "xlsx": ("workbooks", "read_xlsx", ".xlsx .xlsm"),
    "ods": ("workbooks", "read_ods", ".ods"),
    "npy": ("numpy_files", "read_npy", ".npy"),
    "npz": ("numpy_files", "read_npz", ".npz"),
}
READERS = TEXT_READERS | BINARY_READERS
_LATEX = re.compile(r"\\begin\{|\\left[(\[]", re.IGNORECASE)
_ASSIGNED = re.compile(
    r"(?m)^(?![ \t]*(?:#|semiring|unknowns|rows))[^\n=|#]{0,80}=(?:[ \t]*+\n|\s*+[\w.]{0,30}[\[(])", re.IGNORECASE
)


def read_system(source: PathLike, b: PathLike | None = None, **options: Any) -> tuple[Array, Array]:
    """A and b from a file, from "-" (standard input), or from pasted text. `b` names a second file that holds it.

    The format is found from the content and the file's ending. Notes on how the input was understood are
    `TropsolveWarning`s. Where an input is ambiguous, the error names the option that settles it:

    Other Parameters:
        semiring: A name or a `Semiring`; otherwise the file's own line or the marks decide.
        format: text, csv, latex, matlab, json, mtx, hypergraph, xlsx, ods, npy or npz.
        pick: Which of several systems or sheets, counted from 1 as the error lists them; or a sheet's name.
        decimal: "point" or "comma".
        header: Whether the first row of a table holds labels.
        row_labels: Whether its first column does.
        skip: How many lines at the top to pass over.
        encoding: Such as "cp1250".
        decimals: Round all moduli to so many decimals.

    Examples:
        >>> A, b = read_system("A = [3 -Inf; 1 1]; b = [1 1]';")
        >>> A.tokens(), b.tokens()
        ([['3', 'eps'], ['1', '1']], ['1', '1'])
    """
    arrays = read_arrays(source, b, **options)
    with _naming(source if b is None else None):
        return as_system(arrays)


def read_array(source: PathLike, **options: Any) -> Array:
    """One matrix or vector; of a system, its A. The source and the options are those of `read_system`."""
    return read_arrays(source, None, **options)[0]


def read_arrays(source: PathLike, second: PathLike | None, **options: Any) -> list[Array]:
    """The one or two arrays of the sources, as they stand."""
    checked = _checked(options)
    documents = [_read(source, checked), *([] if second is None else [_read(second, replace(checked, format=None))])]
    with _naming(source if second is None else None):
        blocks = [block for document in documents for block in document.blocks]
        arrays = _realise(blocks, documents, checked)
        if len(arrays) > 2:
            raise InputError("A and b were given twice; with a second file for b, the first must hold A alone")
        return list(split_table(arrays[0], blocks[0].bar)) if len(arrays) == 1 and blocks[0].bar else arrays


def array(data: Any, semiring: str | Semiring | None = None) -> Array:
    """An exact array from text, nested lists of tokens, numbers and None, NumPy, or SciPy sparse (where a gap is ε).

    Text is rows of tokens, or a LaTeX, MATLAB or Python matrix. One row is a vector unless it ends in a semicolon.
    Without a semiring, the marks decide. An array of another semiring is carried over token by token.

    Examples:
        >>> array("1 ~2; eps 1/3").tokens(), array([0.1, None, "2o"]).semiring
        ([['1', '~2'], ['eps', '1/3']], <semiring supertropical>)
    """
    if isinstance(data, Array):
        return data if semiring is None else converted(data, get_semiring(semiring))
    if not isinstance(data, str):
        return as_array(data, semiring)
    text = tidy(data)
    if re.fullmatch(r"\s*\([^(),]*,[^()]*\)\s*", text) and "\\" not in text:  # a vector as we print it
        text = text.strip()[1:-1]
    is_latex = _LATEX.search(text) or re.match(r"[\s$]*\([^,\n]*,.*\)\s*\^", text)
    if not is_latex and not re.match(r"\s*\[", text) and not _ASSIGNED.search(text):
        return as_array(text, semiring)
    options = Options(semiring)
    document = _parse(text, "latex" if is_latex else "matlab", options)
    if len(document.blocks) > 1:
        raise InputError("this text holds both A and b; read it with read_system")
    (result,) = _realise(document.blocks, [document], options)
    return result


def find_semiring(name: str | Semiring, folder: Path = Path()) -> Semiring:
    """A semiring by name, or from the JSON file of its tables."""
    if isinstance(name, str) and name.lower().endswith(".json"):
        return Semiring.load(folder / name)
    return get_semiring(name)


def _checked(given: dict[str, Any]) -> Options:
    known = [option.name for option in fields(Options)]
    for name in sorted(set(given) - set(known)):
        raise InputError(f"unknown option {name!r}; the options are {', '.join(known)}")
    options = Options(**given)
    if options.format not in (None, *READERS):
        raise InputError(f"unknown format {options.format!r}; use one of {', '.join(READERS)}")
    if options.decimal not in (None, "point", "comma"):
        raise InputError(f"decimal must be point or comma; got {options.decimal!r}")
    whole_number(options.skip, "skip")
    return replace(options, semiring=options.semiring and find_semiring(options.semiring))


def _is_pasted(source: PathLike) -> bool:
    return isinstance(source, str) and bool(re.search(r"[\n|=]|^\s*[\[{]", source)) and not os.path.exists(source)


@contextmanager
def _naming(source: PathLike | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if source is None or _is_pasted(source):
            raise
        raise InputError(f"{'standard input' if source == '-' else source}: {error}") from None


def _read(source: PathLike, options: Options) -> Document:
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a path or text; got {type(source).__name__}")
    if _is_pasted(source):
        return _parse_text(tidy(str(source)), "", options)
    content = sys.stdin.buffer.read(MOST_BYTES + 1) if source == "-" else read_bytes(source)
    with _naming(source):
        document = parse_bytes(content, Path(source).suffix.lower(), options)
        return replace(
            document,
            semiring=document.semiring and (options.semiring or find_semiring(document.semiring, Path(source).parent)),
        )


def parse_bytes(content: bytes, ending: str, options: Options) -> Document:
    if len(content) > MOST_BYTES:
        raise InputError(f"it is over the limit of {MOST_BYTES:,} bytes")
    kind = options.format or _binary_format(content, ending)
    if kind in BINARY_READERS:
        return _parse(content, kind, options)
    return _parse_text(decode(content, options.encoding), ending, options)


def _binary_format(content: bytes, ending: str) -> str | None:
    if content.startswith(b"\x93NUMPY"):
        return "npy"
    if content.startswith(b"PK\x03\x04"):
        members = {b"xl/workbook": "xlsx", b"content.xml": "ods", b".npy": "npz"}
        return next((kind for member, kind in members.items() if member in content), _by_ending(ending) or "xlsx")
    for magic, name in (
        (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook"),
        (b"%PDF", "a PDF"),
        (b"MATLAB ", "a MAT-file"),
    ):
        if content.startswith(magic):
            raise InputError(f"{name} is not read; save the table as xlsx or CSV, or copy it into a text file")
    return None


def _by_ending(ending: str) -> str | None:
    return next((kind for kind, (_, _, endings) in READERS.items() if ending in endings.split()), None)


def _parse_text(text: str, ending: str, options: Options) -> Document:
    if options.skip:
        text = "\n" * min(options.skip, len(text)) + "".join(text.split("\n", options.skip)[options.skip :])
    if "```" in text:  # the fence around a block copied from Markdown
        text = re.sub(r"(?m)^```\w* *$", "", text)
    kind = options.format or _text_format(text, ending)
    if kind not in ("csv", "matlab"):
        return _parse(text, kind, options)
    declared = ":" in text and re.search(r"(?im)^(?:%|//|#)[ \t]*semiring:[ \t]*(\S+)", text)
    text, settings = take_settings(text)
    return replace(
        _parse(text, kind, options), semiring=settings.get("semiring") or (declared[1] if declared else None)
    )


def _text_format(text: str, ending: str) -> str:
    start, by_ending = text.lstrip()[:20].lower(), _by_ending(ending)
    if start.startswith("%%matrixmarket"):
        return "mtx"
    if by_ending in ("csv", "latex", "matlab", "mtx"):
        return "text" if by_ending == "csv" and re.fullmatch(r"[^,;\t]*", text) else by_ending
    if by_ending == "hypergraph" and "|" not in text:
        return "hypergraph"
    if start.startswith("{") or ending == ".json":
        return "json"
    if "\\" in text and _LATEX.search(text):
        return "latex"
    return (
        "matlab" if ("=" in text and _ASSIGNED.search(text)) or (start.startswith("[") and "|" not in text) else "text"
    )


def _parse(content: str | bytes, kind: str, options: Options) -> Document:
    module, reader, _ = READERS[kind]
    document: Document = getattr(importlib.import_module(f"tropsolve.formats.{module}"), reader)(content, options)
    return document


def _realise(blocks: list[Block], documents: list[Document], options: Options) -> list[Array]:
    declared = {get_semiring(document.semiring) for document in documents if document.semiring and not options.semiring}
    if len(declared) > 1:
        raise InputError(f"the files name different semirings, {' and '.join(sorted(map(str, declared)))}; correct one")
    semiring = choose_semiring(options.semiring or next(iter(declared), None), [block.entries for block in blocks])
    arrays = []
    for block in blocks:
        result = Array(block.entries.parts(semiring), semiring)
        if result.ndim == 2:
            result = result.with_labels(block.row_labels, block.column_labels)
        arrays.append(result if options.decimals is None else result.round(options.decimals))
    return arrays
