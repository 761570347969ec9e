"""Late imports of the libraries that take seconds to load."""

import importlib
import threading
from typing import Any

_LOCK = threading.RLock()


def load(module: str) -> Any:
    """Import a module, one thread at a time.

    ObsPy and SciPy have circular imports; two jobs that start them at once can each be handed a
    half-initialised module.
    """
    with _LOCK:
        return importlib.import_module(module)
