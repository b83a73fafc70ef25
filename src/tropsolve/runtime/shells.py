"""Quotes a command so that the user can paste it into a shell."""

from __future__ import annotations

import re
import shlex
from collections.abc import Sequence

_PLAIN_ON_WINDOWS = re.compile(r"[\w:\\/.-]+")


def command_line(words: Sequence[str], platform: str) -> str:
    """The words as a line for the shell of a `sys.platform`. Windows has two, and gets both lines if they differ."""
    if platform != "win32":
        return shlex.join(words)
    for_cmd = " ".join(map(_for_cmd, words))
    for_powershell = " ".join(map(_for_powershell, words))
    if not _PLAIN_ON_WINDOWS.fullmatch(words[0]):
        for_powershell = f"& {for_powershell}"  # a quoted program would be a mere string there
    if for_cmd == for_powershell:
        return for_cmd
    return f"\n  in PowerShell: {for_powershell}\n  in cmd.exe:    {for_cmd}"


def _for_cmd(word: str) -> str:
    return word if _PLAIN_ON_WINDOWS.fullmatch(word) else f'"{word}"'


def _for_powershell(word: str) -> str:
    if "$" in word or "`" in word:  # they would be expanded between double quotes
        return "'" + word.replace("'", "''") + "'"
    return _for_cmd(word)
