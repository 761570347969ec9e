"""The log file, where tracebacks go instead of the screen."""

import contextlib
import logging
import logging.handlers
from collections.abc import Callable
from pathlib import Path

from hypodesk.errors import describe
from hypodesk.folders import data_folder


def log_path() -> Path:
    return data_folder() / "hypodesk.log"


class _Teller(logging.Handler):
    def __init__(self, tell: Callable[[str], object]) -> None:
        super().__init__(logging.ERROR)
        self._tell = tell

    def emit(self, record: logging.LogRecord) -> None:
        error = record.exc_info[1] if record.exc_info else None
        cause = f" ({describe(error)})" if error else ""
        self._tell(f"{record.getMessage()}{cause}. The details are in {log_path()}")


def start_log(tell: Callable[[str], object]) -> Callable[[], None]:
    """Write the log, and `tell` a line for each error, from any thread. Call the result to stop."""
    logger, handlers = logging.getLogger("hypodesk"), list[logging.Handler]([_Teller(tell)])
    with contextlib.suppress(OSError):
        log_path().parent.mkdir(parents=True, exist_ok=True)
        file = logging.handlers.RotatingFileHandler(
            log_path(), maxBytes=2**20, backupCount=1, encoding="utf-8", delay=True
        )
        file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        handlers.append(file)
    logger.setLevel(logging.INFO)
    for handler in handlers:
        logger.addHandler(handler)

    def stop() -> None:
        for handler in handlers:
            logger.removeHandler(handler)
            handler.close()

    return stop
