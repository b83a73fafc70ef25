import contextlib
import json
import random
from itertools import combinations

import pytest

import tropsolve as ts


@pytest.fixture
def load(tmp_path):
    def load(name, text, **options):
        path = tmp_path / name
        path.write_text(text, "utf-8")
        return ts.load_system(path, **options)

    return load


pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")


def rows_of(system):
    """The unknowns in each row, counted from 1."""
    assert set(system.b.tokens()) <= {"0"}
    return [[j for j, token in enumerate(row, 1) if token == "0"] for row in system.A.tokens()]


def words(numbers):
    return " ".join(map(str, numbers))


def spellings(edges, size, rng):
    """One hypergraph as (file name, text, options) in each format."""
    lines = "".join(words(rng.sample(edge, len(edge))) + rng.choice(["\n", " \n", "\n\n", "\r\n"]) for edge in edges)
    columns = [[i for i, edge in enumerate(edges, 1) if j in edge] for j in range(1, size + 1)]
    sizes = f"{len(edges)} {size}\n"
    scp = sizes + "1 " * size + "\n" + "".join(f"{len(edge)}\n{words(edge)}\n" for edge in edges)
    rail = sizes + "".join(f"1 {len(column)} {words(column)}\n" for column in columns)
    return [
        ("a.dat", sizes + lines, {"header": True}),
        ("a.hgr", sizes + lines, {}),
        ("a.hgr", f"c p hs 1 1\np hs {size} {len(edges)}\nc more\n{lines}", {}),
        ("a.txt", f"c 1\np hs {size} {len(edges)}\n{lines}", {}),
        ("a.txt", scp, {"format": "or-library", "pick": "scp"}),
        ("a.txt", rail, {"format": "or-library", "pick": "rail"}),
        ("a.json", json.dumps({"vertices": list(range(1, size + 1)), "hyperedges": edges}), {}),
    ]


def random_edges(rng, size):
    return [sorted(rng.sample(range(1, size + 1), rng.randint(1, size))) for _ in range(rng.randint(1, 6))]


@pytest.mark.parametrize("seed", range(20))
def test_every_format_gives_the_same_system(load, seed):
    rng = random.Random(seed)
    size = rng.randint(1, 7)
    edges = random_edges(rng, size)
    for name, text, options in spellings(edges, size, rng):
        system = load(name, text, **options)
        assert rows_of(system) == edges
        assert system.A.shape[1] == size

        # A file that says which of its sizes is which cannot lose its end unnoticed.
        if name != "a.dat":
            with pytest.raises(ts.InputError):
                load(name, text.rstrip().rpartition("\n")[0], **options)
        place = rng.randrange(len(text))
        with contextlib.suppress(ts.InputError):
            load(name, text[:place] + rng.choice("0 9\n-x[|") + text[place + 1 :], **options)


@pytest.mark.parametrize("size_line", ["5 3", "3 5", "7 3", "3", "5", "3 5 7"])
def test_a_size_line_is_not_taken_for_an_edge(load, size_line):
    text = f"{size_line}\n1 2\n2 3 4\n4 5\n"
    with pytest.raises(ts.InputError, match=r"line 1.*--header"):
        load("a.dat", text)
    assert rows_of(load("a.dat", text, header=True)) == [[1, 2], [2, 3, 4], [4, 5]]
    assert len(load("a.dat", text, header=False).A) == 4


def test_a_table_is_not_silently_a_hypergraph(load):
    with pytest.raises(ts.InputError, match=r"line 2.*--format text"):
        load("a.dat", "1 2 5\n3 3 7\n")
    assert "--format text" in load("a.dat", "2 1 5\n3 4 7\n").notes[0]
    assert load("a.dat", "1 2 5\n3 3 7\n", format="hypergraph").notes == ()
    assert load("a.dat", "1 2 3\n2 3 4\n").notes == ()


@pytest.mark.parametrize(("name", "text"), [("a.dat", "0 1\n1 2\n"), ("a.json", '{"sets": [[0, 1], [1, 2]]}')])
def test_counting_from_zero_is_noted(load, name, text):
    assert "--own-numbers" in load(name, text).notes[0]
    own = load(name, text, own_numbers=True)
    assert (own.notes, own.labels.unknowns) == ((), ("0", "1", "2"))


def test_dominating_sets_hit_closed_neighbourhoods(load):
    assert rows_of(load("a.gr", "p ds 4 2\n1 2\n2 3\n")) == [[1, 2], [1, 2, 3], [2, 3], [4]]


def test_costs_are_noted(load):
    system = load("a.txt", "2 3\n4 5 6\n2 1 2\n1 3\n", format="or-library")
    assert rows_of(system) == [[1, 2], [3]]
    assert 'describe --weights "4 5 6"' in system.notes[0]


@pytest.mark.parametrize("seed", range(15))
def test_dlx_solutions_are_the_exact_covers(load, seed):
    rng = random.Random(seed)
    choices = [rng.sample("pqrxy", rng.randint(1, 3)) for _ in range(8)]
    text = "| a comment\np q r | x y\n" + "\n| another\n".join(map(words, choices))
    useful = [j for j, choice in enumerate(choices) if set(choice) & set("pqr")]
    expected = []
    for chosen in (chosen for size in (1, 2, 3) for chosen in combinations(useful, size)):
        items = [item for j in chosen for item in choices[j]]
        if len(items) == len(set(items)) and set(items) >= set("pqr"):
            expected.append(list(chosen))
    system = load("a.dlx", text)
    found = [[j for j in range(8) if x.tokens()[j] != "eps"] for x in ts.solve(system).minimal()]
    assert sorted(found) == sorted(expected)
    assert "slack" in system.notes[-1]


def test_names_become_labels(load):
    system = load("a.json", '{"sets": {"A": ["v10", "v2"], "a": ["v2"]}}')
    assert (rows_of(system), system.labels) == ([[1, 2], [1]], (("A", "a"), ("v2", "v10")))
    assert "'n/a'" in load("a.json", '{"sets": [[1, "n/a"]]}').notes[0]


def test_a_universe_leaves_two_problems(load):
    text = '{"universe": [1, 2, 3], "sets": [[1, 2], [2, 3]]}'
    with pytest.raises(ts.InputError, match="set-cover"):
        load("a.json", text)
    assert rows_of(load("a.json", text, pick="hitting-set")) == [[1, 2], [2, 3]]
    assert rows_of(load("a.json", text, pick="set-cover")) == [[1], [1, 2], [2]]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.hgr", "p hs 3 2\n1 2\n", "announces 2 edges, and there are 1"),
        ("a.hgr", "c\np hs 3 1\n1 4\n", "line 3: there is no vertex 4"),
        ("a.hgr", "p hs 99999999999 1\n1\n", "over the limit"),
        ("a.hgr", "1 2 1\n5 1 2\n", "weights"),
        ("a.gr", "p tw 2 1\n1 2\n", "p hs N M"),
        ("a.gr", "p ds 3 1\n1 2 3\n", "line 2.*two vertices"),
        ("a.dlx", "p | x\np x:red\n", "line 2.*colour"),
        ("a.dlx", "1:2|p q\np q\n", "line 1.*multiplicity"),
        ("a.dlx", "p q\np r\n", "line 2: 'r' is not among"),
        ("a.dlx", "p q\np p\n", "line 2.*twice"),
        ("a.json", '{"sets": [[1], [2.5]]}', "set 2: '2.5' cannot be a member"),
        ("a.json", '{"sets": [[1], ["1"]]}', "both the number 1"),
    ],
)
def test_refusals(load, name, text, message):
    with pytest.raises(ts.InputError, match=message):
        load(name, text)
