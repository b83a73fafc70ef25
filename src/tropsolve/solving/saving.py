"""Listing into a file, with a checkpoint from which an interrupted or killed run goes on to the same file."""

from __future__ import annotations

import hashlib
import json
import os
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple

import numpy as np

from tropsolve.covers.listing import Position
from tropsolve.errors import InputError
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.storage import PathLike, open_record, save_record, writing
from tropsolve.solving.cover_search import CoverSearch
from tropsolve.solving.lines import LineWriter

if TYPE_CHECKING:
    from tropsolve.solving.solution_set import SolutionSet

VERSION = 1
CHECKPOINT_SECONDS = 2.0
TAIL_BYTES = 4096
START_AGAIN = "to start again, use --restart or resume=False"


class Progress(NamedTuple):
    lines: int = 0
    size: int = 0
    position: Position | None = None


def lines_of(
    solutions: SolutionSet, supports: bool, effort: Effort, start: Progress
) -> Iterator[tuple[int, Iterator[Any], Any]]:
    """Batches as (number of lines, pieces of bytes, the listing if it could go on from just after this batch)."""
    solution, search = solutions._solution(effort), solutions._search
    if solution is None:
        return
    if isinstance(search, CoverSearch):
        listing, write = search.listing(solution, effort, start.position), LineWriter(solutions.candidate, supports)
        for words in listing:
            yield len(words), write(words), listing if listing.at_rest else None
        return
    for t in search.minimal(effort):
        entries = map(str, np.flatnonzero(t) + 1) if supports else solutions._pattern.vector(t).tokens()
        yield 1, iter([(" ".join(entries) + "\n").encode()]), None


def save_minimal(solutions: SolutionSet, path: PathLike, supports: bool, resume: bool, effort: Effort) -> int:
    target, checkpoint = Path(path), Path(f"{os.fspath(path)}.checkpoint")
    regular = target.is_file() or not target.exists()
    fields = {"system": _fingerprint(solutions), "supports": supports}
    start = _load(checkpoint, target, fields) if resume and checkpoint.exists() else Progress()

    def save(file: BinaryIO, progress: Progress) -> None:
        # The lines must be on the disk before a checkpoint vouches for them.
        file.flush()
        if progress.size:
            effort.wait_for(lambda: os.fsync(file.fileno()))
        save_record(
            checkpoint, "checkpoint", VERSION, fields | progress._asdict() | {"tail": _tail(target, progress.size)}
        )

    lines, due = start.lines, time.monotonic() + CHECKPOINT_SECONDS / 4
    remedy = "check the folder and its free space, then run the same again to go on"
    with writing(path, remedy), target.open("r+b" if start.size else "wb") as file:
        if regular:
            file.seek(file.truncate(start.size))
            save(file, start)
        for count, pieces, listing in lines_of(solutions, supports, effort, start):
            file.writelines(pieces)
            lines += count
            if regular and listing is not None and time.monotonic() > due:
                save(file, Progress(lines, file.tell(), listing.position()))
                due = time.monotonic() + CHECKPOINT_SECONDS
    checkpoint.unlink(missing_ok=True)
    return lines


def _fingerprint(solutions: SolutionSet) -> str:
    """Of all that the listing depends on: the pattern and the tokens."""
    pattern = solutions._pattern
    digest = hashlib.sha256(json.dumps([solutions.semiring.definition(), solutions.candidate.tokens()]).encode())
    for part in (*pattern.tight(), pattern.targets):
        digest.update(part.astype("<i4").tobytes())
    return digest.hexdigest()


def _tail(target: Path, size: int) -> str:
    with target.open("rb") as file:
        file.seek(max(0, size - TAIL_BYTES))
        return hashlib.sha256(file.read(min(size, TAIL_BYTES))).hexdigest()


def _load(checkpoint: Path, target: Path, fields: dict[str, Any]) -> Progress:
    with open_record(checkpoint, "checkpoint", VERSION) as record:
        if record["system"] != fields["system"]:
            raise InputError(f"this checkpoint belongs to another system; choose another output file, or {START_AGAIN}")
        if record["supports"] != fields["supports"]:
            raise InputError(
                f"that run wrote {'supports' if record['supports'] else 'tokens'}; ask for the same, or {START_AGAIN}"
            )
        size = int(record["size"])
        if size and not (target.is_file() and _tail(target, size) == record["tail"]):
            raise InputError(f"{target} has changed since this checkpoint; {START_AGAIN}")
        if record["position"] is None:
            return Progress()
        part, frames = record["position"]
        frames = [
            [[int(vertex) for vertex in bits] for bits in (chosen, candidates, branch)]
            for chosen, candidates, branch in frames
        ]
        return Progress(int(record["lines"]), size, Position(int(part), frames))
