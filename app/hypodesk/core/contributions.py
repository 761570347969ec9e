"""What a plugin can contribute, declared as data.

Wherever code is asked for, give the object itself or its address as "module:name". An address is
imported when first used, which keeps the start fast and keeps Qt off the command line.
"""

import pkgutil
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

Code = str | Callable[..., Any]


def resolve(code: Code) -> Any:
    return pkgutil.resolve_name(code) if isinstance(code, str) else code


@dataclass(frozen=True)
class Contribution:
    """`parameters` is a dataclass; its instance is then the last argument of the code."""

    id: str
    title: str
    code: Code
    _: KW_ONLY
    parameters: Code | None = None


@dataclass(frozen=True, kw_only=True)
class Panel(Contribution):
    """A dock. `code(session)` makes a `hypodesk.ui.PanelWidget`.

    In a workspace that has no place for it, it opens at the right, or if `wide` along the bottom.
    A `banner` lies across the top, and stays open from one workspace to the next.
    """

    wide: bool = False
    banner: bool = False


@dataclass(frozen=True, kw_only=True)
class Command(Contribution):
    """An entry in a menu and in the palette. `code(session, *arguments)` does it.

    With `panel`, the code is given that panel's widget in place of the session, and the keys work
    while the panel has the focus (function keys work everywhere). `menu` is a path such as
    "View/Theme"; entries of one `group` stand together. `enabled` and `checked` are called with
    the same arguments as `code`. A file that is opened or dropped, and whose suffix is among
    `opens`, is not imported: the code is called with its path as a further argument.
    """

    menu: str = "Tools"
    group: int = 50
    keys: tuple[str, ...] = ()
    icon: str = ""
    panel: str = ""
    arguments: tuple[Any, ...] = ()
    enabled: Code | None = None
    checked: Code | None = None
    opens: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class InWorkspaces(Contribution):
    """It shows in the `workspaces` named, or with none in all but those it is `hidden_in`."""

    workspaces: tuple[str, ...] = ()
    hidden_in: tuple[str, ...] = ()

    def belongs_in(self, workspace: str) -> bool:
        return workspace in self.workspaces if self.workspaces else workspace not in self.hidden_in


@dataclass(frozen=True, kw_only=True)
class MapLayer(InWorkspaces):
    """`code(session)` yields shapes. Higher `order` is drawn on top.

    It is asked again after a change to one of the record classes or topics in `watches`; with
    none given, after any change.
    """

    order: int = 50
    visible: bool = True
    watches: tuple[Any, ...] = ()


@dataclass(frozen=True, kw_only=True)
class MapTool(InWorkspaces):
    """A use of the left button on the map. `code(session)` makes a `MapHandler`."""

    icon: str = "mdi6.cursor-default-click-outline"
    hint: str = ""


@dataclass(frozen=True)
class TraceSource(InWorkspaces):
    """`code(session)` yields `DerivedTrace`s that are already computed.

    It is asked again after `Topic.DERIVED`. A `Trace` that it yields again is not prepared again.
    """


@dataclass(frozen=True)
class TraceMarks(InWorkspaces):
    """`code(session, stations)` yields `Mark`s. It is asked often, so it must be quick."""


@dataclass(frozen=True)
class Stack(Contribution):
    """`code(aligned)` makes one series from an array of (elements, samples), in a job."""


@dataclass(frozen=True)
class Locator(Contribution):
    """`code(picks, stations, tables, parameters, start=...)` returns an `Origin`.

    It runs off the window's thread and raises `LocationError` with the reason when it has no
    answer. `start` is the last origin while a pick is being dragged, and otherwise None.
    """


@dataclass(frozen=True)
class Picker(Contribution):
    """`code(recordings, known_picks, tables, parameters, progress=...)` returns `Pick`s, in a job.

    They are shown as suggestions, and only where the station has no pick of that kind of wave.
    """


@dataclass(frozen=True)
class Reader(Contribution):
    """`code(path, options)` returns a `Bundle`, or None if the content is not of its format."""


@dataclass(frozen=True, kw_only=True)
class Writer(Contribution):
    """`code(project, events, path)` writes a file. `writes` are the record classes it keeps."""

    suffixes: tuple[str, ...]
    writes: tuple[type, ...]


@dataclass(frozen=True, kw_only=True)
class Subcommand(Contribution):
    """`hypodesk ID ...`. `code(invocation, parameters)` returns a `Report`.

    It also takes the flags of every contribution of the class `flags_of`.
    """

    flags_of: type[Contribution] | None = None


@dataclass(frozen=True, kw_only=True)
class Example(Contribution):
    """`code(folder)` returns a `Project` or its records, and may keep files in the folder."""

    summary: str = ""
    workspace: str = "pick"


@dataclass(frozen=True, kw_only=True)
class Lesson(Contribution):
    """`code()` returns the path of a lesson's text, which is listed on the start page."""

    summary: str = ""


@dataclass(frozen=True)
class Gauge(Contribution):
    """Something that a lesson can check. `code(session, words)` returns a number, a text, a bool,
    or None while there is nothing to tell. `words` are what the lesson writes after the id.
    """


@dataclass(frozen=True)
class StationSets(Contribution):
    """`code(session)` returns, by title, functions that give lists of `Station`s to simulate on."""


@dataclass(frozen=True)
class Service(Contribution):
    """Lives as long as the window. `code(session)` makes an object with a `close()`."""


@dataclass(frozen=True)
class Column:
    """Docks from top to bottom. Each row is its share of the height, then its tabs' panel ids."""

    share: float
    rows: Sequence[tuple[float, Sequence[str]]]


@dataclass(frozen=True)
class Workspace:
    """A preset arrangement of panels. Panels that no plugin provides are left out.

    `tool` is the id of the map tool that is in hand on entering it.
    """

    id: str
    title: str
    columns: Sequence[Column]
    order: int = 50
    tool: str = ""


@dataclass(frozen=True)
class KeyMap(Contribution):
    """A set of keys that the user can adopt. `code()` returns tuples of keys by command id."""


@dataclass(frozen=True)
class Plugin:
    """A module's `plugin`. Contributions of one class must differ in id, across all plugins."""

    title: str
    contributions: Sequence[Contribution | Workspace]
    description: str = ""
