"""Writing a file so that a failure leaves the old one whole."""

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from hypodesk.errors import InputError, describe
from hypodesk.model import new_id


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a path to write to, which takes the place of `path` if all goes well."""
    draft = path.with_name(f".{path.name[:100]}.{new_id()}.part")
    try:
        draft.touch()
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        raise InputError(path, f"cannot be written: {describe(error)}") from error
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()
