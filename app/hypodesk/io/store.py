"""The project file: SQLite, with one row of JSON for each record. See docs/formats.md."""

import contextlib
import shutil
import sqlite3
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from pathlib import Path

from filelock import FileLock, Timeout

from hypodesk.errors import InputError
from hypodesk.folders import data_folder
from hypodesk.io.atomic import replacing
from hypodesk.model import Project
from hypodesk.model.records import content_id
from hypodesk.model.storage import Key, StoreError

SUFFIX = ".hypodesk"
FORMAT_VERSION = 1
# By the version that each starts from: what turns a project of that format into one of the next.
MIGRATIONS: dict[int, Callable[[sqlite3.Connection], None]] = {}
_APPLICATION_ID = 0x4879706F  # "Hypo"
_SCHEMA = """
CREATE TABLE records (
    event_id TEXT NOT NULL,
    kind TEXT NOT NULL,
    id TEXT NOT NULL,
    body TEXT NOT NULL,
    PRIMARY KEY (event_id, kind, id)
)
"""
_PUT_MANY = "INSERT OR REPLACE INTO records (kind, event_id, id, body) VALUES {}"
_PUT = _PUT_MANY.format("(?, ?, ?, ?)")
_DELETE_MANY = """
DELETE FROM records WHERE rowid IN (
    WITH gone (kind, event_id, id) AS (VALUES {})
    SELECT records.rowid FROM gone CROSS JOIN records USING (event_id, kind, id)
)
"""
_ROWS_AT_ONCE = 200


def is_project(path: Path) -> bool:
    """Whether a file is a database at all; opening it tells whether it is one of ours."""
    try:
        with path.open("rb") as file:
            return file.read(16) == b"SQLite format 3\0"
    except OSError:
        return False


def writer_lock(path: Path) -> FileLock:
    """The lock that an editor of a project holds. The system frees it when the process ends."""
    folder = data_folder() / "locks"
    folder.mkdir(parents=True, exist_ok=True)
    return FileLock(folder / f"{content_id(str(path.resolve()))}.lock", timeout=0)


def _acquire(path: Path) -> FileLock:
    lock = writer_lock(path)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(path, "is open in another window") from None
    return lock


def create_project_file(path: Path, rows: Iterable[tuple[Key, str]] = ()) -> None:
    """Write a whole project. Whatever was at the path stays until the new file is complete."""
    lock = _acquire(path)
    try:
        with replacing(path) as draft, contextlib.closing(sqlite3.connect(draft)) as database:
            database.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            database.execute(_SCHEMA)
            with database:
                database.executemany(_PUT, ((*key, text) for key, text in rows))
    except sqlite3.Error as error:
        raise InputError(path, f"cannot be written: {error}") from error
    finally:
        lock.release()


class SqliteStore:
    """Each write is one transaction, on the disk before it returns. Any thread may `read`."""

    def __init__(self, path: Path, read_only: bool = False) -> None:
        self.path, self._turn = path, threading.Lock()
        if not path.is_file():
            raise InputError(path, "no such file")
        with contextlib.ExitStack() as cleanup:
            if not read_only:
                cleanup.callback(_acquire(path).release)
            try:
                # Even a reader opens it for writing, to roll back what a crash left half done.
                self._database = sqlite3.connect(
                    f"{path.resolve().as_uri()}?mode=rw", uri=True, check_same_thread=False
                )
                cleanup.callback(lambda: self._database.close())
                if (version := self._check()) < FORMAT_VERSION:
                    self._migrate(version, read_only)
                self._database.execute(f"PRAGMA query_only = {int(read_only)}")
            except sqlite3.Error as error:
                raise InputError(path, f"is not a project, or is damaged: {error}") from error
            self._cleanup = cleanup.pop_all()

    def _migrate(self, version: int, read_only: bool) -> None:
        """All steps or none. An editor first keeps a copy of the file; a reader works in memory."""
        if version not in MIGRATIONS:
            raise InputError(self.path, f"claims format {version}, which never existed")
        if read_only:
            file, self._database = self._database, sqlite3.connect(":memory:")
            with contextlib.closing(file):
                file.backup(self._database)
        else:
            with replacing(self.path.with_suffix(f".format{version}{SUFFIX}")) as draft:
                shutil.copyfile(self.path, draft)
        with self._database as database:
            database.execute("BEGIN")
            for step in range(version, FORMAT_VERSION):
                MIGRATIONS[step](database)
            database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")

    def _check(self) -> int:
        execute = self._database.execute
        execute("PRAGMA trusted_schema = OFF")
        execute("PRAGMA synchronous = FULL")
        if execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            raise InputError(self.path, "is not a Hypodesk project")
        version = execute("PRAGMA user_version").fetchone()[0]
        if version > FORMAT_VERSION:
            raise InputError(
                self.path,
                f"was saved by a later Hypodesk, in format {version}; this one reads up to "
                f"format {FORMAT_VERSION}",
            )
        execute("SELECT kind, event_id, id, body FROM records LIMIT 1").fetchall()
        if execute("SELECT 1 FROM sqlite_master WHERE type IN ('view', 'trigger')").fetchall():
            raise InputError(self.path, "holds views or triggers, which no project does")
        return int(version)

    @contextlib.contextmanager
    def _reporting(self, action: str) -> Iterator[None]:
        try:
            yield
        except sqlite3.Error as error:
            raise StoreError(f"{self.path}: cannot be {action}: {error}") from error

    def read(self, kind: str, event_id: str) -> dict[str, str]:
        query = "SELECT id, body FROM records WHERE event_id = ? AND kind = ?"
        with self._reporting("read"), self._turn:
            return dict(self._database.execute(query, (event_id, kind)))

    def kinds(self, event_id: str) -> set[str]:
        query = "SELECT DISTINCT kind FROM records WHERE event_id = ?"
        with self._reporting("read"):
            return {kind for (kind,) in self._database.execute(query, (event_id,))}

    def rows(self) -> Iterator[tuple[Key, str]]:
        with self._reporting("read"):
            for *key, text in self._database.execute(
                "SELECT kind, event_id, id, body FROM records"
            ):
                yield Key(*key), text

    def write(self, texts: Mapping[Key, str | None]) -> None:
        """Many rows go in one statement: each lets a busy job take the interpreter for a turn."""
        gone = [key for key, text in texts.items() if text is None]
        put = [(*key, text) for key, text in texts.items() if text]
        with self._reporting("saved"), self._turn, self._database as database:
            for statement, rows in ((_DELETE_MANY, gone), (_PUT_MANY, put)):
                for at in range(0, len(rows), _ROWS_AT_ONCE):
                    some = rows[at : at + _ROWS_AT_ONCE]
                    marks = ", ".join([f"({', '.join('?' * len(some[0]))})"] * len(some))
                    database.execute(statement.format(marks), list(chain.from_iterable(some)))

    def close(self) -> None:
        with self._turn:
            self._cleanup.close()


def open_project(path: Path | str, create: bool = False) -> Project:
    """Open a project file for editing. With `create`, a missing one is made."""
    path = Path(path)
    if create and not path.exists():
        create_project_file(path)
    return Project(SqliteStore(path))
