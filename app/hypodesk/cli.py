"""The `hypodesk` command: the window, or a subcommand that a plugin contributes."""

import argparse
import contextlib
import difflib
import io
import json
import os
import sys
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import NoReturn

from hypodesk import __version__
from hypodesk.core import Example, Invocation, Report, Subcommand, Workspace
from hypodesk.core.contributions import resolve
from hypodesk.core.desktop import add_to_desktop, remove_from_desktop
from hypodesk.core.flags import add_flags
from hypodesk.core.registry import Installed, Registry
from hypodesk.core.settings import Settings
from hypodesk.errors import HypodeskError, InputError, describe
from hypodesk.io import ReadOptions
from hypodesk.model.parameters import describe_parameters

BAD_INPUT = 2
_MOST_LINES = 20
_MOST_STYLED_ROWS = 500  # rich takes a millisecond a row


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise HypodeskError(f"{message} (see {self.prog} --help)")


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a station's name must not stop a plain terminal
        sys.stdout.reconfigure(errors="replace")
    try:
        registry = Registry(Settings())
        if arguments and (subcommand := registry.get(Subcommand, arguments[0])):
            return _run_subcommand(subcommand, registry, arguments[1:])
        return _run_window(registry, arguments)
    except HypodeskError as error:
        _say("error", [str(error)])
        return BAD_INPUT
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader of the output, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0


def window_parser(registry: Registry) -> argparse.ArgumentParser:
    def listed(items: Sequence[Subcommand | Example]) -> str:
        return "\n".join(f"  {item.id:14} {item.title}" for item in items)

    parser = _Parser(
        prog="hypodesk",
        usage="hypodesk [options] [FILE ...]\n       hypodesk SUBCOMMAND ...",
        description="Open the window, with a project or with waveforms, stations and events.",
        epilog=f"subcommands (hypodesk SUBCOMMAND --help):\n{listed(registry.all(Subcommand))}"
        f"\n\nexamples (hypodesk --example NAME):\n{listed(registry.all(Example))}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    workspaces = ", ".join(w.id for w in sorted(registry.all(Workspace), key=lambda w: w.order))
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="files or folders, in any format")
    add("--example", metavar="NAME", help="open one of the examples below")
    add("--workspace", metavar="NAME", help=f"start in one of {workspaces}")
    add("--theme", choices=("light", "dark"), help="for this run only")
    add("--size", type=_size, metavar="WxH", help="the window's size in pixels")
    add("--screenshot", type=Path, metavar="PNG", help="draw the window once it is idle, and exit")
    add("--version", action="version", version=f"Hypodesk {__version__}")
    for flag, change, text in (
        ("--add-to-desktop", add_to_desktop, "put Hypodesk and its file types on a Linux desktop"),
        ("--remove-from-desktop", remove_from_desktop, "take them off again"),
    ):
        add(flag, action="store_const", const=change, dest="desktop", help=text)
    add_flags(parser, [])
    return parser


def subcommand_parser(subcommand: Subcommand, registry: Registry) -> argparse.ArgumentParser:
    parser = _Parser(prog=f"hypodesk {subcommand.id}", description=subcommand.title)
    owners = [subcommand, *(registry.all(subcommand.flags_of) if subcommand.flags_of else ())]
    classes = [resolve(owner.parameters) for owner in owners if owner.parameters]
    add_flags(parser, classes)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def _run_window(registry: Registry, arguments: list[str]) -> int:
    if arguments == ["help"] and not Path("help").exists():
        arguments = ["--help"]
    _refuse_stray_subcommand(registry, arguments)
    flags = vars(window_parser(registry).parse_intermixed_args(arguments))
    if change := flags.pop("desktop"):
        outcome = change()
        for path in outcome.files:
            print("Wrote" if path.exists() else "Removed", path)
        _say("warning", outcome.warnings)
        return 0
    for path in flags["files"]:
        if not path.exists():
            raise InputError(path, "no such file or directory")
    given = (spec.name for spec in describe_parameters(ReadOptions))
    options = ReadOptions(**{name: flags.pop(name, None) for name in given})

    from hypodesk.ui.application import Launch, run  # Qt is loaded for the window alone

    return run(Launch(options=options, **flags), registry)


def _refuse_stray_subcommand(registry: Registry, arguments: list[str]) -> None:
    """One that is misspelt would be taken for a file, and its flags for the window's."""
    word = next(iter(arguments), "")
    if word.isalpha() and not Path(word).exists():
        names = [subcommand.id for subcommand in registry.all(Subcommand)]
        close = difflib.get_close_matches(word.lower(), names, n=1)
        hint = f"did you mean {close[0]}?" if close else f"the subcommands are {', '.join(names)}"
        raise HypodeskError(f"{word} is neither a file nor a subcommand; {hint}")


def _size(text: str) -> tuple[int, int]:
    with contextlib.suppress(ValueError):
        width, height = map(int, text.lower().split("x"))
        if min(width, height) >= 400 and max(width, height) <= 10_000:
            return width, height
    raise argparse.ArgumentTypeError(f"{text!r} is not a size like 1366x768")


def _run_subcommand(subcommand: Subcommand, registry: Registry, arguments: list[str]) -> int:
    def warn_of(plugin: Installed) -> None:
        _say("warning", [f"the plugin {plugin.name} is switched off: {plugin.error}"])

    registry.failed.connect(warn_of)
    for plugin in registry.installed.values():
        if plugin.error:
            warn_of(plugin)

    flags = subcommand_parser(subcommand, registry).parse_intermixed_args(arguments)
    invocation = Invocation(registry, vars(flags))
    own = [invocation.parameters(resolve(subcommand.parameters))] if subcommand.parameters else []
    try:
        report: Report = resolve(subcommand.code)(invocation, *own)
    except (HypodeskError, BrokenPipeError):
        raise
    except Exception as error:
        _say("error", [f"{subcommand.id} failed: {describe(error)}"])
        return 1
    finally:
        _say("warning", invocation.warnings)
        _say("error", invocation.errors)
    if invocation.flags["json"]:
        print(json.dumps(report.data, allow_nan=False))
    else:
        _print_tables(report)
    return BAD_INPUT if invocation.errors else 0


def _say(level: str, lines: Sequence[str]) -> None:
    for line in lines[:_MOST_LINES]:
        print(f"hypodesk: {level}: {' '.join(line.splitlines())}", file=sys.stderr)
    if len(lines) > _MOST_LINES:
        print(f"hypodesk: and {len(lines) - _MOST_LINES} more {level}s", file=sys.stderr)


def _print_tables(report: Report) -> None:
    from rich import box, console, table, text  # slow to import, and not needed for --json

    # In a pipe no line is wrapped, so that each row stays one line.
    output = console.Console(width=None if sys.stdout.isatty() else 1000, highlight=False)
    for content in report.tables:
        if len(content.rows) > _MOST_STYLED_ROWS:
            lines = [content.columns, *content.rows]
            widths = [max(map(len, cells)) for cells in zip_longest(*lines, fillvalue="")]
            print("\n".join("   ".join(map(str.ljust, line, widths)).rstrip() for line in lines))
            continue
        grid = table.Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for column in content.columns:
            grid.add_column(text.Text(column), overflow="fold")
        for row in content.rows:
            grid.add_row(*map(text.Text, row))
        output.print(grid)
