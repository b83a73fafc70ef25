"""An experiment's journal, which survives interruptions: a file of its rules, and a file with a line for each trial."""

from __future__ import annotations

import json
import math
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, TypeAlias

from tropsolve import api as ts
from tropsolve.runtime.locks import locked, require_undisturbed
from tropsolve.runtime.storage import open_record, save_record
from tropsolve.stickel.parameters import LATER_FIELDS, SHARES, Parameters
from tropsolve.stickel.transcript import name_of

VERSION = 1
OUTCOMES = ("recovered", "wrong", "failed", "timeout")
STATISTICS = ("tight_entries", "search_steps", "conflicts")

# What is kept of one trial: its outcome, its time and its statistics.
TrialRecord: TypeAlias = dict[str, Any]


class TrialKey(NamedTuple):
    """What a trial is filed under: the `setting_text` of its parameters, and its seed."""

    setting: str
    seed: int


def setting_text(parameters: Parameters) -> str:
    """JSON that is the same for all spellings of one setting, such as 0 and 0.0, or a semiring and its name."""
    fields = dict(vars(parameters))
    fields["semiring"] = ts.get_semiring(parameters.semiring).stored_form
    for share in SHARES:
        if fields[share] is not None:
            fields[share] = float(fields[share])
    fields["variant"] = name_of(parameters.variant)
    for name, default in LATER_FIELDS.items():
        if fields[name] == default:
            del fields[name]
    return json.dumps(fields, sort_keys=True, default=int)


@contextmanager
def open_journal(folder: Path, rules: dict[str, Any]) -> Iterator[Journal]:
    """The journal in a folder, which is begun if there is none. No other run can open it meanwhile."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "trials.jsonl"
    with locked(path) as file:
        all_checked = _agree_on_rules(folder / "experiment.json", rules, has_trials=path.stat().st_size > 0)
        yield Journal(file, path, rules, all_checked)


class Journal:
    """The open file of an experiment's trials, with a line of JSON for each.

    A line's `check` is a checksum of it and of the rules, which shows an edit. The first release wrote no checks.

    Attributes:
        records: All the trials so far, those of earlier runs included.
    """

    def __init__(self, file: BinaryIO, path: Path, rules: dict[str, Any], all_checked: bool) -> None:
        self._all_checked = all_checked
        self._file = file
        self._path = path
        seconds = None if rules["timeout"] is None else float(rules["timeout"])
        self._rules = [rules["method"], seconds]
        self.records: dict[TrialKey, TrialRecord] = {}
        self._size = self._resume()

    def add(self, key: TrialKey, record: TrialRecord) -> None:
        """Keep a finished trial, and write it out at once."""
        self.records[key] = record
        line = {"setting": json.loads(key.setting), "seed": key.seed, **record}
        text = json.dumps(line | {"check": self._check(line)})
        self._size += self._file.write(text.encode() + b"\n")
        require_undisturbed(self._file, self._path, self._size)

    def _resume(self) -> int:
        """Read the finished trials, and cut off the half line that a killed run may have left. Returns the size."""
        end = 0
        for number, line in enumerate(self._file, 1):
            if not line.endswith(b"\n"):
                break
            end += len(line)
            try:
                self._take(json.loads(line))
            except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
                raise ts.InputError(
                    f"{self._path}: line {number} is damaged, edited or from another experiment; "
                    "delete it, and its trial will run again"
                ) from None
        self._file.truncate(end)
        return self._file.seek(end)

    def _take(self, record: TrialRecord) -> None:
        """Keep a record that was read from the file. Raises `ValueError` if its check or its figures are wrong."""
        check = record.pop("check", None)
        is_excused = check is None and not self._all_checked
        if not (is_excused or check == self._check(record)) or not _is_sound(record):
            raise ValueError
        setting = json.dumps(record["setting"], sort_keys=True)
        self.records[TrialKey(setting, record["seed"])] = record

    def _check(self, line: dict[str, Any]) -> str:
        return f"{zlib.crc32(json.dumps([self._rules, line], sort_keys=True).encode()):08x}"


def _is_sound(record: TrialRecord) -> bool:
    """Whether the record has a known outcome, a whole seed, and figures that are finite and not negative."""
    figures = [
        record["seconds"],
        record["ghost_share"],
        *(record.get(name, 0) for name in (*STATISTICS, "guessable", "certain")),
    ]
    are_amounts = all(type(figure) in (int, float) and 0 <= figure < math.inf for figure in figures)
    return are_amounts and record["outcome"] in OUTCOMES and type(record["seed"]) is int


def _agree_on_rules(path: Path, rules: dict[str, Any], has_trials: bool) -> bool:
    """Store the rules of a new journal, or check those of an old one. Returns whether each line must have a check.

    Trials under different rules must not be counted together.
    """
    if not has_trials:
        save_record(path, "experiment", VERSION, rules | {"all_checked": True})
    elif not path.exists():
        raise ts.InputError(
            f"{path} is missing, so it is unknown how the trials beside it were run; "
            "restore it, or choose another folder"
        )
    with open_record(path, "experiment", VERSION) as stored:
        for rule, value in rules.items():
            if stored[rule] != value:
                raise ts.InputError(
                    f"this experiment has the {rule} {stored[rule]}, not {value}; choose another folder"
                )
        return bool(stored.get("all_checked"))
