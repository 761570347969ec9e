"""A project and the files that it links to, as one zip file."""

import contextlib
import json
import shutil
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path, PurePosixPath

from hypodesk.errors import InputError
from hypodesk.folders import data_folder
from hypodesk.io.archives import require_room
from hypodesk.io.atomic import replacing
from hypodesk.io.relinking import linked_files, missing_files, relink
from hypodesk.io.store import SqliteStore, create_project_file
from hypodesk.model import Project, Waveform
from hypodesk.model.records import content_id
from hypodesk.model.storage import MemoryStore

PACK_SUFFIX = ".hypopack"
_PROJECT, _LINKS = "project.hypodesk", "links.json"


def is_pack(path: Path) -> bool:
    with contextlib.suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        return {_PROJECT, _LINKS} <= set(archive.namelist())
    return False


def _companions(path: Path, format: str) -> list[Path]:
    """The files, relative to its folder, that hold the samples which a header file describes."""
    if format == "Q":
        return [Path(path.stem + ".QBN")]
    if format not in ("CSS", "NNSA_KB_CORE"):
        return []
    shift = format != "CSS"
    rows = path.read_text(errors="replace").splitlines()
    named = {
        Path(row[148 + shift : 212 + shift].strip(), row[213 + shift : 245 + shift].strip())
        for row in rows
        if row.strip()
    }
    if outside := [name for name in named if name.is_absolute() or ".." in name.parts]:
        raise InputError(path, f"cannot be packed: it names {outside[0]}, outside its own folder")
    return [name if (path.parent / name).exists() else Path(f"{name}.gz") for name in named]


def write_pack(
    project: Project, path: Path, progress: Callable[[float], None] = lambda _: None
) -> None:
    if missing := missing_files(project):
        raise InputError(
            missing[0], "is missing, so the project cannot be packed: re-link it first"
        )
    formats = {waveform.path: waveform.format for waveform in project.all(Waveform)}
    files = sorted(map(Path, linked_files(project)))
    folders = {folder: place for place, folder in enumerate(dict.fromkeys(f.parent for f in files))}
    links = {str(file): f"files/{folders[file.parent]}/{file.name}" for file in files}
    members = {link: Path(file) for file, link in links.items()}
    for file in files:
        for name in _companions(file, formats.get(str(file), "")):
            members[f"files/{folders[file.parent]}/{name.as_posix()}"] = file.parent / name
    portable = copy_of(project)
    portable.apply(relink(portable, links))  # the pack tells nobody where the files were
    with (
        replacing(path) as draft,
        zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
        tempfile.TemporaryDirectory() as folder,
    ):
        create_project_file(Path(folder) / _PROJECT, portable.rows())
        archive.write(Path(folder) / _PROJECT, _PROJECT)
        archive.writestr(_LINKS, json.dumps(sorted(links.values())))
        for place, (member, file) in enumerate(members.items()):
            progress(place / len(members))
            archive.write(file, member)


def copy_of(project: Project) -> Project:
    """A copy in memory, which a job may read while the original is edited."""
    store = MemoryStore()
    store.write(dict(project.rows()))
    return Project(store)


def read_pack(path: Path) -> Project:
    """The project, in memory. Its files are unpacked into the user's data folder, once."""
    with zipfile.ZipFile(path) as archive:
        items = [item for item in archive.infolist() if not item.is_dir()]
        require_room(path, sum(item.file_size for item in items), len(items))
        home = (
            data_folder() / "packs" / content_id([(i.filename, i.CRC, i.file_size) for i in items])
        )
        if not home.exists():
            home.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=home.parent) as folder:
                archive.extractall(Path(folder) / "new", items)  # it drops ".." and drive letters
                shutil.move(Path(folder) / "new", home)
    with contextlib.closing(Project(SqliteStore(home / _PROJECT, read_only=True))) as packed:
        project = copy_of(packed)
    inside = (link for link in linked_files(project) if ".." not in PurePosixPath(link).parts)
    project.apply(relink(project, {link: str(home / link) for link in inside}))
    project.forget_history()
    return project
