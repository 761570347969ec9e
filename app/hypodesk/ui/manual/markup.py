"""Markdown as the subset of HTML that Qt draws, in the current theme."""

import html
import re

from markdown_it import MarkdownIt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication

from hypodesk.ui.manual.pages import anchor_of
from hypodesk.ui.theme import colour

_ROLES = ("text", "muted", "accent", "line", "window")
_STYLE = """
body {{ color: {text}; }}
p, li {{ line-height: 125%; }}
p {{ margin: 8px 0; }}
p.picture {{ line-height: 100%; }}
li {{ margin-bottom: 4px; }}
h1 {{ margin-bottom: 10px; }}
h2 {{ margin-top: 26px; margin-bottom: 6px; }}
h3 {{ margin-top: 18px; margin-bottom: 4px; }}
a {{ color: {accent}; text-decoration: none; }}
code, pre {{ font-family: "{mono}", monospace; background: {window}; }}
pre {{ font-size: {small}pt; white-space: pre-wrap; margin: 0; }}
table {{ border-collapse: collapse; margin: 8px 0; }}
th, td {{ padding: 5px 8px; border-bottom: 1px solid {line}; }}
th {{ color: {muted}; text-align: left; }}
td.code {{ background: {window}; padding: 10px; border-bottom: none; }}
"""


def style_sheet() -> str:
    mono = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
    small = round(0.95 * QApplication.font().pointSizeF(), 1)
    return _STYLE.format(mono=mono, small=small, **{role: colour(role).name() for role in _ROLES})


def to_html(markdown: str) -> str:
    """Comments are dropped, and any other HTML in the text stays text."""
    parser = MarkdownIt("commonmark", {"html": False}).enable("table")
    page: str = parser.render(re.sub(r"^<!--.*?-->$", "", markdown, flags=re.M | re.S))
    page = re.sub(r"<(h\d)>(.*?)</\1>", _named, page)
    page = page.replace("<table>", '<table width="99%">')  # in full it can round to too wide
    page = page.replace("<p><img ", '<p class="picture"><img style="max-width: 100%" ')
    # Qt gives padding to nothing but a table's cell.
    block = r'<table width="99%"><tr><td class="code"><pre>\1</pre></td></tr></table>'
    return re.sub(r"<pre><code.*?>(.*?)\n?</code></pre>", block, page, flags=re.S)


def _named(heading: re.Match[str]) -> str:
    tag, content = heading.groups()
    anchor = anchor_of(html.unescape(re.sub("<.*?>", "", content)))
    return f'<{tag}><a name="{anchor}"></a>{content}</{tag}>'
