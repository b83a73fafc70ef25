"""Put the page together in a folder: its own files, this package, and the pinned ones that it runs on."""

from __future__ import annotations

import json
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
MODULES = HERE / "node_modules"
RUNTIME = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")
WHEEL_TAGS = ("--platform", "pyemscripten_2026_0_wasm32", "--python-version", "3.14")


def build(target: Path) -> None:
    shutil.rmtree(target, ignore_errors=True)
    shutil.copytree(HERE / "page", target)
    _add_examples(target)
    _add_front_end_packages(target)
    _add_python_packages(target / "python")
    archives = sorted((target / "python").iterdir())
    fetched = [*archives, *(target / "pyodide" / name for name in RUNTIME if not name.endswith(".mjs"))]
    manifest = {"archives": [path.name for path in archives], "bytes": sum(path.stat().st_size for path in fetched)}
    (target / "manifest.json").write_text(json.dumps(manifest))


def _add_examples(target: Path) -> None:
    examples = json.loads((HERE / "examples.json").read_text("utf-8"))
    for example in examples:
        if "file" in example:
            example["text"] = (ROOT / "examples" / example["file"]).read_text("utf-8")
    (target / "examples.json").write_text(json.dumps(examples))


def _add_front_end_packages(target: Path) -> None:
    npm = shutil.which("npm")
    if npm is None:
        sys.exit("building the page needs npm, which comes with Node.js")
    subprocess.run([npm, "ci", "--silent", "--ignore-scripts", "--no-audit"], cwd=HERE, check=True)
    _copy([MODULES / "pyodide" / name for name in RUNTIME], target / "pyodide")
    katex = MODULES / "katex"
    _copy([katex / "dist/katex.mjs", katex / "dist/katex.min.css", katex / "LICENSE"], target / "katex")
    _copy(list(katex.glob("dist/fonts/*.woff2")), target / "katex/fonts")


def _add_python_packages(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as wheels:
        download = ["download", "-q", "--disable-pip-version-check", "--no-deps", "--only-binary", ":all:", *WHEEL_TAGS]
        subprocess.run([sys.executable, "-m", "pip", *download, "-r", HERE / "wheels.txt", "-d", wheels], check=True)
        _copy(list(Path(wheels).iterdir()), folder)
    with zipfile.ZipFile(folder / "tropsolve.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted((ROOT / "src/tropsolve").rglob("*.py")):
            archive.write(path, path.relative_to(ROOT / "src"))


def _copy(files: list[Path], folder: Path) -> None:
    folder.mkdir(parents=True)
    for file in files:
        shutil.copy(file, folder)


if __name__ == "__main__":
    build(Path(sys.argv[1]))
