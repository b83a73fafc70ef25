"""JSON: an object with A and b, or the lists alone. Numbers keep their digits."""

from __future__ import annotations

import json
import re
from typing import Any

from tropsolve.arrays.entries import from_rows
from tropsolve.errors import InputError
from tropsolve.formats.source import Block, Document, Options, check_entries, too_deep
from tropsolve.semirings.semiring import Semiring
from tropsolve.semirings.tokens import parse_token, parse_value

_STRING_OR_WORD = re.compile(r'"(?:[^"\\]|\\.)*+"?|[A-Za-z]{3,}')
_WORDS = {"null": "null", "none": "null", "inf": "Infinity", "infinity": "Infinity"}


class _Numeral(str):
    """The digits of a JSON number, as opposed to a token in quotes."""


def _parse(value: Any) -> Any:
    return parse_token(value, printed_floats=True) if isinstance(value, _Numeral) else parse_value(value)


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key.lower() in fields and key.lower() in ("a", "b", "semiring"):
            raise InputError(f"the key {key!r} appears twice; keep one")
        fields[key.lower()] = value
    return fields


def _loads(text: str) -> Any:
    def integer(digits: str) -> Any:
        return int(digits) if len(digits) < 100 else _Numeral(digits)

    if re.search("[Nn][Uu][Ll]|[Ii][Nn][Ff]", text):
        text = _STRING_OR_WORD.sub(lambda found: _WORDS.get(found[0].lower(), found[0]), text)
    return json.loads(text, parse_float=_Numeral, parse_constant=_Numeral, parse_int=integer, object_pairs_hook=_unique)


def read_json(text: str, options: Options) -> Document:
    check_entries(text.count(","))
    if deep := re.search(r"(?:[\[{]\s*+){51}", text):
        raise too_deep(text.count("\n", 0, deep.start()) + 1)
    try:
        record = _loads(text)
    except RecursionError:
        raise too_deep(1) from None
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: this is not JSON: {error.msg}") from None
    if isinstance(record, list):
        is_pair = len(record) == 2 and isinstance(record[0], list) and record[0] and isinstance(record[0][0], list)
        record = dict(zip("ab", record, strict=True)) if is_pair else {"a": record}
    if not isinstance(record, dict) or not {"a", "b"} & set(record):
        raise InputError('a JSON system is an object with the keys "A" and "b"')
    if record.get("version", 1) != 1 and record.get("format") == "tropsolve-system":
        raise InputError(f"it has format version {record['version']}, and we read 1; upgrade tropsolve")
    blocks = [_block(record[key], name) for key, name in (("a", "A"), ("b", "b")) if record.get(key) is not None]
    if not blocks:
        raise InputError('"A" and "b" must be lists')
    blocks[0].row_labels, blocks[0].column_labels = (_labels(record.get(key), key) for key in ("rows", "unknowns"))
    return Document(blocks, _semiring(record.get("semiring")))


def _block(value: Any, name: str) -> Block:
    if not isinstance(value, list):
        raise InputError(f'"{name}" must be a list of entries or of rows')
    if not any(isinstance(row, list) for row in value):
        return Block(from_rows([value], lambda _, j: f"{name}, entry {j + 1}", parse=_parse, shape=(len(value),)))
    if not all(isinstance(row, list) for row in value):
        raise InputError(f'"{name}" has single entries among its rows; put every row in a list')
    return Block(
        from_rows(
            value,
            lambda i, j: f"{name}, row {i + 1}, entry {j + 1}",
            row_name=lambda i: f"row {i + 1} of {name}",
            parse=_parse,
        )
    )


def _labels(value: Any, key: str) -> list[str] | None:
    if value is not None and not isinstance(value, list):
        raise InputError(f'"{key}" must be a list of names')
    return value and [str(name) for name in value]


def _semiring(value: Any) -> str | Semiring | None:
    if not isinstance(value, dict):
        return None if value is None else str(value)
    try:
        return Semiring(value["name"], value["elements"], value["add"], value["multiply"])
    except (KeyError, TypeError):
        raise InputError(
            '"semiring" must be a name, or an object with a name, elements, and add and multiply tables'
        ) from None
