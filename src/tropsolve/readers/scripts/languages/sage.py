"""Sage: Python after its preparser, with Sage's own names at hand."""

from __future__ import annotations

from tropsolve.readers.scripts.languages.python.definition import language

LANGUAGE = language(is_sage=True)
