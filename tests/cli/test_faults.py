"""Second runs, kills, closed streams and faults of our own: nothing is lost, and the status is true."""

import errno
import os
import subprocess
import sys
import time

import pytest
from click.testing import CliRunner

import tropsolve as ts
from tests.support import matching, system_text
from tropsolve.cli.app import app
from tropsolve.cli.output import ReaderLeftError, output_error

COMMAND = [sys.executable, "-m", "tropsolve"]
on_posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "small.txt").write_text("0 0 | 1\n")


def run(words):
    return CliRunner().invoke(app, words.split(), catch_exceptions=False)


@pytest.mark.parametrize(
    ("words", "written"),
    [
        ("minimal endless.txt --supports --output out.txt", "out.txt"),
        ("stickel experiment --size 2 --trials 1000000 --no-chart --workers 1 --output runs", "runs/trials.jsonl"),
    ],
)
def test_a_second_run_is_refused_until_the_first_is_killed(tmp_path, words, written):
    (tmp_path / "endless.txt").write_text(system_text(matching(100)))
    path = tmp_path / written
    with subprocess.Popen([*COMMAND, *words.split()], env=os.environ | {"TROPSOLVE_JIT": "never"}) as first:
        try:
            while first.poll() is None and not (path.exists() and path.stat().st_size):
                time.sleep(0.005)
            second = run(words)
            assert second.exit_code == 2 and "another run is writing" in second.stderr and first.poll() is None
        finally:
            first.kill()
    assert b"\0" not in path.read_bytes()
    short = words.replace("1000000", "1").replace("endless.txt", "small.txt --restart")
    assert run(short).exit_code == 0


@pytest.mark.parametrize(
    "words",
    [
        "minimal small.txt --semiring own.json --output own.json",
        "convert small.txt own.json --semiring own.json",
        "convert small.txt ./small.txt",
        "minimal small.txt --output link.txt",
        "solve a.csv --b b.csv --output b.csv",
        "minimal out.checkpoint --format text --output out",
        "stickel exchange --size 2 --semiring own.json --output own.json",
        "stickel exchange --size 2 --semiring own.json --secrets own.json",
    ],
)
def test_no_output_replaces_an_input(tmp_path, words):
    ts.get_semiring("N3").save("own.json")
    os.link("small.txt", "link.txt")
    for name, text in {"a.csv": "0,0\n", "b.csv": "1\n", "out.checkpoint": "0 | 1\n"}.items():
        (tmp_path / name).write_text(text)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    result = run(words)
    assert result.exit_code == 2 and "overwrite the input" in result.stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@on_posix
@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("minimal - --output small.txt < small.txt", 2, "overwrite the input"),
        ("solve small.txt >&-", 2, "it is closed"),
        ("--help >&-", 2, "it is closed"),
        ("solve missing.txt 2>&-", 2, ""),
        ("solve --bad 2</dev/null", 2, ""),
        ("solve - <&-", 2, "standard input"),
        (f"minimal small.txt --limit {10**30}", 0, ""),
        (f"solve small.txt --limit {10**30} --timeout {10**400} --workers {10**30}", 0, ""),
    ],
)
def test_the_status_in_a_shell(line, status, message):
    done = subprocess.run(f'"{sys.executable}" -m tropsolve {line}', shell=True, capture_output=True, text=True)
    assert done.returncode == status and message in done.stderr and "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("words", "status"), [("verify small.txt 5,5", 1), ("verify small.txt 1,1", 0), ("minimal late.txt --count", 1)]
)
def test_the_verdict_stands_when_the_reader_has_left(tmp_path, words, status):
    (tmp_path / "late.txt").write_text("0 | 1\n0 | 2\n")
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    done = subprocess.run([*COMMAND, *words.split()], stdout=writing_end, stderr=subprocess.PIPE)
    os.close(writing_end)
    assert done.returncode == status and b"rror" not in done.stderr


def test_windows_reports_a_closed_pipe_as_an_invalid_argument(tmp_path):
    with (tmp_path / "stream").open("w") as stream:
        assert isinstance(output_error(OSError(errno.EINVAL, "Invalid argument"), stream), ReaderLeftError)


@pytest.mark.parametrize("options", ["", "--timeout 60"])
@pytest.mark.parametrize("fault", [ZeroDivisionError, OSError, RecursionError])
def test_a_fault_of_our_own_has_a_status_of_its_own(monkeypatch, options, fault):
    def fail(*_):
        raise fault

    monkeypatch.setattr("tropsolve.reports.ceilings.answer.main_answer", fail)
    result = run(f"solve small.txt {options}")
    assert result.exit_code == 4 and "a fault in tropsolve" in result.stderr and fault.__name__ in result.stderr


@on_posix
@pytest.mark.parametrize("words", ["convert small.txt /dev/stdout --to text", "minimal small.txt --output /dev/stdout"])
def test_a_log_that_our_output_goes_to_is_kept(tmp_path, words):
    (tmp_path / "log").write_text("keep\n")
    subprocess.run(f'{{ "{sys.executable}" -m tropsolve {words}; echo foot; }} >> log', shell=True, check=True)
    first, *ours, last = (tmp_path / "log").read_text().splitlines()
    assert (first, len(ours), last) == ("keep", 2, "foot")


def test_a_failed_exchange_keeps_the_earlier_secrets(tmp_path):
    (tmp_path / "secrets.json").write_text("earlier")
    assert run("stickel exchange --size 2 --output nowhere/public.json --secrets secrets.json").exit_code == 2
    assert (tmp_path / "secrets.json").read_text() == "earlier"
