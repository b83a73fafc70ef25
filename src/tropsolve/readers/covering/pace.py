"""The PACE challenge's hitting sets and dominating sets, and the hypergraphs of hMETIS, which share their ending."""

from __future__ import annotations

import re

import numpy as np

from tropsolve.errors import InputError
from tropsolve.io.decoding import line_at
from tropsolve.io.documents import Document, Options, check_entries, check_unused, shown
from tropsolve.readers.covering.incidences import numbered_blocks
from tropsolve.readers.covering.number_lines import NumberLines, number_lines

_COMMENT = re.compile(r"^[ \t]*+c.*", re.MULTILINE)
_PROBLEM_LINE = re.compile(r"^[ \t]*+p\b.*", re.MULTILINE)
_KNOWN_PROBLEM = re.compile(r"\s*p\s+(hs|ds)\s+([0-9]{1,18})\s+([0-9]{1,18})\s*")
_COMPLAINT = "is not a list of vertex numbers"


def read_pace(text: str, options: Options) -> Document:
    """The system of `p hs n m` with m sets to be hit, or of `p ds n m` with the m edges of a graph to be dominated."""
    text = _COMMENT.sub("", text)
    found = _PROBLEM_LINE.search(text)
    if found is None:
        return _read_hmetis(number_lines(text, _COMPLAINT), options)
    line = line_at(text, found.start())
    problem = _KNOWN_PROBLEM.fullmatch(found[0])
    if problem is None:
        raise InputError(f"line {line}: {shown(found[0])} is not read; expected 'p hs N M' or 'p ds N M'")
    vertex_count = int(problem[2])
    edges = number_lines(text[: found.start()] + text[found.end() :], _COMPLAINT)
    if edges.height and edges.lines[0] < line:
        raise InputError(f"line {edges.lines[0]}: an edge stands before the 'p' line; move it below")
    _check_size(edges, line, vertex_count, int(problem[3]))
    if problem[1] == "ds":
        return _dominating_sets(edges, vertex_count, options)
    matrix, b, _ = numbered_blocks(edges.height, edges.rows, edges.numbers, options, vertex_count)
    return Document([matrix, b])


def _check_size(edges: NumberLines, line: int, vertex_count: int, edge_count: int) -> None:
    check_unused(vertex_count, len(edges.numbers), "vertices", line)
    check_entries(vertex_count)
    if edges.height != edge_count:
        raise InputError(f"line {line} announces {edge_count} edges, and there are {edges.height}; correct one of them")
    edges.require_between(1, vertex_count, "vertex")


def _dominating_sets(edges: NumberLines, vertex_count: int, options: Options) -> Document:
    """The system whose solutions are the dominating sets, which hit the closed neighbourhood of each vertex."""
    is_no_pair = np.bincount(edges.rows)[edges.rows] != 2
    if is_no_pair.any():
        raise InputError(f"line {edges.lines[np.argmax(is_no_pair)]}: an edge of a graph must have two vertices")
    tails = edges.numbers[0::2]
    heads = edges.numbers[1::2]
    everyone = np.arange(1, vertex_count + 1)
    dominated = np.concatenate([tails, heads, everyone])
    dominating = np.concatenate([heads, tails, everyone])
    matrix, b, _ = numbered_blocks(vertex_count, dominated - 1, dominating, options, vertex_count)
    return Document([matrix, b])


def _read_hmetis(content: NumberLines, options: Options) -> Document:
    """The system of an hMETIS file, whose first line has the numbers of edges and vertices, and perhaps a code."""
    first, edges = content.split_first()
    if len(first) == 3 and first[2] in (1, 10, 11):
        raise InputError(f"line {content.lines[0]}: hMETIS files with weights are not read; remove the weights")
    if len(first) < 2 or first[2:].any() or first[0] != edges.height:
        raise InputError("there is no line 'p hs N M'; add one, or use --format hypergraph for bare edges")
    line = int(content.lines[0])
    vertex_count = int(first[1])
    _check_size(edges, line, vertex_count, edges.height)
    matrix, b, _ = numbered_blocks(edges.height, edges.rows, edges.numbers, options, vertex_count)
    return Document([matrix, b], notes=[f"line {line} was taken for the numbers of edges and vertices, as in hMETIS"])
