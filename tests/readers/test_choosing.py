"""Choosing among a file's arrays, apart from any one reader."""

import pytest

import tropsolve as ts
from tropsolve.arrays.entries import from_rows
from tropsolve.io.documents import Block, Options, Wanted
from tropsolve.readers.choosing import Contents, Found, Stated, choose, systems_by_name
from tropsolve.readers.places import TextPlace

SYSTEM, MATRIX, STAR, RIGHT = Wanted.SYSTEM, Wanted.MATRIX, Wanted.FIXED_POINT, Wanted.RIGHT_SIDE


def arrays(names):
    """One a line, whose entries are its line number. Those named in lower case are vectors."""
    found = []
    for line, name in enumerate(names.split(), 1):
        shape = (2,) if name.islower() else (2, 2)
        block = Block(from_rows([[line, line]] * len(shape), shape=shape))
        found.append(Found(name, TextPlace(line), shape, lambda block=block: block))
    return found


def chosen(contents, wanted, pick=None):
    if isinstance(contents, str):
        found = arrays(contents)
        contents = Contents(found, systems_by_name(found))
    document = choose(contents, Options(pick=pick, wanted=wanted))
    return [int(block.entries.moduli.flat[0]) for block in document.blocks], " ".join(document.notes)


@pytest.mark.parametrize(
    ("names", "wanted", "pick", "lines", "note"),
    [
        ("A b", SYSTEM, None, [1, 2], ""),
        ("A b", MATRIX, None, [1], ""),
        ("A a b", SYSTEM, None, [1, 3], "A on line 1 and b on line 3 were taken"),
        ("A b C", MATRIX, None, [1], "A on line 1 was taken"),
        ("due M", SYSTEM, None, [2, 1], "M on line 2 was taken for A, and due on line 1 for b"),
        ("M due", STAR, None, [1, 2], "due on line 2 for b"),
        ("M due", MATRIX, None, [1], "M on line 1 was taken"),
        ("P A Q", MATRIX, None, [2], "A on line 2 was taken"),
        ("x b", RIGHT, None, [2], "b on line 2 was taken"),
        ("A b b", SYSTEM, 2, [1, 3], ""),
        ("A b A b", SYSTEM, "2", [3, 4], ""),
        ("P Q R", MATRIX, 3, [3], ""),
        ("P Q R", MATRIX, "Q", [2], ""),
        ("P u Q v", SYSTEM, "Q, u", [3, 2], ""),
        ("A b A b", SYSTEM, "A@1,b@4", [1, 4], ""),
        ("A b", SYSTEM, "A", [1, 2], "b on line 2 was taken for b"),
        ("A s_{a,b}", SYSTEM, "A,s_{a,b}", [1, 2], ""),
    ],
)
def test_what_is_taken_and_what_is_said(names, wanted, pick, lines, note):
    taken, said = chosen(names, wanted, pick)
    assert taken == lines and note in said and bool(said) == bool(note)


@pytest.mark.parametrize(
    ("names", "wanted", "pick", "message"),
    [
        ("P Q", MATRIX, None, "(?s)2 arrays.*P: 2×2, line 1.*Q: 2×2, line 2"),
        ("P Q", STAR, None, "2 arrays"),
        ("M u v", SYSTEM, None, "3 arrays"),
        ("A b b", SYSTEM, None, "2 systems"),
        ("A b A b", MATRIX, "A", "(?s)2 arrays named A.*A@1.*A@3"),
        ("P Q", MATRIX, "p", "no array named p"),
        ("M u v", SYSTEM, "M", "u on line 2 may be meant"),
        ("P Q R", SYSTEM, "P,Q,R", "one name, or two"),
    ],
)
def test_what_is_unclear_is_refused_with_the_choices(names, wanted, pick, message):
    with pytest.raises(ts.InputError, match=message):
        chosen(names, wanted, pick)


def test_a_lone_matrix_gives_no_b_while_something_else_may_be_b():
    contents = Contents(arrays("A"), may_be_b=["b on line 2"])
    assert chosen(contents, MATRIX) == ([1], "")
    with pytest.raises(ts.InputError, match="b on line 2 may be meant"):
        chosen(contents, SYSTEM)


@pytest.mark.parametrize("pick", [None, 1, "M,v"])
def test_what_the_input_states_holds_however_the_system_is_picked(pick):
    found = arrays("M v")
    at_most = Contents(found, [Stated(*found, "line 3", relations="<=")])
    assert choose(at_most, Options(pick=pick)).relations == "<="
    fixed_point = Contents(found, [Stated(*found, "line 3", fixed_point=True)])
    assert chosen(fixed_point, STAR, pick) == ([1, 2], "")
    with pytest.raises(ts.InputError, match="matrix star"):
        chosen(fixed_point, SYSTEM, pick)
