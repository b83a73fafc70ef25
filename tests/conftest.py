import signal
from collections import Counter

import pytest

from tropsolve.native import kernel

SWEEP_STRIDE = 3


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="run every case of the tests that are marked as sweeps")


def pytest_collection_modifyitems(config, items):
    """Of each slow sweep, a third of the cases. The offset shifts, so that no parameter is always left out."""
    if config.getoption("thorough"):
        return
    seen, kept, left_out = Counter(), [], []
    for item in items:
        test = item.nodeid.partition("[")[0]
        group, place = divmod(seen[test], SWEEP_STRIDE)
        seen[test] += 1
        is_left_out = item.get_closest_marker("sweep") and place != group % SWEEP_STRIDE
        (left_out if is_left_out else kept).append(item)
    config.hook.pytest_deselected(items=left_out)
    items[:] = kept


def pytest_configure():
    """A shell's background jobs ignore Ctrl-C, and so would the programs that the tests interrupt."""
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(params=["never", "always"], ids=["interpreted", "compiled"])
def both_paths(request, monkeypatch):
    monkeypatch.setenv("TROPSOLVE_JIT", request.param)


@pytest.fixture(autouse=True)
def every_kernel_compiles():
    """The product would go on interpreted, and hide a kernel that is broken."""
    yield
    if kernel._failures:
        raise kernel._failures.pop()
