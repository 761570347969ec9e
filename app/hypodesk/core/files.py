"""Reading and writing with the formats that plugins add."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from hypodesk.core.contributions import Reader, Writer, resolve
from hypodesk.core.registry import Registry
from hypodesk.errors import HypodeskError, InputError
from hypodesk.io import Bundle, ReadOptions, read_files
from hypodesk.io.reading import ExtraReader
from hypodesk.model import Event, Project


def plugin_readers(
    readers: Iterable[Reader], blame: Callable[[Reader, BaseException], object]
) -> list[ExtraReader]:
    """The readers as functions. One that crashes is blamed, and the file goes on to the others."""

    def guarded(reader: Reader) -> ExtraReader:
        def read(path: Path, options: ReadOptions) -> Bundle | None:
            try:
                bundle: Bundle | None = resolve(reader.code)(path, options)
            except HypodeskError:
                raise
            except Exception as error:
                blame(reader, error)
                return None
            return bundle

        return read

    return [guarded(reader) for reader in readers]


def read_with_plugins(
    registry: Registry, paths: Iterable[Path], options: ReadOptions
) -> list[Bundle]:
    return read_files(paths, options, plugin_readers(registry.all(Reader), registry.blame))


def has_records(project: Project, events: Sequence[Event], cls: type) -> bool:
    """Whether there is a record of a class, among those of the events or of no event."""
    return any(project.all(cls, id) for id in ("", *(event.id for event in events)))


def choose_writer(writers: Sequence[Writer], project: Project, path: Path) -> Writer:
    """The first writer of the path's suffix that has something to write."""
    fitting = [writer for writer in writers if path.suffix.lower() in writer.suffixes]
    if not fitting:
        suffixes = ", ".join(sorted({suffix for writer in writers for suffix in writer.suffixes}))
        raise InputError(path, f"its suffix names no format; use one of {suffixes}")
    events = project.events()
    return next((w for w in fitting if has_records(project, events, w.writes[0])), fitting[0])


def export(writer: Writer, project: Project, events: Sequence[Event], path: Path) -> None:
    if not has_records(project, events, writer.writes[0]):
        kind = writer.writes[0].__name__.lower()
        raise InputError(path, f"is not written: there is no {kind} to put in it")
    resolve(writer.code)(project, events, path)
