"""Commands as Qt actions, with their menus and keys."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from hypodesk.core import Command, Session, Workspace
from hypodesk.core.contributions import Code, resolve
from hypodesk.ui.docks import DockArea
from hypodesk.ui.theme import icon

_FIRST_MENUS, _LAST_MENUS = ("File", "Edit", "View", "Event", "Traces", "Map"), ("Tools", "Help")


class Commands:
    def __init__(self, window: QMainWindow, docks: DockArea, session: Session) -> None:
        self._window, self._docks, self._session = window, docks, session
        self.commands: dict[str, Command] = {}
        self.actions: dict[str, QAction] = {}
        self._menus: dict[str, QMenu] = {}

    def rebuild(self, commands: Sequence[Command]) -> None:
        for action in self.actions.values():
            action.setShortcuts([])
            action.deleteLater()
        self._window.menuBar().clear()
        for menu in self._menus.values():
            menu.deleteLater()
        usable = (c for c in commands if not c.panel or c.panel in self._docks.docks)
        self.commands = {command.id: command for command in usable}
        self.actions, self._menus = {}, {}
        groups: dict[str, int] = {}
        workspaces = sorted(self._session.registry.all(Workspace), key=lambda w: w.order)
        order = [*_FIRST_MENUS, *(workspace.title for workspace in workspaces), "", *_LAST_MENUS]
        for command in sorted(self.commands.values(), key=lambda command: _place(command, order)):
            parent = command.menu.rpartition("/")[0]
            holder = command.menu if command.menu in self._menus or not parent else parent
            if groups.setdefault(holder, command.group) != command.group:
                self._menu(holder).addSeparator()
            groups[holder] = command.group
            self._menu(command.menu).addAction(self._action(command))
        self.bind_keys()

    def keys(self, id: str) -> list[str]:
        own = self._session.settings.get("keys", dict[str, list[str]]()).get(id)
        return [str(key) for key in own] if isinstance(own, list) else list(self.commands[id].keys)

    def rebind(self, id: str, keys: Sequence[str]) -> list[Command]:
        """Give a command new keys. The result is the commands that had to give one up."""
        wanted = {_canonical(key) for key in keys}
        changes, losers = {id: list(keys)}, []
        for other in self.commands.values():
            clashing = {k for k in wanted if other.id != id and self._meet(id, other.id, k)}
            kept = [key for key in self.keys(other.id) if _canonical(key) not in clashing]
            if kept != self.keys(other.id):
                changes[other.id] = kept
                losers.append(other)
        settings = self._session.settings
        settings.set("keys", settings.get("keys", dict[str, list[str]]()) | changes)
        self.bind_keys()
        return losers

    def bind_keys(self) -> None:
        """A panel's keys work in that panel; but a function key has nothing to clash with."""
        bound: dict[str, list[str]] = {}
        for id, command in self.commands.items():
            # Qt fires neither of two actions that share a key, so the first keeps it.
            keys = [_canonical(key) for key in self.keys(id)]
            keys = [k for k in keys if not any(self._meet(id, o, k) for o in bound.get(k, []))]
            for key in keys:
                bound.setdefault(key, []).append(id)
            local = command.panel and not any(map(_is_function_key, keys))
            context = Qt.ShortcutContext
            action = self.actions[id]
            action.setShortcuts([QKeySequence(key) for key in keys])
            action.setShortcutContext(
                context.WidgetWithChildrenShortcut if local else context.WindowShortcut
            )

    def run(self, id: str) -> None:
        if not (command := self.commands.get(id)) or not self.is_enabled(id):
            return
        session = self._session
        with session.guard(command):
            target = self._docks.panel(command.panel) if command.panel else session
            if command.panel and (panel := self._docks.panel(command.panel)):
                panel.catch_up()
            if target is not None:
                session.call(command, target, *command.arguments)

    def is_enabled(self, id: str) -> bool:
        command = self.commands[id]
        if command.panel and not self._docks.docks[command.panel].isVisible():
            return False
        return command.enabled is None or bool(self._ask(command, command.enabled))

    def _ask(self, command: Command, question: Code) -> Any:
        dock = self._docks.docks.get(command.panel)
        target = dock.panel if dock else self._session
        if target is not None:
            with self._session.guard(command):
                return resolve(question)(target, *command.arguments)
        return None

    def _meet(self, one: str, other: str, key: str) -> bool:
        panels = self.commands[one].panel, self.commands[other].panel
        return panels[0] == panels[1] or not all(panels) or _is_function_key(key)

    def _action(self, command: Command) -> QAction:
        action = self.actions[command.id] = QAction(_mnemonic_free(command.title), self._window)
        action.setCheckable(command.checked is not None)
        action.setData(command.id)
        action.triggered.connect(lambda: self.run(command.id))
        (self._docks.docks[command.panel] if command.panel else self._window).addAction(action)
        return action

    def _underlined(self, title: str) -> str:
        """With the first letter that no other menu of the bar has, for Alt and a key."""
        titles = (menu.title() for path, menu in self._menus.items() if "/" not in path)
        taken = {other.partition("&")[2][:1].lower() for other in titles}
        free = (
            n for n, letter in enumerate(title.lower()) if letter.isalpha() and letter not in taken
        )
        place = next(free, None)
        return title if place is None else f"{title[:place]}&{title[place:]}"

    def _menu(self, path: str) -> QMenu:
        if path not in self._menus:
            parent, _, title = path.rpartition("/")
            menu = self._menus[path] = QMenu(
                title if parent else self._underlined(title), self._window
            )
            (self._menu(parent) if parent else self._window.menuBar()).addMenu(menu)
            menu.aboutToShow.connect(partial(self._dress, menu))
            menu.aboutToHide.connect(partial(self._undress, menu))
        return self._menus[path]

    def _dress(self, menu: QMenu) -> None:
        """States are worked out only when they are seen; a key asks for itself in `run`."""
        project = self._session.project
        named = {"edit.undo": project.undo_label, "edit.redo": project.redo_label}
        for action in menu.actions():
            if command := self.commands.get(action.data()):
                action.setEnabled(self.is_enabled(command.id))
                if command.checked:
                    action.setChecked(bool(self._ask(command, command.checked)))
                elif command.icon:
                    with self._session.guard(command):
                        action.setIcon(icon(command.icon))
                if command.id in named:
                    action.setText(_mnemonic_free(f"{command.title} {named[command.id]}"))

    @staticmethod
    def _undress(menu: QMenu) -> None:
        for action in menu.actions():
            action.setEnabled(True)


def _place(command: Command, order: list[str]) -> tuple[int, str, int]:
    top = command.menu.partition("/")[0]
    return order.index(top if top in order else ""), top, command.group


def _canonical(key: str) -> str:
    return QKeySequence(key).toString()


def _is_function_key(key: str) -> bool:
    return bool(re.search(r"F\d+$", key))


def _mnemonic_free(text: str) -> str:
    return text.replace("&", "&&")
