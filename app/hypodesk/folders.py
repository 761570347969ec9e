"""Where Hypodesk keeps the user's things. HYPODESK_HOME puts them all under one folder."""

import os
from pathlib import Path

import platformdirs


def _folder(name: str, usual: Path) -> Path:
    home = os.environ.get("HYPODESK_HOME")
    return Path(home) / name if home else usual


def config_folder() -> Path:
    """Settings."""
    return _folder("config", platformdirs.user_config_path("hypodesk", appauthor=False))


def data_folder() -> Path:
    """Untitled projects, the examples' waveforms, locks and the log."""
    return _folder("data", platformdirs.user_data_path("hypodesk", appauthor=False))


def cache_folder() -> Path:
    """Whatever can be computed again."""
    return _folder("cache", platformdirs.user_cache_path("hypodesk", appauthor=False))


def plugin_folder() -> Path:
    """The user's one-file plugins."""
    return config_folder() / "plugins"
