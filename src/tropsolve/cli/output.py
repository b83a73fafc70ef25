"""Results go to standard output; notes, errors and progress go to standard error."""

from __future__ import annotations

import json
import os
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from tropsolve.arrays import display
from tropsolve.arrays.array import Array
from tropsolve.errors import NoAnswerError, OutOfTimeError, TropsolveError, TropsolveWarning
from tropsolve.semirings.notation import for_terminal, pretty, printable
from tropsolve.semirings.numerals import format_integer

NO, BAD_INPUT, OUT_OF_TIME, INTERRUPTED = 1, 2, 3, 130


def say(text: object = "") -> None:
    print(for_terminal(str(text)))


def remark(text: str) -> None:
    lines = "\n".join(map(printable, text.split("\n")))
    print(for_terminal(lines, sys.stderr.encoding), file=sys.stderr)


def say_json(record: dict[str, Any]) -> None:
    print(json.dumps(record, default=Array.tokens))


def shown(array: Array) -> str:
    """In full, and with its labels."""
    if array.ndim == 2:
        return "\n".join(display.aligned([[pretty(token) for token in row] for row in array.tokens()]))
    if array.ndim == 0:
        return pretty(array.tokens())
    entries = [pretty(token) for token in array.tokens()]
    if array.labels[0]:
        return ", ".join(f"{printable(name)} = {entry}" for name, entry in zip(array.labels[0], entries, strict=True))
    return f"({', '.join(entries)})"


def exit_unless(success: bool) -> None:
    if not success:
        sys.exit(NO)


@contextmanager
def progress(what: str, total: int | None = None) -> Iterator[Callable[[int], None] | None]:
    """A live count on a terminal, and nothing elsewhere."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import progress as bars
    from rich.console import Console

    columns = [
        bars.SpinnerColumn("line"),
        bars.TextColumn("{task.description}"),
        *[bars.BarColumn()] * bool(total),
        bars.TimeElapsedColumn(),
    ]
    with bars.Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False
    ) as bar:
        task = bar.add_task(f"0 {what}", total=total)
        yield lambda count: bar.update(
            task, completed=count if total else 0, description=f"{format_integer(count)} {what}"
        )


@contextmanager
def reporting() -> Iterator[None]:
    """Turn our errors into one message and an exit status, and our warnings into notes."""
    status = 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # those of other libraries are not the user's to act on
            warnings.simplefilter("always", TropsolveWarning)
            warnings.showwarning = lambda message, *_, **__: remark(f"note: {message}")
            try:
                yield
            except SystemExit as end:
                status = int(end.code or 0)
            sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as `head`, has all it wants
        _discard_output()
    except KeyboardInterrupt:
        remark("interrupted")
        status = INTERRUPTED
    except TropsolveError as error:
        status = (
            OUT_OF_TIME if isinstance(error, OutOfTimeError) else NO if isinstance(error, NoAnswerError) else BAD_INPUT
        )
        remark(f"{'no answer' if status == NO else 'error'}: {error}")
    except MemoryError:
        remark("error: out of memory; try a smaller or a sparse input")
        status = BAD_INPUT
    except OSError as error:
        remark(f"error: cannot write the output: {error.strerror or error}; check the free space")
        _discard_output()
        status = BAD_INPUT
    _leave(status)


def _discard_output() -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _leave(status: int) -> None:
    # Python would wait for abandoned native work, and takes a while to unload the compiler.
    if status == INTERRUPTED or (status == OUT_OF_TIME and threading.active_count() > 1):
        with suppress(OSError):
            sys.stdout.flush()
            sys.stderr.flush()
        if sys.stdout is sys.__stdout__:
            os._exit(status)
    sys.exit(status)
