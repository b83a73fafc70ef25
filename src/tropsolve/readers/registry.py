"""How a reader is entered in a list of formats."""

from __future__ import annotations

import importlib
from typing import NamedTuple

from tropsolve.io.documents import Document, Options


class Reader(NamedTuple):
    """Where to find a function from content and `Options` to a `Document`. It is imported only if it is needed."""

    module: str  # within `readers`
    function: str
    endings: tuple[str, ...] = ()
    binary: bool = False  # whether it takes bytes, and not decoded text

    def read(self, content: str | bytes, options: Options) -> Document:
        """Import the function, and return what it finds in the content."""
        module = importlib.import_module(f"tropsolve.readers.{self.module}")
        document: Document = getattr(module, self.function)(content, options)
        return document
