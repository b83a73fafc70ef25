import random
import shutil
import subprocess

import pytest

import tropsolve as ts
from tests.readers.scripts.matlab_scripts import script

DRIVER = r"""
for number = 0:%d
  clear -x number;
  try
    source(sprintf("case%%d.m", number));
    printf("%%s\n", mat2str(double(A), 17));
  catch
    printf("error\n");
  end
end
"""


def disagreements(folder, seed, count):
    """The scripts that Octave runs and that are read otherwise, and how many were compared."""
    rng = random.Random(seed)
    paths = [folder / f"case{number}.m" for number in range(count)]
    for path in paths:
        path.write_text(script(rng))
    command = ["octave", "--no-gui", "--quiet", "--norc", "--eval", DRIVER % (count - 1)]
    printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout.splitlines()
    different = []
    compared = 0
    for path, answer in zip(paths, printed, strict=True):
        if answer == "error" or "NaN" in answer or "Inf" in answer.replace("-Inf", ""):
            continue
        compared += 1
        expected = ts.array(answer.strip("[]") + ";").tokens()
        try:
            found = ts.read_array(path, pick="A").tokens()
        except ts.InputError as error:
            found = str(error)
        if found != expected:
            different.append((path.read_text(), found, expected))
    return different, compared


@pytest.mark.skipif(not shutil.which("octave"), reason="Octave is not installed")
def test_generated_scripts_mean_what_they_mean_to_octave(tmp_path):
    different, compared = disagreements(tmp_path, 1, 200)
    assert different == []
    assert compared > 150
