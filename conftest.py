"""Keeps the doctests, too, out of the user's own folders."""

import pytest


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """A home folder for each test. The travel-time tables are made once and shared."""
    folder = tmp_path_factory.mktemp("home")
    cache = tmp_path_factory.getbasetemp() / "cache"
    cache.mkdir(exist_ok=True)
    (folder / "cache").symlink_to(cache)
    monkeypatch.setenv("HYPODESK_HOME", str(folder))
    return folder
