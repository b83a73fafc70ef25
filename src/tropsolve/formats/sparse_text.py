"""Matrix Market, and hypergraphs with one edge a line. In both, what is not listed is ε.

SciPy's Matrix Market reader goes through floats and machine integers, so the entries are parsed here.
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from tropsolve.arrays.entries import Entries, from_numpy, from_rows, from_triples
from tropsolve.arrays.moduli import Numbers
from tropsolve.errors import InputError
from tropsolve.formats.source import Block, Document, Options, check_entries, shown
from tropsolve.semirings.tokens import parse_token

_BANNER = re.compile(
    r"\s*%%matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|pattern)\s+(general|symmetric)[ \t]*\n",
    re.IGNORECASE,
)


def _indices(words: list[str], numbers: list[int], kind: str) -> Numbers:
    for word, number in zip(words, numbers, strict=True):
        if not (word.isascii() and word.isdigit() and len(word) < 10):
            raise InputError(f"line {number}: {shown(word)} is not {kind}")
    return np.array(list(map(int, words)), np.int64)


def _zeros(count: int) -> Entries:
    return from_numpy(np.zeros(count, np.int64))


def read_matrix_market(text: str, options: Options) -> Document:
    banner = _BANNER.match(text)
    if not banner:
        raise InputError(
            "line 1: we read Matrix Market matrices that are real, integer or pattern, and general or symmetric"
        )
    coordinate, pattern, symmetric = (
        banner[1].lower() == "coordinate",
        banner[2].lower() == "pattern",
        banner[3].lower() == "symmetric",
    )
    lines = {k: words for k, line in enumerate(text.split("\n"), 1) if (words := line.split()) and words[0][0] != "%"}
    first = next(iter(lines), 2)
    sizes = lines.pop(first, [])
    if len(sizes) != 2 + coordinate:
        raise InputError(f"line {first}: expected the numbers of rows and columns{' and entries' * coordinate}")
    height, width, *stated = _indices(sizes, [first] * len(sizes), "a size").tolist()
    count = stated[0] if coordinate else height * (height + 1) // 2 if symmetric else height * width
    check_entries(max(height, width, count))
    numbers, fields = list(lines), 2 * coordinate + (not pattern)
    if len(lines) != count or (symmetric and height != width):
        raise InputError(
            f"line {first} announces {count:,} entries of a {height}×{width} {banner[3]} matrix, "
            f"and {len(lines):,} follow"
        )
    for number, words in lines.items():
        if len(words) != fields:
            raise InputError(f"line {number} has {len(words)} fields, and should have {fields}")
    if coordinate:
        rows, columns = (
            _indices([words[axis] for words in lines.values()], numbers, "an index") - 1 for axis in (0, 1)
        )
    else:
        columns, rows = np.triu_indices(height) if symmetric else np.divmod(np.arange(count), max(1, height))
    tokens = ["0"] * count if pattern else [words[-1] for words in lines.values()]
    values = from_rows(
        [tokens], lambda _, k: f"line {numbers[k]}", parse=lambda token: parse_token(token, printed_floats=True)
    )
    if symmetric:
        mirrored = np.flatnonzero(rows != columns)
        which = np.concatenate([np.arange(count), mirrored])
        rows, columns = np.concatenate([rows, columns[mirrored]]), np.concatenate([columns, rows[mirrored]])
        values = replace(values, moduli=values.moduli[:, which], codes=values.codes[:, which])
    return Document([Block(from_triples((height, width), rows, columns, values))])


def read_hypergraph(text: str, options: Options) -> Document:
    """A_ij = 0 where vertex j is in edge i, and b = 0. Vertices count from 1, or from 0 if there is a vertex 0."""
    text = (re.sub(r"[#%].*", "", text) if "#" in text or "%" in text else text).replace(",", " ").replace("\t", " ")
    # The quick test spares a large file the search.
    if text.encode("utf-8", "replace").translate(None, b"0123456789 \n") and (stray := re.search(r"[^0-9 \n]", text)):
        line = text.count("\n", 0, stray.start())
        raise InputError(
            f"line {line + 1}: {shown(text.split(chr(10))[line])} is not a list of vertex numbers; "
            "if this is a table, use --format text"
        )
    if not text.strip():
        raise InputError("there are no edges; write the vertices of one edge on each line")
    numbers = np.fromstring(text.replace("\n", " -1 "), np.int64, sep=" ")
    lines, vertices = np.cumsum(numbers < 0)[numbers >= 0], numbers[numbers >= 0]
    check_entries(max(len(vertices), int(vertices.max())))
    vertices -= vertices.min() > 0
    size = int(vertices.max()) + 1
    places = np.sort(np.cumsum(np.diff(lines, prepend=lines[0]) > 0) * size + vertices)
    rows, columns = np.divmod(places[np.diff(places, prepend=-1) > 0], size)
    edges = int(rows[-1]) + 1
    return Document([Block(from_triples((edges, size), rows, columns, _zeros(len(rows)))), Block(_zeros(edges))])
