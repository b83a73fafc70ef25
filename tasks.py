"""`make demo` and `make test` for a machine without make, as in `py tasks.py demo` on Windows.

Each installs what it needs into .venv. Further arguments of `test` go to pytest.
"""

from __future__ import annotations

import os
import subprocess
import sys
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")

# For each task: the Makefile's name for its dependencies, what pip is asked for, and what Python then runs.
TASKS = {
    "demo": ("plain", ".", ["-m", "tropsolve", "solve", "examples/symmetrized.txt"]),
    "test": ("test", ".[test]", ["-m", "pytest", "-q", "-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]),
}


def run(*arguments: str) -> None:
    """Run the environment's Python, and stop with its exit status if it fails."""
    # The tests write their own input files in the default encoding, which must be UTF-8 on Windows too.
    variables = {**os.environ, "PYTHONUTF8": "1"}
    variables.pop("PYTHONDONTWRITEBYTECODE", None)  # each process that a test starts would compile its imports anew
    status = subprocess.call([str(PYTHON), *arguments], cwd=ROOT, env=variables)
    if status:
        sys.exit(status)


def install(name: str, requirement: str) -> None:
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=sys.platform != "win32")
    stamp = ENVIRONMENT / f"has-{name}"
    if stamp.exists() and stamp.stat().st_mtime >= (ROOT / "pyproject.toml").stat().st_mtime:
        return
    run("-m", "pip", "install", "-q", "-e", requirement)
    stamp.touch()


def main(words: list[str]) -> None:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("tropsolve needs Python 3.11 or later; run this with a newer one")
    if not words or words[0] not in TASKS:
        sys.exit(f"name a task: {' or '.join(TASKS)}")
    name, requirement, command = TASKS[words[0]]
    install(name, requirement)
    run(*command, *words[1:])


if __name__ == "__main__":
    main(sys.argv[1:])
