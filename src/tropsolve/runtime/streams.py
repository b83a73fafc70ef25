"""Reading pipes and devices, which do not say how long they are and may never end."""

from __future__ import annotations

import io
import os
import stat
import sys
from contextlib import suppress
from typing import BinaryIO

from tropsolve.errors import InputError
from tropsolve.runtime.inputs import note_input

MOST_BYTES = 2**30
MOST_DEVICE_BYTES = 2**20  # a device that is no terminal holds no system, but it may well be empty
MOST_LINES = 50_000_000  # no text may have more entries than this
CHUNK_BYTES = 2**20


def read_standard_input() -> bytes:
    if sys.stdin is None:
        raise InputError("standard input is closed; name a file in place of -")
    with suppress(OSError):  # a stream in memory has no descriptor
        note_input("on standard input", sys.stdin.fileno())
    try:
        return read_stream(sys.stdin.buffer, "standard input")
    except OSError as error:
        raise InputError(f"cannot read standard input: {error.strerror or error}; name a file in place of -") from None


def read_stream(stream: BinaryIO, name: str) -> bytes:
    """The whole content of a stream. Raises `InputError` as soon as it passes the limit on bytes or on lines."""
    is_device = _is_device(stream)
    is_terminal = stream.isatty()
    most_bytes = MOST_DEVICE_BYTES if is_device and not is_terminal else MOST_BYTES
    content = io.BytesIO()
    is_text = True
    lines = 0
    while chunk := stream.read(CHUNK_BYTES):
        if content.tell() + len(chunk) > most_bytes:
            kind = "device" if is_device else "stream"
            raise InputError(f"{name}: this {kind} goes on past the limit of {most_bytes:,} bytes; give one that ends")
        is_text = is_text and b"\0" not in chunk
        if is_text:
            lines += chunk.count(b"\n")
            if lines > MOST_LINES:
                raise InputError(
                    f"{name}: this stream goes on past the limit of {MOST_LINES:,} lines; give one that ends"
                )
        content.write(chunk)
        if is_terminal and len(chunk) < CHUNK_BYTES:
            break  # the user has ended the input, and another read would wait for more
    return content.getvalue()


def _is_device(stream: BinaryIO) -> bool:
    try:
        mode = os.fstat(stream.fileno()).st_mode
    except OSError:  # a stream in memory has no descriptor
        return False
    return stat.S_ISCHR(mode) or stat.S_ISBLK(mode)
