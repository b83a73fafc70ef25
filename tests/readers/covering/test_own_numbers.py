import json

import pytest
from click.testing import CliRunner

import tropsolve as ts
from tropsolve.cli.listing import minimal


@pytest.mark.parametrize("way", [[], ["--limit", "5"], ["--json"], ["--output"]])
def test_supports_in_the_files_own_numbers(tmp_path, both_paths, way):
    path = tmp_path / "a.dat"
    output = tmp_path / "supports.txt"
    path.write_text("0 1\n1 2\n")
    more = [str(output)] if way == ["--output"] else []
    result = CliRunner().invoke(minimal, [str(path), "--supports", "--own-numbers", *way, *more])
    if way == ["--json"]:
        assert sorted(json.loads(result.stdout)["minimal"]) == [[0, 2], [1]]
    else:
        assert sorted((output.read_text() if more else result.stdout).splitlines()) == ["0 2", "1"]


def test_long_names_are_written_whole(tmp_path, both_paths):
    names = ["a", "Fräsmaschine_Nummer_eins", "two words", "12345678"]
    matrix = ts.array("0 0 eps eps; eps eps 0 0").with_labels(None, names)
    path = tmp_path / "supports.txt"
    ts.solve(matrix, "0 0").save_minimal(path, supports=True, own_numbers=True)
    expected = {f"{first} {second}" for first in names[:2] for second in ('"two words"', "12345678")}
    assert set(path.read_text("utf-8").splitlines()) == expected
