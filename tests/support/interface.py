"""All that a program, a script or a plugin may rely on, as a mapping from a name to its terms.

Run at a release, `python tests/support/interface.py` records it in tests/released/.
"""

import contextlib
import importlib
import inspect
import io
import json
import pkgutil
import re
from pathlib import Path

import hypodesk
import hypodesk_plugins
from hypodesk.cli import main
from hypodesk.core import Subcommand, Workspace
from hypodesk.core.contributions import Contribution, resolve
from hypodesk.model import Record
from hypodesk.model.parameters import describe_parameters

RECORDED = Path(__file__).parent.parent / "released" / "interface.json"


def _value(default):
    """An object's text may change with no harm, so only a plain value is kept."""
    with contextlib.suppress(TypeError):
        return json.dumps(default)
    return "..."


def arguments(function):
    """As in a signature: "a", "b=1", "*" or "*rest", and "**options"."""
    listed = []
    for name, given in inspect.signature(function).parameters.items():
        if given.kind is given.KEYWORD_ONLY and not any(a.startswith("*") for a in listed):
            listed.append("*")
        stars = {given.VAR_POSITIONAL: "*", given.VAR_KEYWORD: "**"}.get(given.kind, "")
        listed.append(
            stars + name + f"={_value(given.default)}" * (given.default is not given.empty)
        )
    return listed


def _is_ours(thing):
    return getattr(thing, "__module__", "").startswith("hypodesk")


def _names():
    packages = pkgutil.walk_packages(hypodesk.__path__, "hypodesk.")
    for package in (found.name for found in packages if found.ispkg):
        module = importlib.import_module(package)
        for name in getattr(module, "__all__", ()):
            thing, address = getattr(module, name), f"{package}.{name}"
            yield address, _terms(thing)
            for cls in filter(_is_ours, thing.__mro__) if inspect.isclass(thing) else ():
                for member in [*vars(cls), *inspect.get_annotations(cls)]:
                    if not member.startswith("_") and not member.endswith("Event"):
                        yield f"{address}.{member}", _terms(getattr(thing, member, None))


def _terms(thing):
    with contextlib.suppress(TypeError, ValueError):
        if callable(thing) and _is_ours(thing):
            return arguments(thing)
    return None


def _flags(*words):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main([*words, "--help"])
    for flag in re.findall(r"(?:^  |, )(--[\w-]+)", text.getvalue(), re.M):
        yield " ".join(["hypodesk", *words, flag]), None


def _contributions(registry):
    for item in [*registry.all(Contribution), *registry.all(Workspace)]:
        name = f"{type(item).__name__} {item.id}"
        yield name, None
        parameters = getattr(item, "parameters", None)
        for spec in describe_parameters(resolve(parameters)) if parameters else ():
            takes = f"{spec.type.__name__} {spec.count or '+' * spec.many}".strip()
            yield f"{name}: {spec.name} {spec.flag}", f"{takes} = {_value(spec.default)}"
            yield from ((f"{name}: {spec.name} {choice}", None) for choice in spec.choices)
        if isinstance(item, Subcommand):
            yield from _flags(item.id)


def record_classes():
    """By kind, with those of the built-in plugins."""
    for module in pkgutil.walk_packages(hypodesk_plugins.__path__, "hypodesk_plugins."):
        if ".panels" not in module.name:
            importlib.import_module(module.name)
    classes = [Record]
    for cls in classes:
        classes += filter(_is_ours, cls.__subclasses__())
    return {cls.kind: cls for cls in classes if "kind" in vars(cls)}


def interface(window):
    found = dict([*_names(), *_flags(), *_contributions(window.session.registry)])
    found |= {f"Command {id}": None for id in window.commands.commands}
    return found | {f"record {kind}": arguments(cls) for kind, cls in record_classes().items()}


def still_fits(old, new):
    """Whether every call that suited the old terms means the same under the new."""
    if old is None or not (isinstance(old, list) and isinstance(new, list)):
        return old is None or old == new
    defaults = {a.partition("=")[0]: a.partition("=")[2] for a in new}
    was = {a.partition("=")[0]: a.partition("=")[2] for a in old}

    def by_place(names):
        return re.sub(r"\*.*", "", " ".join(names)).split()

    kept = all(n in defaults and was[n] in ("", defaults[n]) for n in was if n != "*")
    optional = all(defaults[n] or n.startswith("*") for n in defaults.keys() - was.keys())
    return kept and optional and by_place(defaults)[: len(by_place(was))] == by_place(was)


if __name__ == "__main__":
    from PySide6.QtWidgets import QApplication

    from hypodesk.ui.application import Launch, open_window

    application = QApplication(["", "-platform", "offscreen"])
    with contextlib.closing(open_window(Launch(screenshot=Path()))) as window:
        lines = (f"{json.dumps(k)}: {json.dumps(v)}" for k, v in sorted(interface(window).items()))
        RECORDED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
