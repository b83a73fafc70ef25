"""Optional dependencies."""

from __future__ import annotations

import importlib
import json
import shlex
import sys
from typing import Any

from tropsolve.errors import MissingExtraError


def require(module: str, extra: str) -> Any:
    """Import a module that the given extra installs."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(f"this needs the '{extra}' extra; install it with: {_command(extra)}") from error


def _command(extra: str) -> str:
    """Install from where this copy came, since the name alone could fetch someone else's package."""
    from importlib import metadata
    from urllib.parse import urlparse
    from urllib.request import url2pathname

    pip = f"{shlex.quote(sys.executable)} -m pip install"
    try:
        origin = json.loads(metadata.distribution("tropsolve").read_text("direct_url.json") or "{}")
    except metadata.PackageNotFoundError:
        origin = {}
    url = origin.get("url", "")
    if "vcs_info" in origin:
        return f'{pip} "tropsolve[{extra}] @ {origin["vcs_info"]["vcs"]}+{url}"'
    if url.startswith("file:"):
        editable = " -e" if origin.get("dir_info", {}).get("editable") else ""
        return f'{pip}{editable} "{url2pathname(urlparse(url).path)}[{extra}]"'
    return f'{pip} "tropsolve[{extra}] @ {url}"' if url else f'{pip} ".[{extra}]" (in a clone of tropsolve)'
