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

MOST_UNPACKED_BYTES = 16 * 2**30
MOST_MEMBERS = 200_000
_ALWAYS_ALLOWED_BYTES, _MOST_EXPANSION = 2**28, 200


def require_room(path: Path, unpacked_bytes: int, members: int = 1) -> None:
    """Seismic data packs to a tenth at best, so an archive that swells far more is refused."""
    swollen = unpacked_bytes > max(_ALWAYS_ALLOWED_BYTES, _MOST_EXPANSION * path.stat().st_size)
    if swollen or unpacked_bytes > MOST_UNPACKED_BYTES or members > MOST_MEMBERS:
        limits = f"{_MOST_EXPANSION} times its size, 16 GiB or {MOST_MEMBERS:,} files"
        raise InputError(path, f"unpacks to more than {limits}; if it is sound, unpack it yourself")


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
        members, size = list[Path](), 0
        for name, source in _members(path, head):
            # Only the last part of a name is used, so nothing can be written outside the folder.
            target = Path(folder) / (Path(name).name.lstrip(".") or "file")
            if target.exists():
                target = target.with_name(f"{len(members)}-{target.name}")
            with source, target.open("wb") as copy:
                while block := source.read(2**20):
                    require_room(path, size := size + copy.write(block))
            members.append(target)
            require_room(path, size, len(members))
        yield members


def _members(path: Path, head: bytes) -> Iterator[tuple[str, IO[bytes] | gzip.GzipFile]]:
    if head.startswith(b"PK"):
        with zipfile.ZipFile(path) as archive:
            if "[Content_Types].xml" in archive.namelist():
                raise InputError(path, "is an office document, but no Excel workbook")
            require_room(path, sum(item.file_size for item in archive.infolist()))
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
