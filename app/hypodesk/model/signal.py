"""Change events without Qt."""

import logging
from collections.abc import Callable
from typing import Generic, ParamSpec

P = ParamSpec("P")


class Signal(Generic[P]):
    """Calls its listeners in the order they came. One that fails is logged; the rest are called."""

    def __init__(self) -> None:
        self._listeners: dict[object, Callable[P, object]] = {}

    def connect(self, listener: Callable[P, object]) -> Callable[[], None]:
        """Start listening. Call the result to stop."""
        token = object()
        self._listeners[token] = listener

        def disconnect() -> None:
            self._listeners.pop(token, None)

        return disconnect

    def emit(self, *args: P.args, **kwargs: P.kwargs) -> None:
        for token, listener in list(self._listeners.items()):
            if token in self._listeners:
                try:
                    listener(*args, **kwargs)
                except Exception:
                    logging.getLogger("hypodesk").exception(
                        "A view could not be brought up to date"
                    )

    def __len__(self) -> int:
        return len(self._listeners)
