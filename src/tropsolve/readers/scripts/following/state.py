"""The variables of a script while it is followed, and how far what happens to them is certain."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from tropsolve.readers.places import TextPlace
from tropsolve.readers.scripts.following.ledger import Ledger, Version
from tropsolve.readers.scripts.language import Language
from tropsolve.readers.scripts.reasons import Cause, Reason
from tropsolve.readers.scripts.syntax import Function
from tropsolve.readers.scripts.values import (
    Items,
    NotFollowed,
    Unknown,
    Value,
    copied,
    invalidate,
    is_array,
    is_mutable,
    rank_of,
    size_of,
    take_work,
    unknown_of,
)

MOST_STEPS = 600_000  # and one more for each character of the script
MOST_STEPS_IN_STATEMENT = 300_000
ENTRIES_PER_STEP = 40  # for copying them


@dataclass(eq=False)
class Scope:
    """The variables of the script or of one call.

    Attributes:
        outer: Where other names are looked up.
        ledger: Where its arrays are recorded, if they are to be offered.
        shared: The names that are declared global.
        edits: The place of the last edit to each name.
    """

    outer: Scope | None = None
    ledger: Ledger | None = None
    variables: dict[str, Value] = field(default_factory=dict)
    shared: set[str] = field(default_factory=set)
    edits: dict[str, TextPlace] = field(default_factory=dict)


@dataclass(eq=False)
class Closure:
    """A function that the script defines."""

    definition: Function
    scope: Scope
    piece: int


class State:
    """The variables of a script, the work spent on it, and how certain it is that the present statement runs.

    Attributes:
        cells: For each piece of source, its cell in a notebook, or None.
        piece: The index of the piece that is being followed.
        doubts: How many blocks are open that may or may not run.
        jumps: The kinds of jump that may have been taken, so that what follows may not run.
        loops: How many loops are open.
    """

    def __init__(self, language: Language, cells: list[int | None], length: int) -> None:
        self.language = language
        self.cells = cells
        self.piece = 0
        self.ledgers = [Ledger()]
        self.top = Scope(ledger=self.ledgers[0])
        self.scope = self.top
        self.doubts = 0
        self.jumps: set[str] = set()
        self.loops = 0
        self.steps = 0
        take_work()  # that of an earlier script
        self.last_step = MOST_STEPS + length
        self.last_step_in_statement = 0
        self._exposed: dict[tuple[Scope, str], None] = {}  # the variables set since all were last made unknown

    def place(self, line: int) -> TextPlace:
        return TextPlace(line, self.cells[self.piece])

    def unknown(self, line: int, reason: Reason, links: Iterable[Value] = ()) -> Unknown:
        return Unknown(self.place(line), reason, self.linked(links))

    def failed(self, line: int, error: NotFollowed, links: Iterable[Value] = ()) -> Unknown:
        """The unknown result of an operation that raised the error. If an operand was to blame, its cause is kept."""
        if error.cause is None:
            return self.unknown(line, error.reason, links)
        return Unknown(error.cause.place, error.cause.reason, self.linked(links))

    def linked(self, values: Iterable[Value]) -> list[Value]:
        return [] if self.language.copies else list(filter(is_mutable, values))

    # Work.

    @property
    def is_past_loop_limit(self) -> bool:
        """Whether so many steps are used that loops are no longer followed."""
        return self.steps > min(self.last_step, self.last_step_in_statement)

    @property
    def is_past_work_limit(self) -> bool:
        """Whether so many steps are used that nothing more is computed."""
        return self.steps > self.last_step + MOST_STEPS_IN_STATEMENT

    def count_work(self, *values: Value, per_step: int = ENTRIES_PER_STEP) -> None:
        self.steps += sum(map(size_of, values)) // per_step + take_work() // ENTRIES_PER_STEP

    def check_work_limit(self) -> None:
        if self.is_past_work_limit:
            raise NotFollowed(Reason(Cause.WORK_RAN_OUT))

    def passed(self, value: Value, line: int) -> Value:
        """The value that a variable or a parameter receives, which is a copy in a language that copies arrays."""
        if not self.language.copies or not is_array(value):
            return value
        try:
            if size_of(value) > 1000:
                self.check_work_limit()
            self.count_work(value)
            return copied(value)
        except NotFollowed as error:
            return self.failed(line, error)

    # Certainty.

    @property
    def in_doubt(self) -> bool:
        return bool(self.doubts or self.jumps)

    @contextmanager
    def doubting(self) -> Iterator[None]:
        self.doubts += 1
        try:
            yield
        finally:
            self.doubts -= 1

    def doubt(self, line: int) -> Unknown:
        if self.is_past_loop_limit:
            return self.unknown(line, Reason(Cause.LONG_LOOP))
        return self.unknown(line, Reason(Cause.UNKNOWN_PASSES))

    # Variables.

    def holder(self, name: str) -> Scope | None:
        """The scope in which a name has a value."""
        scope: Scope | None = self.top if name in self.scope.shared else self.scope
        while scope is not None and name not in scope.variables:
            scope = scope.outer
        return scope

    def home(self, name: str) -> Scope:
        """The scope in which a name is set."""
        return self.top if name in self.scope.shared else self.scope

    def bind(self, scope: Scope, version: Version, *, is_edit: bool = False) -> None:
        name = str(version.name)
        value = version.value
        # After a return that may have been taken, a new variable either has this value or is never used.
        is_certain = not self.in_doubt or (not self.doubts and self.jumps == {"return"} and name not in scope.variables)
        if not is_certain:
            old = scope.variables.get(name)
            is_edit = True
            version.is_given = version.is_given and is_mutable(value)
            version.value = self.doubt(version.place.line)
            version.value.links = self.linked([old, value])
            if not is_mutable(old) or rank_of(old) == rank_of(value):
                version.value.rank = rank_of(value)
        scope.variables[name] = version.value
        self._exposed[scope, name] = None
        if scope.ledger is None:
            return
        old_version = scope.ledger.current.get(name)
        if old_version is not None:
            self.count_work(old_version.value)
            if self.is_past_work_limit and size_of(old_version.value) > 1000:
                old_version.value = self.unknown(version.place.line, Reason(Cause.TOO_MUCH_WORK))
        scope.ledger.assign(version, is_edit=is_edit, in_loop=self.loops > 0)

    def replace(self, scope: Scope, name: str, value: Value, line: int) -> None:
        """Give a variable another object as an edit, which makes no new version of it."""
        scope.variables[name] = value
        self._exposed[scope, name] = None
        if scope.ledger is None:
            return
        if name in scope.ledger.current and name not in scope.ledger.cleared:
            scope.ledger.current[name].value = value
        else:
            scope.ledger.add(Version(name, self.place(line), value, is_given=is_array(value)))

    def invalidate_name(self, name: str, cause: Unknown) -> None:
        """Make a variable unknown, since something that is not followed may have changed it."""
        scope = self.holder(name)
        if scope is not None:
            self._invalidate(scope, name, cause)

    def invalidate_all(self, cause: Unknown) -> None:
        exposed, self._exposed = self._exposed, {}
        for scope, name in exposed:
            if name in scope.variables:
                self._invalidate(scope, name, cause)

    def _invalidate(self, scope: Scope, name: str, cause: Unknown) -> None:
        value = scope.variables[name]
        invalidate(value, cause)
        is_data = is_mutable(value) or not (isinstance(value, Closure) or hasattr(value, "name"))
        if is_data and not unknown_of(value):
            scope.variables[name] = Unknown(cause.place, cause.reason)
            version = scope.ledger.current.get(name) if scope.ledger else None
            if version is not None:
                version.is_given = version.is_given and is_array(value)
                version.value = scope.variables[name]

    def change(self, target: Value, cause: Unknown, stored: Iterable[Value] = ()) -> None:
        """Make the target unknown after a change that is not followed. From here on it may hold the `stored` values."""
        invalidate(target, cause, deep=self.language.copies)
        if isinstance(target, Unknown):
            target.links += self.linked(stored)
        elif isinstance(target, Items) and target.unknown:
            target.stored += self.linked(stored)
