import signal

import pytest

from tests import draws
from tropsolve.native import kernel


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="draw the full number of random cases in every test")


def pytest_configure(config):
    draws.is_thorough = config.getoption("thorough")
    # A shell's background jobs ignore Ctrl-C, and so would the programs that the tests interrupt.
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
