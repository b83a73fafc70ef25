import threading

import pytest

import tropsolve as ts
from benchmarks.limited_calls import CALLS, Inputs
from tests.product.surface import surface

PER_ATTACK = "stickel.run_experiment"  # its limit is for each attack, which is one of the other calls


def test_the_table_has_every_public_call_with_a_timeout():
    with_timeout = {line.partition("(")[0] for line in surface() if "timeout=" in line}
    assert with_timeout == {f"tropsolve.{name}" for name in (PER_ATTACK, *(name for name, _ in CALLS))}


class Stalling(ts.TimeLimit):
    """It ends when the work first looks at it, and then holds the work up, as a long step without slices would."""

    def __init__(self):
        super().__init__()
        self.caller = threading.current_thread()
        self.released = threading.Event()
        self.held_up = self.was_waited_for = False

    def check(self):
        if threading.current_thread() is not self.caller:
            self.cancel()
            self.held_up = True
            self.was_waited_for = not self.released.wait(20)
        super().check()


@pytest.mark.parametrize("key", CALLS, ids=", ".join)
def test_a_call_returns_while_its_work_is_held_up(key, tmp_path):
    call, limit = CALLS[key](Inputs(0, tmp_path)), Stalling()
    try:
        with pytest.raises(ts.OutOfTimeError):
            call(timeout=limit)
        assert limit.held_up and not limit.was_waited_for
    finally:
        limit.released.set()
