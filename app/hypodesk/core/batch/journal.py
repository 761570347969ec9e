"""The results of an unfinished run: a line for each, its item's place and then its JSON."""

import contextlib
import time
from collections.abc import Iterator
from io import FileIO
from typing import Generic

from hypodesk.core.batch.work import Batch, R
from hypodesk.errors import describe
from hypodesk.folders import cache_folder
from hypodesk.model.codec import decode

_KEPT_S = 30 * 86400


class Journal(Generic[R]):
    """Its name is the digest of the batch, so no run with other inputs ever opens it."""

    def __init__(self, batch: Batch[R]) -> None:
        self.path = cache_folder() / "batch" / f"{batch.digest()}.jsonl"
        self.problem = ""
        self._batch = batch
        self._file: FileIO | None = None

    def read(self) -> Iterator[tuple[int, R]]:
        """A line that was cut short or damaged is passed over, and its item is done again."""
        with contextlib.suppress(OSError), self.path.open("rb") as file:
            for line in file:
                with contextlib.suppress(ValueError, TypeError, AttributeError):
                    place, _, text = line.decode().strip()[1:-1].partition(",")
                    if 0 <= int(place) < len(self._batch.items):
                        yield int(place), decode(self._batch.result, text)

    def add(self, place: int, text: str) -> None:
        """A journal that cannot be written costs the run nothing but the chance to resume."""
        if self.problem:
            return
        try:
            self._file = self._file or self._open()
            self._file.write(f"[{place},{text}]\n".encode())
        except OSError as error:
            self.problem = f"{self.path.parent}: {describe(error)}, so this run cannot be resumed"

    def close(self) -> None:
        if self._file:
            with contextlib.suppress(OSError):
                self._file.close()

    def remove(self) -> None:
        with contextlib.suppress(OSError):
            self.path.unlink()

    def _open(self) -> FileIO:
        self.path.parent.mkdir(parents=True, exist_ok=True)
        for other in self.path.parent.glob("*.jsonl"):
            with contextlib.suppress(OSError):
                if other != self.path and other.stat().st_mtime < time.time() - _KEPT_S:
                    other.unlink()
        file = FileIO(self.path, "a")
        if file.tell():  # the last run may have ended within a line
            file.write(b"\n")
        return file
