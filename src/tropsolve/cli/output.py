"""Results go to standard output; notes, errors and progress go to standard error."""

from __future__ import annotations

import codecs
import errno
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from tropsolve.errors import StorageError
from tropsolve.reports.sentences import Phrase, to_text
from tropsolve.runtime.effort import can_start_a_thread
from tropsolve.runtime.punctual import on_callers_thread
from tropsolve.semirings.notation import for_terminal, printable
from tropsolve.semirings.numerals import format_integer


class ReaderLeftError(Exception):
    """The program that reads our output, such as `head`, has all that it wants."""


def say(line: Phrase) -> None:
    say_all([line])


def say_all(lines: Iterable[Phrase]) -> None:
    say_verbatim("\n".join(for_terminal(to_text(line)) for line in lines))


def say_verbatim(text: str) -> None:
    """Print the text. If the reader leaves, the command goes on, so that its status still gives the verdict."""
    with suppress(ReaderLeftError):
        on_callers_thread(_write, sys.stdout, text + "\n")


def write_lines(lines: Iterable[str]) -> None:
    """Print lines that have their ends already. They may be endless, so this stops when the reader leaves."""
    for line in lines:
        on_callers_thread(_write, sys.stdout, for_terminal(line))


def write_utf8(pieces: Iterable[bytes | memoryview]) -> None:
    """Print encoded lines in bulk. They are decoded only for an output that wants another encoding."""
    if codecs.lookup(sys.stdout.encoding).name != "utf-8":
        write_lines([b"".join(map(bytes, pieces)).decode()])
        return
    for piece in pieces:
        on_callers_thread(_write, sys.stdout.buffer, piece)


def _write(stream: Any, content: Any) -> None:
    try:
        stream.write(content)
        stream.flush()
    except OSError as error:
        raise output_error(error, stream) from None


def output_error(error: OSError, stream: Any) -> Exception:
    """Our error for a failed write. Later output is discarded, or Python would fail once more on its way out."""
    # Windows reports a closed pipe as an invalid argument.
    has_left = error.errno in (errno.EPIPE, errno.EINVAL)
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    if has_left:
        return ReaderLeftError()
    remedy = "it is closed" if error.errno == errno.EBADF else "check the free space"
    return StorageError(f"cannot write the output: {error.strerror or error}; {remedy}")


def remark(text: str) -> None:
    """Print to standard error. A remark that cannot be written is dropped."""
    lines = "\n".join(map(printable, text.split("\n")))
    with suppress(ReaderLeftError, StorageError):
        on_callers_thread(_write, sys.stderr, for_terminal(lines, sys.stderr.encoding) + "\n")


def show_notes(notes: Iterable[str]) -> None:
    for note in notes:
        remark(f"note: {note}")


@contextmanager
def progress(what: str, total: int | None = None) -> Iterator[Callable[[int], None] | None]:
    """A live count on a terminal, and nothing elsewhere. With a `total`, there is a bar too."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, ProgressColumn, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns: list[ProgressColumn] = [SpinnerColumn("line"), TextColumn("{task.description}")]
    if total:
        columns.append(BarColumn())
    columns.append(TimeElapsedColumn())
    console = Console(stderr=True)
    # Without a thread to redraw it, the display is redrawn at each report.
    has_thread = can_start_a_thread()
    display = Progress(
        *columns, console=console, auto_refresh=has_thread, transient=True, redirect_stdout=False, redirect_stderr=False
    )
    with display:
        task = display.add_task(f"0 {what}", total=total)

        def update(count: int) -> None:
            # Without a total the count may be too large for a float, so it only goes into the text.
            text = f"{format_integer(count)} {what}"
            display.update(task, completed=count if total else 0, description=text, refresh=not has_thread)

        yield update
