"""Imports optional dependencies, and says how to install one that is missing."""

from __future__ import annotations

import importlib
import json
import sys
from typing import Any

from tropsolve.errors import MissingExtraError


def require(module: str, extra: str) -> Any:
    """Import and return a module that the given extra installs. Raises `MissingExtraError` if it is absent."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(f"this needs the '{extra}' extra; {_remedy(extra)}") from error


def _remedy(extra: str) -> str:
    from tropsolve.runtime.shells import command_line

    requirement = _requirement(extra)
    words = [sys.executable, "-m", "pip", "install", *(requirement or [f".[{extra}]"])]
    where = "" if requirement else "in a clone of tropsolve, "
    return f"{where}install it with: {command_line(words, sys.platform)}"


def _requirement(extra: str) -> list[str] | None:
    """The arguments with which pip installs the extra from where this copy came, or None if that is unknown."""
    # The name alone will not do, since it could fetch someone else's package.
    from urllib.parse import urlparse
    from urllib.request import url2pathname

    origin = _origin()
    url = origin.get("url", "")
    if "vcs_info" in origin:
        version_control = origin["vcs_info"]["vcs"]
        return [f"tropsolve[{extra}] @ {version_control}+{url}"]
    if url.startswith("file:"):
        address = urlparse(url)
        is_on_a_share = address.netloc not in ("", "localhost")
        folder = url2pathname(f"//{address.netloc}{address.path}" if is_on_a_share else address.path)
        if origin.get("dir_info", {}).get("editable"):
            return ["-e", f"{folder}[{extra}]"]
        return [f"{folder}[{extra}]"]
    if url:
        return [f"tropsolve[{extra}] @ {url}"]
    return None


def _origin() -> Any:
    """The installer's record of where this copy came from; empty if there is none."""
    from importlib import metadata

    try:
        record = metadata.distribution("tropsolve").read_text("direct_url.json")
    except metadata.PackageNotFoundError:
        return {}
    return json.loads(record or "{}")
