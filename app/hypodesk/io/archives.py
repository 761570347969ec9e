"""Compressed files and archives, known by their first bytes."""

import bz2
import contextlib
import gzip
import tarfile
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from hypodesk.errors import InputError

MOST_UNPACKED_BYTES = 8 * 2**30


@contextlib.contextmanager
def unpacked(path: Path) -> Iterator[list[Path]]:
    """The plain files in an archive, in a temporary folder; for any other file, just itself."""
    with path.open("rb") as file:
        head = file.read(300)
    is_tar = head[257:262] == b"ustar"
    if not (is_tar or head.startswith((b"\x1f\x8b", b"BZh", b"PK\x03\x04"))):
        yield [path]
        return
    with tempfile.TemporaryDirectory(prefix="hypodesk-") as folder:
        members, room = list[Path](), MOST_UNPACKED_BYTES
        for name, source in _members(path, head):
            # Only the last part of a name is used, so nothing can be written outside the folder.
            target = Path(folder) / (Path(name).name.lstrip(".") or "file")
            if target.exists():
                target = target.with_name(f"{len(members)}-{target.name}")
            with source, target.open("wb") as copy:
                while block := source.read(2**20):
                    room -= copy.write(block)
                    if room < 0:
                        raise InputError(path, "unpacks to more than 8 GiB; unpack it yourself")
            members.append(target)
        yield members


def _members(path: Path, head: bytes) -> Iterator[tuple[str, IO[bytes] | gzip.GzipFile]]:
    if head.startswith(b"PK"):
        with zipfile.ZipFile(path) as archive:
            if "[Content_Types].xml" in archive.namelist():
                raise InputError(path, "is an office document; save the table as CSV")
            for item in archive.infolist():
                if not item.is_dir() and not item.filename.startswith("__MACOSX"):
                    yield item.filename, archive.open(item)
    elif head[257:262] == b"ustar" or _holds_tar(path, head):
        with tarfile.open(path) as tar:
            for member in tar:
                if member.isfile() and (source := tar.extractfile(member)):
                    yield member.name, source
    else:
        yield path.stem, _decompressed(path, head)


def _decompressed(path: Path, head: bytes) -> IO[bytes] | gzip.GzipFile:
    return bz2.open(path) if head.startswith(b"BZh") else gzip.open(path)


def _holds_tar(path: Path, head: bytes) -> bool:
    with _decompressed(path, head) as stream:
        return stream.read(300)[257:262] == b"ustar"
