"""The `hypodesk` command: the window, or a subcommand that a plugin contributes."""

import argparse
import contextlib
import io
import json
import os
import sys
from collections.abc import Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any, NoReturn

from hypodesk import __version__
from hypodesk.core import Invocation, Report, Subcommand
from hypodesk.core.contributions import resolve
from hypodesk.core.desktop import add_to_desktop, remove_from_desktop
from hypodesk.core.registry import Installed, Registry
from hypodesk.core.settings import Settings
from hypodesk.errors import HypodeskError, describe
from hypodesk.io import ReadOptions
from hypodesk.model.parameters import Parameter, describe_parameters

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


def _run_window(registry: Registry, arguments: list[str]) -> int:
    listed = "\n".join(f"  {item.id:10}{item.title}" for item in registry.all(Subcommand))
    parser = _Parser(
        prog="hypodesk",
        description="Open the window, with a project or with waveforms, stations and events.",
        epilog=f"subcommands (hypodesk SUBCOMMAND --help):\n{listed}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE")
    parser.add_argument("--example", metavar="NAME", help="open a built-in example")
    parser.add_argument("--workspace", metavar="NAME", help="start in this workspace")
    parser.add_argument("--theme", choices=("light", "dark"))
    parser.add_argument("--size", type=_size, metavar="WxH", help="the window's size in pixels")
    parser.add_argument(
        "--screenshot", type=Path, metavar="PNG", help="draw the window once it is idle, and exit"
    )
    parser.add_argument("--version", action="version", version=f"Hypodesk {__version__}")
    for flag, text in (
        ("--add-to-desktop", "put Hypodesk in your Linux desktop's menu, to open its files"),
        ("--remove-from-desktop", "take it out again"),
    ):
        parser.add_argument(flag, action="store_const", const=flag, dest="desktop", help=text)
    _add_flags(parser, [ReadOptions])
    flags = vars(parser.parse_intermixed_args(arguments))
    if asked := flags.pop("desktop"):
        return _change_desktop(adding=asked == "--add-to-desktop")
    given = (spec.name for spec in describe_parameters(ReadOptions))
    options = ReadOptions(**{name: flags.pop(name, None) for name in given})

    from hypodesk.ui.application import Launch, run  # Qt is loaded for the window alone

    return run(Launch(options=options, **flags), registry)


def _change_desktop(adding: bool) -> int:
    outcome = add_to_desktop() if adding else remove_from_desktop()
    for path in outcome.files:
        print("Wrote" if adding else "Removed", path)
    _say("warning", outcome.warnings)
    return 0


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

    parser = _Parser(prog=f"hypodesk {subcommand.id}", description=subcommand.title)
    owners = [subcommand, *(registry.all(subcommand.flags_of) if subcommand.flags_of else ())]
    classes = [resolve(owner.parameters) for owner in owners if owner.parameters]
    _add_flags(parser, [*classes, ReadOptions])
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    invocation = Invocation(registry, vars(parser.parse_intermixed_args(arguments)))
    own = [invocation.parameters(classes[0])] if subcommand.parameters else []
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


def _add_flags(parser: argparse.ArgumentParser, classes: Sequence[type]) -> None:
    """Classes that have a field of the same name share its flag."""
    specs: dict[str, Parameter] = {}
    for cls in classes:
        for spec in describe_parameters(cls):
            specs.setdefault(spec.name, spec)
    for spec in specs.values():
        options: dict[str, Any] = {"help": spec.help.replace("%", "%%")}
        if not spec.flag.startswith("-"):
            nargs = "+" if spec.many else None
            parser.add_argument(
                spec.name, metavar=spec.flag, nargs=nargs, type=spec.type, **options
            )
            continue
        options |= {"dest": spec.name, "default": argparse.SUPPRESS}
        if spec.type is bool:
            options["action"] = argparse.BooleanOptionalAction
        elif spec.choices:
            options |= {"choices": spec.choices, "type": spec.type}
        else:
            usual = "FILE" if spec.type is Path else "NAME" if spec.type is str else "NUMBER"
            options |= {"type": spec.type, "metavar": spec.unit.upper() or usual}
        if spec.count:
            names = tuple(spec.unit.split())
            options |= {"nargs": spec.count} | (
                {"metavar": names} if len(names) == spec.count else {}
            )
        elif spec.many:
            # Further words after a flag that takes files would be taken from the positional ones.
            options |= (
                {"action": "append"} if spec.type is Path else {"action": "extend", "nargs": "+"}
            )
        parser.add_argument(spec.flag, **options)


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
