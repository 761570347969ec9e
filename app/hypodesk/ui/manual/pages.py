"""The manual's pages, and which section covers which panel.

A line such as `<!-- panels: map events -->` says so of the section that it stands in.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import hypodesk_resources
from hypodesk_resources import resource

_HEADING = re.compile(r"(#+) (.+)")
_MARKER = re.compile(r"<!-- panels: (.+?) -->")


@dataclass(frozen=True)
class Section:
    level: int
    title: str
    anchor: str
    panels: tuple[str, ...] = ()


@dataclass(frozen=True)
class Page:
    """One that is made for a plugin's panel has no `path`."""

    title: str
    text: str
    group: str = ""
    path: Path | None = None

    @property
    def sections(self) -> list[Section]:
        found = []
        prose = re.sub(r"^```.*?^```", "", self.text, flags=re.M | re.S)
        for part in re.split(r"^(?=#+ )", prose, flags=re.M):
            if heading := _HEADING.match(part):
                panels = tuple(" ".join(_MARKER.findall(part)).split())
                found.append(Section(len(heading[1]), heading[2], anchor_of(heading[2]), panels))
        return found


def anchor_of(heading: str) -> str:
    """As GitHub makes it, so that one link serves there and here.

    >>> anchor_of("Burmin's linear locator, and `J0`")
    'burmins-linear-locator-and-j0'
    """
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def manual_folder() -> Path:
    """A wheel or a frozen build carries a copy. In a checkout it is the checkout."""
    carried = resource("manual")
    return (carried if carried.is_dir() else Path(hypodesk_resources.__file__).parents[2]).resolve()


def read_page(path: Path, group: str = "", title: str = "") -> Page:
    text = path.read_text(encoding="utf-8")
    heading = _HEADING.match(text)
    return Page(title or (heading[2] if heading else path.stem), text, group, path)


def read_manual() -> list[Page]:
    """The README, the pages in the order and the groups of its tables, and then any others."""
    folder = manual_folder()
    readme = read_page(folder / "README.md", title="Overview")
    listed = {folder / link: (group, title) for group, title, link in _contents(readme.text)}
    others = sorted(set(folder.glob("docs/*.md")) - set(listed))
    return [
        readme,
        *(read_page(path, *place) for path, place in listed.items()),
        *(read_page(path, "More") for path in others),
        read_page(resource("CREDITS.md").resolve(), "More"),
    ]


def _contents(readme: str) -> Iterator[tuple[str, str, str]]:
    for table in re.findall(r"(?:^\|.*\n)+", readme, re.M):
        group, *cells = (row.split("|")[1].strip() for row in table.splitlines())
        for title, link in re.findall(r"\[(.+?)\]\((docs/.+?\.md)\)", " ".join(cells)):
            yield group, title[0].upper() + title[1:], link


def section_for(pages: list[Page], panel_id: str) -> tuple[Page, str] | None:
    """The page and the anchor."""
    covering = ((p, s.anchor) for p in pages for s in p.sections if panel_id in s.panels)
    return next(covering, None)
