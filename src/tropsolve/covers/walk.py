"""A depth-first search that can pause at any node and hand over what remains."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar, NamedTuple

import numpy as np

from tropsolve.covers.problem import Indices, Problem
from tropsolve.runtime.bits import WORD, BitsArray, as_integers
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.jit import Kernel

# The registers that a kernel keeps between calls.
DEPTH, FRESH, WORK, CRAMPED = range(4)
BATCH_WORDS = 2**16


class Frame(NamedTuple):
    """A subtree: the minimal solutions that contain `chosen` and otherwise only `candidates`. All three are bitsets.

    `branch` holds the vertices still to be tried at its root, or is empty if the root is yet to be visited.
    A node depends only on its two sets, so the order of solutions is the same wherever a search is cut.
    """

    chosen: int
    candidates: int
    branch: int = 0


class Found(NamedTuple):
    """How many solutions, and when they are being listed, their bitsets as rows of words."""

    total: int
    words: Indices | None = None


class Walk(ABC):
    """The memory of one kernel at work on one subtree: NumPy arrays when compiled, lists when interpreted."""

    kernel: ClassVar[Kernel[..., int]]
    state: Any
    registers: Any

    def __init__(self, problem: Problem, width: int, *, listing: bool, compiled: bool) -> None:
        self.problem, self.width, self.listing, self.compiled = problem, width, listing, compiled
        self._entry_point: Any = None if compiled else type(self).kernel.interpreted

    @staticmethod
    @abstractmethod
    def width_for(problem: Problem) -> int:
        """The words in each of the kernel's bitsets."""

    @abstractmethod
    def start(self, frame: Frame) -> None:
        """Turn to this subtree."""

    @abstractmethod
    def frames(self) -> list[Frame]:
        """What remains, in order."""

    @abstractmethod
    def _grow(self) -> None:
        """Double the memory that the levels share."""

    @abstractmethod
    def _output(self) -> tuple[Any, int]:
        """Where the kernel puts solutions, and after how many it pauses; 0 when they are only counted."""

    @abstractmethod
    def _collect(self, output: Any, total: int) -> Indices:
        """The solutions as rows of words."""

    @property
    def done(self) -> bool:
        return bool(self.registers[DEPTH] < 0)

    def advance(self, budget: int, effort: Effort) -> tuple[Found, int]:
        """Do about `budget` units of work; also tell how many it was."""
        if self.registers[CRAMPED]:
            self.registers[CRAMPED] = 0
            self._grow()
        output, room = self._output()
        arguments = (self.state, self.registers, output, room, budget)
        if self._entry_point is None:
            self._entry_point = type(self).kernel.compiled_for(arguments, effort)
        total = self._entry_point(*arguments)
        return Found(total, self._collect(output, total) if self.listing else None), int(self.registers[WORK])

    def _integers(self, length: int) -> Any:
        return np.zeros(length, np.int64) if self.compiled else [0] * length

    def _bitsets(self, length: int) -> Any:
        return BitsArray(np.zeros((length, self.width), WORD)) if self.compiled else [0] * length

    def _stored(self, words: Indices) -> Any:
        return BitsArray(words) if self.compiled else as_integers(words)

    def _doubled(self, memory: Any) -> Any:
        if isinstance(memory, BitsArray):
            return BitsArray(self._doubled(memory.words))
        if isinstance(memory, list):
            return memory + [0] * len(memory)
        larger = np.zeros((2 * len(memory), *memory.shape[1:]), memory.dtype)
        larger[: len(memory)] = memory
        return larger
