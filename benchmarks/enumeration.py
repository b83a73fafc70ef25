"""Listing and counting minimal solutions."""

from __future__ import annotations

import json
import subprocess
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import tropsolve as ts
from benchmarks import families
from benchmarks.harness import (
    Absent,
    Row,
    Setup,
    Timing,
    against_best,
    agree,
    best_of,
    in_own_process,
    in_turns,
    peer_module,
)


def _written(path: Path, edges: families.Edges) -> Path:
    path.write_text("".join(" ".join(str(vertex + 1) for vertex in edge) + "\n" for edge in edges))
    return path


def instances(setup: Setup) -> Iterator[tuple[str, Path, int | None]]:
    """Each as a file that all programs read, with its count if the folder's index has it."""
    folder, seed = setup.instances, setup.seed
    index = json.loads((folder / "index.json").read_text()) if folder and (folder / "index.json").exists() else []
    known = {entry["file"]: entry["minimal_transversals"] for entry in index}
    copy = setup.scratch / "instance.hg"
    for path in sorted(folder.glob("*.dat")) if folder else []:
        copy.write_bytes(path.read_bytes())
        yield path.stem, copy, known.get(path.name)
    fresh = {
        "fresh n38 m150 p0.3": families.bernoulli(38, 150, 0.3, seed),
        "fresh n60 m30 p0.25": families.bernoulli(60, 30, 0.25, seed),
        "fresh n100 m100 p0.65": families.bernoulli(100, 100, 0.65, seed),
        "fresh n28 m4000 p0.5": families.bernoulli(28, 4000, 0.5, seed),
        "fresh n40 m100 4-uniform": families.uniform(40, 100, 4, seed),
        "fresh n70 m250 graph": families.uniform(70, 250, 2, seed),
    }
    for name, edges in fresh.items():
        yield name, _written(copy, edges), None


def _program(command: list[Any], patience: float) -> Timing:
    timings = []
    for _ in range(2):
        started = time.perf_counter()
        try:
            output = subprocess.run(command, capture_output=True, text=True, timeout=patience, check=False).stdout
        except subprocess.TimeoutExpired:
            return Timing(patience, finished=False)
        timings.append(Timing(time.perf_counter() - started, int(output.split()[0])))
        if timings[0].seconds > 3:
            break
    return min(timings)


def _programs(setup: Setup, path: Path, output: list[Path]) -> dict[str, Timing]:
    commands = {"SHD": setup.shd and [setup.shd, "D"], "RUNC-M": setup.runcm and [setup.runcm]}
    return {name: _program([*command, path, *output], setup.patience) for name, command in commands.items() if command}


def _solved(path: Path) -> ts.SolutionSet:
    return ts.solve(*ts.read_system(path))


def _count(path: Path, workers: int) -> int:
    return _solved(path).count_minimal(workers=workers)


def _list(path: Path, workers: int) -> int:
    return sum(map(len, _solved(path).minimal_supports(workers=workers)))


def _save(path: Path, output: Path) -> int:
    return _solved(path).save_minimal(output, supports=True, workers=1)


def hitting_sets(setup: Setup) -> Iterator[Row]:
    """Our times include reading the file, as theirs do."""
    output = setup.scratch / "solutions.txt"
    for name, path, known in instances(setup):
        counted = best_of(partial(_count, path, 1))
        listed, saved = best_of(partial(_list, path, 1)), best_of(partial(_save, path, output))
        counting, writing = _programs(setup, path, []), _programs(setup, path, [output])
        agree(name, known or counted.result, counted, listed, saved, *counting.values(), *writing.values())
        if counting:
            yield against_best("count", name, counted, counting, 3)
            yield against_best("list blocks", name, listed, writing, 2)
            yield against_best("list to a file", name, saved, writing, 2)
    if not setup.shd or not setup.runcm:
        raise Absent(
            "SHD or RUNC-M is absent; give --shd and --runcm. Our own counts agree with each other and the index"
        )


def threads(setup: Setup) -> Iterator[Row]:
    cases = {
        "n45 m150 p0.3": families.bernoulli(45, 150, 0.3, setup.seed),
        "n66 m1500 p0.7": families.bernoulli(66, 1500, 0.7, setup.seed),
        "n52 m170 3-uniform": families.uniform(52, 170, 3, setup.seed),
    }
    for name, edges in cases.items():
        path = _written(setup.scratch / "instance.hg", edges)
        for job, work in (("count", _count), ("list", _list)):
            one, two = in_turns([partial(work, path, workers) for workers in (1, 2)], 6)
            agree(name, one.result, two)
            yield Row("two threads", f"{job}, {name}", two.seconds, "one thread", one.seconds, 1.7)


def _graphillion_count(edges: families.Edges) -> int:
    sets = peer_module("graphillion").setset
    sets.set_universe(range(1, max(map(max, edges)) + 2))
    return int(sets([{vertex + 1 for vertex in edge} for edge in edges]).hitting().minimal().len())


def structured(setup: Setup) -> Iterator[Row]:
    peer_module("graphillion")
    cases = {
        "matching 200": (families.matching(100), 2**100),
        "cycle 300": (families.cycle(300), families.perrin(300)),
        "grid 6×7": (families.grid(6, 7), None),
        "grid 8×8": (families.grid(8, 8), None),
        "clones 20×10": (families.clones(families.bernoulli(20, 30, 0.25, setup.seed), 10), None),
        "SDFP 37": (families.self_dual_fano(5), 7**5 + 36),
    }
    for name, (ordered, known) in cases.items():
        edges = families.shuffled(ordered, setup.seed)
        ours = best_of(lambda edges=edges: families.hitting_system(edges).count_minimal(workers=1))
        theirs = in_own_process(_graphillion_count, (edges,), setup.patience)
        agree(name, known or ours.result, ours, theirs)
        yield against_best("structured count", name, ours, {"graphillion": theirs}, 1)


def hitman(setup: Setup) -> Iterator[Row]:
    edges = families.bernoulli(30, 40, 0.25, setup.seed)

    def enumerate_all() -> int:
        with peer_module("pysat.examples.hitman").Hitman(bootstrap_with=edges, htype="lbx") as peer:
            return sum(1 for _ in peer.enumerate())

    theirs = best_of(enumerate_all, 1)
    ours = best_of(lambda: sum(map(len, families.hitting_system(edges).minimal_supports(workers=1))), 9)
    agree("Hitman", theirs.result, ours)
    yield Row("list beside Hitman", f"{ours.result:,} solutions", ours.seconds, "Hitman", theirs.seconds, 100)


def _xcover(cover: families.ExactCover) -> int:
    return sum(1 for _ in peer_module("xcover").covers(cover.options, secondary=cover.secondary or None))


def _miniexact(cover: families.ExactCover) -> int:
    solver = peer_module("miniexact").miniexacts_x()
    primary = dict.fromkeys(item for option in cover.options for item in option if item not in cover.secondary)
    number = {item: solver.primary(item) for item in primary} | {
        item: solver.secondary(item) for item in cover.secondary
    }
    for option in cover.options:
        solver.add([number[item] for item in option])
    return sum(1 for _ in iter(solver.solve, 20))


def exact_covers(setup: Setup) -> Iterator[Row]:
    _xcover(families.queens(4))
    cases = {"12 queens": (families.queens(12), 14_200), "Langford 12": (families.langford(12), 216_288)}
    for name, (cover, known) in (cases | {"6×10 pentominoes": (families.pentominoes(6, 10), 9_356)}).items():
        ours = best_of(lambda cover=cover: sum(map(len, cover.system().minimal_supports(workers=1))))
        peers = {"xcover": best_of(partial(_xcover, cover), 1), "miniexact": best_of(partial(_miniexact, cover), 1)}
        agree(name, known, ours, *peers.values())
        yield against_best("supertropical listing", name, ours, peers, 2)


def two_stage(setup: Setup) -> Iterator[Row]:
    """Every unknown also has a signed or tangible row, or its layer alone would satisfy the balanced and ghost ones."""
    rng = np.random.default_rng(setup.seed)
    for semiring, size, other in (("symmetrized", 18, 2), ("supertropical", 21, 1)):
        loose = rng.choice([0, 1, other], (10, size), p=[0.4, 0.3, 0.3] if other == 2 else [0.55, 0.2, 0.25])
        strict = (
            np.ones((1, size), int) if semiring == "symmetrized" else np.kron(np.eye(size // 3, dtype=int), [1, 1, 1])
        )
        layers = np.vstack([loose, strict])
        b = ts.from_parts(np.zeros(len(layers), int), [3] * len(loose) + [1] * len(strict), semiring)
        s = ts.solve(ts.from_parts(0 * layers, layers, semiring), b, workers=1)
        ours, theirs = (
            best_of(lambda s=s, method=method: list(s.minimal(method=method))) for method in ("direct", "two-stage")
        )
        agree(semiring, set(ours.result), theirs._replace(result=set(theirs.result)))
        yield Row(
            "many balanced or ghost rows",
            f"{semiring}, {len(ours.result):,} solutions",
            ours.seconds,
            "two-stage",
            theirs.seconds,
            10,
        )
