"""Where machine code is kept: beside the package, or else in the user's cache folder."""

import sys

import pytest

from tropsolve.native import folders
from tropsolve.native.cache import CachedCode
from tropsolve.native.folders import is_cached

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="names the folders of Linux")


def doubled(number):
    return 2 * number


@pytest.fixture(autouse=True)
def beside(tmp_path, monkeypatch):
    """The folder beside the package, which is yet to be made. The user's home is in the same temporary folder."""
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.setattr(folders, "BESIDE_PACKAGE", tmp_path / "beside")
    return tmp_path / "beside"


def test_the_order_of_the_folders(beside, tmp_path, monkeypatch):
    assert list(folders.folders()) == [beside, tmp_path / "home/.cache/tropsolve"]
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "xdg"))
    assert list(folders.folders()) == [beside, tmp_path / "xdg/tropsolve"]
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "chosen"))
    assert list(folders.folders()) == [tmp_path / "chosen/tropsolve"]
    assert not list(tmp_path.iterdir())


def test_without_a_home_there_is_only_the_folder_beside_the_package(beside, monkeypatch):
    def no_such_user(user):
        raise KeyError(user)

    monkeypatch.delenv("HOME")
    monkeypatch.setattr("pwd.getpwuid", no_such_user)
    assert list(folders.folders()) == [beside]


def test_a_package_that_can_be_written_needs_no_platformdirs(monkeypatch):
    monkeypatch.setitem(sys.modules, "platformdirs", None)
    CachedCode(doubled, ()).save(b"code")
    assert is_cached("doubled") and not is_cached("another")
    assert CachedCode(doubled, ()).load() == b"code"


def test_a_package_that_cannot_be_written_keeps_its_code_in_the_users_folder(beside, tmp_path):
    beside.write_text("a file is in the way")
    CachedCode(doubled, ()).save(b"code")
    assert len(list(tmp_path.glob("home/.cache/tropsolve/doubled-*"))) == 1
    assert is_cached("doubled") and not is_cached("another")
    assert CachedCode(doubled, ()).load() == b"code"
