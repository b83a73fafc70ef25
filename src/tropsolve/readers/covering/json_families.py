"""A JSON object that holds a family of sets, such as {"sets": [[1, 4], [2, 4, 5]]}."""

from __future__ import annotations

from typing import Any

from tropsolve.errors import InputError
from tropsolve.io.documents import Candidate, Document, Options, pick_one
from tropsolve.readers.covering.families import cover_blocks, family_blocks

FAMILY_KEYS = ("sets", "subsets", "edges", "hyperedges", "family", "hypergraph")
VERTEX_KEYS = ("vertices", "nodes")
UNIVERSE_KEYS = ("universe", "elements", "items")


def read_family(record: dict[str, Any], options: Options) -> tuple[Document, list[str]]:
    """The system, and the keys that went into it. The keys of `record` are in lower case."""
    keys = [key for key in FAMILY_KEYS if key in record]
    ground_keys = [key for key in (*UNIVERSE_KEYS, *VERTEX_KEYS) if isinstance(record.get(key), list)][:1]
    candidates = []
    for key in keys:
        family = _Family(key, record[key], record[ground_keys[0]] if ground_keys else [], options)
        candidates.append(Candidate(f'hitting-set, to meet each of "{key}"', family.to_hit, [key, "hitting-set"]))
        # With a universe, the same data state two problems.
        if ground_keys and ground_keys[0] in UNIVERSE_KEYS:
            title = f'set-cover, to cover "{ground_keys[0]}" with some of "{key}"'
            candidates.append(Candidate(title, family.to_cover_with, ["set-cover"]))
    return pick_one(candidates, options, "covering problem"), [*keys, *ground_keys]


class _Family:
    """A list of sets, or an object that gives each a name."""

    def __init__(self, key: str, value: Any, universe: list[Any], options: Options) -> None:
        if not isinstance(value, list | dict):
            raise InputError(f'"{key}" must be a list of lists')
        self._key = key
        self._names = list(value) if isinstance(value, dict) else None
        self._sets = list(value.values()) if isinstance(value, dict) else value
        self._universe = universe
        self._options = options
        for index, members in enumerate(self._sets):
            if not isinstance(members, list):
                raise InputError(f"{self._place(index)} must be a list of numbers or names")

    def to_hit(self) -> Document:
        matrix, b, notes = family_blocks(self._sets, self._place, self._options, self._universe)
        matrix.row_labels = self._names
        if self._key == "edges" and {len(edge) for edge in self._sets} == {3}:
            notes.append('each of "edges" was read as three vertices, and not as two with a weight')
        return Document([matrix, b], notes=notes)

    def to_cover_with(self) -> Document:
        matrix, b = cover_blocks(self._sets, self._place, self._universe)
        matrix.column_labels = self._names
        return Document([matrix, b])

    def _place(self, index: int) -> str:
        return f'"{self._key}", set {self._names[index] if self._names else index + 1}'
