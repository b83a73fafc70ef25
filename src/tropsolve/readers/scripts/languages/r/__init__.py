"""R. Assigning and passing an array copy it."""

from __future__ import annotations

from tropsolve.readers.scripts import arithmetic
from tropsolve.readers.scripts.language import Language
from tropsolve.readers.scripts.languages.r import library
from tropsolve.readers.scripts.languages.r.parser import parse
from tropsolve.readers.scripts.values import INFINITY

_ON_SCALARS = {
    **arithmetic.SCALAR_COMPARISONS,
    "+": arithmetic.plus,
    "-": arithmetic.minus,
    "*": arithmetic.times,
    "/": arithmetic.over_as_floats,
    "^": arithmetic.to_the,
    "**": arithmetic.to_the,
    "%%": arithmetic.modulo,
    "%/%": arithmetic.floor_quotient,
    "&": arithmetic.both,
    "|": arithmetic.either,
}
_BINARY = {operator: library.recycling(operation) for operator, operation in _ON_SCALARS.items()}
_DANGEROUS = "assign attach data delayedAssign edit eval eval.parent evalq fix list2env load rm source sys.source"

LANGUAGE = Language(
    name="R",
    parse=parse,
    indexing=library.RIndexing(column_major=True),
    copies=True,
    binary={**_BINARY, "%*%": library.product},
    unary={"-": arithmetic.negative, "+": arithmetic.positive, "!": arithmetic.logical_not},
    constants={"Inf": INFINITY, "TRUE": True, "FALSE": False, "T": True, "F": False, "NULL": None, "NA": library.NA},
    functions=library.FUNCTIONS,
    fresh=frozenset(["print", "cat", "str", "View", "message"]),
    dangerous=frozenset([*_DANGEROUS.split(), "<-", "<<-", "="]),
    products=("%*%", "%otimes%", "%⊗%", "otimes"),
    sums=("+", "pmax", "pmin", "%oplus%", "%⊕%", "oplus"),
    solvers={"solve": "="},
    elements=library.flat,
    make_list=library.combined,
)
