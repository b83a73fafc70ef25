import pytest


@pytest.fixture(params=["never", "always"], ids=["interpreted", "compiled"])
def both_paths(request, monkeypatch):
    monkeypatch.setenv("TROPSOLVE_JIT", request.param)
