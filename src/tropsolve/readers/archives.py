"""Binary files that may be damaged, and zip archives that may unpack to far too much."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

from tropsolve.errors import InputError, TropsolveError
from tropsolve.io.documents import MOST_UNPACKED_BYTES

WORKBOOK_INFLATION = 200  # ordinary ones unpack to about 10 times their size
SMALL_ARCHIVE = 2**24  # so much may be unpacked from a file of any size


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    """Turn any error of a library that unpacks or parses a damaged file into an `InputError`."""
    try:
        yield
    except TropsolveError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {str(error)[:100]}"
        raise InputError(f"this is not a sound {kind} file ({cause}); save it again") from None


def open_archive(content: bytes, inflation: int = WORKBOOK_INFLATION) -> zipfile.ZipFile:
    """The zip archive, unless it would unpack to more than `inflation` times its size or the absolute limit.

    Python's zipfile never gives more than a member's declared size, so checking those is enough.
    """
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    in_proportion = max(SMALL_ARCHIVE, inflation * len(content))
    limit = min(MOST_UNPACKED_BYTES, in_proportion)
    if unpacked > limit:
        raise InputError(
            f"it unpacks to {unpacked:,} bytes, over the limit of {limit:,} for a file of its size; save it as CSV"
        )
    return archive
