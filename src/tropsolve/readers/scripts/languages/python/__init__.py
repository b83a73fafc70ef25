"""Python, with NumPy and the tropical libraries. The text is parsed by `ast`, and never compiled or run."""

from __future__ import annotations

from tropsolve.readers.scripts.languages.python.definition import language

LANGUAGE = language(is_sage=False)
