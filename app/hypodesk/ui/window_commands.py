"""The commands of the window itself."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QDialog

from hypodesk import lazy
from hypodesk.core import Command, Example, Lesson, MapLayer, MapTool, Session, Writer
from hypodesk.core.log import log_path
from hypodesk.ui import file_dialogs
from hypodesk.ui.dialogs.about import AboutDialog
from hypodesk.ui.dialogs.keys import KeysDialog
from hypodesk.ui.dialogs.palette import Palette
from hypodesk.ui.dialogs.plugins import PluginsDialog
from hypodesk.ui.theme import THEMES, current_theme, is_presenting

if TYPE_CHECKING:
    from hypodesk.ui.window import Window


def _command(
    id: str,
    title: str,
    menu: str,
    group: int,
    do: Callable[[], object],
    *keys: str,
    **options: Any,
) -> Command:
    return Command(id, title, lambda _: do(), menu=menu, group=group, keys=keys, **options)


def window_commands(window: "Window") -> list[Command]:
    return [*_file(window), *_edit(window.session), *_view(window), *_tools(window)]


def _file(window: "Window") -> Iterator[Command]:
    session, documents = window.session, window.documents
    yield _command("file.new", "New project", "File", 10, documents.new, "Ctrl+N")
    for id, title, ask, keys in (
        ("file.open", "Open files or a project…", file_dialogs.open_files, ["Ctrl+O"]),
        ("file.open_folder", "Open a folder…", file_dialogs.open_folder, []),
    ):
        yield _command(id, title, "File", 10, partial(ask, window, documents), *keys)
    for example in session.registry.all(Example):
        show = partial(window.open_example, example)
        yield _command(f"example.{example.id}", example.title, "File/Examples", 10, show)
    for lesson in session.registry.all(Lesson):
        begin = partial(documents.open_lesson, lesson)
        yield _command(f"lesson.{lesson.id}", lesson.title, "Lessons", 10, begin)
    save_as = partial(file_dialogs.save_as, window, documents)

    def save() -> None:
        if documents.is_named and documents.path:
            documents.save_as(documents.path)
            session.notify(documents.save_error or "Every edit is saved as it is made.")
        else:
            save_as()

    yield _command("file.save", "Save", "File", 20, save, "Ctrl+S")
    yield _command("file.save_as", "Save as…", "File", 20, save_as, "Ctrl+Shift+S")
    for id, title, ask in (
        ("file.pack", "Pack project with its waveforms…", file_dialogs.pack),
        ("file.relink", "Re-link moved files…", file_dialogs.relink),
    ):
        yield _command(id, title, "File", 20, partial(ask, window, documents))
    for id, dock in window.docks.docks.items():
        if not id.startswith("form."):
            title, picture = (
                f"{dock.contribution.title} as a picture…",
                partial(_picture, window, id),
            )
            yield _command(
                f"picture.{id}",
                title,
                "File/Picture of a panel",
                20,
                picture,
                enabled=lambda _, dock=dock: dock.isVisible(),
            )
    for writer in session.registry.all(Writer):
        export = partial(file_dialogs.export_with, window, session, writer)
        yield _command(f"export.{writer.id}", f"{writer.title}…", "File/Export", 20, export)
    yield _command("file.quit", "Quit", "File", 90, window.close, "Ctrl+Q")


def _picture(window: "Window", panel_id: str) -> None:
    window.reveal(panel_id)
    if panel := window.docks.panel(panel_id):
        file_dialogs.export_picture(window, window.session, panel)


def _edit(session: Session) -> Iterator[Command]:
    def step(back: bool) -> None:
        project = session.project
        label = project.undo_label if back else project.redo_label
        (project.undo if back else project.redo)()
        session.notify(f"{'Undone' if back else 'Redone'}: {label}")

    yield _command(
        "edit.undo", "Undo", "Edit", 10, partial(step, True), "Ctrl+Z",
        icon="mdi6.undo", enabled=lambda s: s.project.undo_label,
    )  # fmt: skip
    yield _command(
        "edit.redo", "Redo", "Edit", 10, partial(step, False), "Ctrl+Shift+Z", "Ctrl+Y",
        icon="mdi6.redo", enabled=lambda s: s.project.redo_label,
    )  # fmt: skip


def _belongs(session: Session, contribution: MapLayer | MapTool) -> bool:
    return contribution.belongs_in(session.workspace)


def _view(window: "Window") -> Iterator[Command]:
    docks = window.docks
    for number, workspace in enumerate(window.workspaces, start=1):
        yield Command(
            f"workspace.{workspace.id}",
            f"{workspace.title} workspace",
            lambda _, chosen: window.enter(chosen),
            menu="View",
            group=10,
            keys=(f"Ctrl+{number}",) * (number < 10),
            arguments=(workspace,),
            checked=lambda _, chosen: docks.workspace is chosen,
        )
    for id, dock in docks.docks.items():
        is_form = id.startswith("form.")
        title = dock.contribution.title + " settings" * is_form
        menu = "Tools" if is_form else "View/Panels"
        yield _command(
            f"panel.{id}", title, menu, 60 if is_form else 20, partial(window.reveal, id)
        )
    for layer in window.session.registry.all(MapLayer):
        yield Command(
            f"layer.{layer.id}",
            layer.title,
            Session.toggle_layer,
            menu="Map/Layers",
            arguments=(layer,),
            checked=Session.shows,
            enabled=_belongs,
        )
    for tool in window.session.registry.all(MapTool):
        yield Command(
            f"tool.{tool.id}",
            tool.title,
            lambda session, own: session.choose_tool("" if session.map_tool == own.id else own.id),
            menu="Map/Tools",
            arguments=(tool,),
            checked=lambda session, own: session.map_tool == own.id,
            enabled=_belongs,
        )
    yield _command("view.reset", "Reset this workspace's layout", "View", 20, docks.reset)
    yield _command("view.start", "Start page", "View", 20, window.show_start_page)
    for theme in THEMES:
        yield Command(
            f"theme.{theme}",
            f"{theme.capitalize()} theme",
            lambda _, name: window.set_theme(name),
            menu="View",
            group=30,
            arguments=(theme,),
            checked=lambda _, name: current_theme() == name,
        )
    yield _command(
        "view.presentation", "Presentation mode", "View", 30,
        lambda: window.set_presenting(not is_presenting()), "F11",
        icon="mdi6.presentation", checked=lambda _: is_presenting(),
    )  # fmt: skip


def _tools(window: "Window") -> Iterator[Command]:
    session = window.session

    def dialog(make: Callable[[], QDialog]) -> Callable[[], None]:
        return lambda: make().show()

    def help_here() -> None:
        lazy.load("hypodesk.ui.manual.context").show_help(window, window.docks, session)

    def page(name: str) -> None:
        lazy.load("hypodesk.ui.manual.context").show_page(window, session, name)

    palette = dialog(lambda: Palette(window, window.commands))
    plugins = dialog(lambda: PluginsDialog(window, session.registry))
    keys = dialog(lambda: KeysDialog(window, window.commands, session))
    log = partial(QDesktopServices.openUrl, QUrl.fromLocalFile(log_path().parent))
    about = dialog(lambda: AboutDialog(window, partial(page, "CREDITS.md")))
    yield _command("tools.palette", "Command palette…", "Tools", 80, palette, "Ctrl+Shift+P")
    yield _command("tools.plugins", "Plugins…", "Tools", 80, plugins, icon="mdi6.puzzle-outline")
    yield _command(
        "help.panel", "Help on this panel", "Help", 10, help_here, "?",
        icon="mdi6.help-circle-outline",
    )  # fmt: skip
    manual = partial(page, "README.md")
    yield _command("help.manual", "Manual", "Help", 10, manual, icon="mdi6.book-open-outline")
    yield _command("help.keys", "Keys…", "Help", 10, keys, "Ctrl+/", icon="mdi6.keyboard-outline")
    yield _command("help.log", "Open the log's folder", "Help", 10, log)
    yield _command("help.about", "About Hypodesk", "Help", 20, about)
