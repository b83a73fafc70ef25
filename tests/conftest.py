import os
import signal
import zlib

import pytest
from filelock import FileLock

from tests import draws
from tropsolve.native import kernel


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="draw the full number of random cases in every test")
    parser.addoption("--only-random", action="store_true", help="run only the files whose tests --thorough changes")


def pytest_configure(config):
    draws.is_thorough = config.getoption("thorough")
    # A shell's background jobs ignore Ctrl-C, and so would the programs that the tests interrupt.
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection_modifyitems(config, items):
    if config.getoption("only_random"):
        others = [item for item in items if not draws.is_used_by(item.path)]
        config.hook.pytest_deselected(items=others)
        items[:] = [item for item in items if draws.is_used_by(item.path)]


@pytest.fixture(scope="session", autouse=True)
def each_kernel_is_compiled_once(tmp_path_factory):
    """A worker that needs a kernel which another is compiling waits for it, and then finds it in the cache."""
    locks = tmp_path_factory.getbasetemp().parent  # the workers of one run share this folder
    load_or_compile = kernel._load_or_compile

    def in_turn(function, variant, arguments):
        name = f"{function.__name__}-{zlib.crc32(repr(variant).encode())}.lock"
        with FileLock(locks / name):
            return load_or_compile(function, variant, arguments)

    with pytest.MonkeyPatch.context() as patch:
        if "PYTEST_XDIST_WORKER" in os.environ:
            patch.setattr(kernel, "_load_or_compile", in_turn)
        yield


@pytest.fixture(params=["never", "always"], ids=["interpreted", "compiled"])
def both_paths(request, monkeypatch):
    monkeypatch.setenv("TROPSOLVE_JIT", request.param)


@pytest.fixture(autouse=True)
def every_kernel_compiles():
    """The product would go on interpreted, and hide a kernel that is broken."""
    yield
    if kernel._failures:
        raise kernel._failures.pop()
