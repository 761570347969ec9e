"""Help in the window: the right section for the panel in focus, and the viewer around it."""

import textwrap

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel

from hypodesk import __version__
from hypodesk.folders import plugin_folder
from hypodesk.ui.dialogs.about import AboutDialog
from hypodesk.ui.dialogs.keys import KeysDialog
from hypodesk.ui.manual.pages import read_manual, section_for
from hypodesk.ui.manual.viewer import ManualViewer
from support.desk import flush_deletions, pixels

PLUGIN = '''
    from hypodesk.core import Panel, Plugin
    from hypodesk.ui import PanelWidget
    from PySide6.QtWidgets import QListWidget

    class Tides(PanelWidget):
        """Shows the <b>tide</b> at each station."""

        def __init__(self, session):
            super().__init__(session)
            self.body.addWidget(QListWidget())

    plugin = Plugin("Moon", [Panel("tides", "Tides", Tides)], description="What the Moon does")
'''


def opened(desk):
    (viewer,) = (v for v in desk.window.findChildren(ManualViewer) if v.isVisible())
    desk.wait_until(lambda: QApplication.activeWindow() is viewer, 10)
    return viewer


def top_line(viewer):
    return viewer.view.cursorForPosition(QPoint(60, 10)).block().text()


def click_link(desk, viewer, words):
    view = viewer.view
    found = view.document().find(words)
    while not (found.isNull() or found.charFormat().isAnchor()):
        found = view.document().find(words, found)
    found.setPosition(found.selectionStart() + 3)
    view.setTextCursor(found)
    desk.click(view.viewport(), view.cursorRect(found).center())


def click_contents(desk, viewer, title):
    items = map(viewer.contents.item, range(viewer.contents.count()))
    item = next(item for item in items if item.text().strip() == title)
    viewer.contents.scrollToItem(item)
    desk.click(viewer.contents.viewport(), viewer.contents.visualItemRect(item).center())


def test_every_built_in_panel_has_one_section_and_no_section_names_another(start):
    named = [id for page in read_manual() for section in page.sections for id in section.panels]
    assert sorted(named) == sorted(start().window.docks.docks)


def test_the_help_key_opens_the_section_of_the_panel_in_focus(desk):
    for id, name in ("traces", "pick.md"), ("arrivals", "locate.md"), ("map", "window.md"):
        panel = desk.panel(id)
        desk.click(panel, QPoint(panel.width() - 40, panel.height() - 40))
        desk.move(desk.window.status, QPoint(5, 5))
        desk.key("?")
        viewer = opened(desk)  # the same one each time
        page, anchor = section_for(viewer.pages, id)
        assert viewer.view.page.path.name == name
        bar = viewer.view.verticalScrollBar()
        (title,) = (section.title for section in page.sections if section.anchor == anchor)
        heading = viewer.view.cursorRect(viewer.view.document().find(title))
        assert top_line(viewer) == title or bar.value() == bar.maximum() > 0 <= heading.top()
        tinted = [tint.cursor.selectedText() for tint in viewer.view.extraSelections()]
        assert tinted == {"traces": ["Traces"], "arrivals": ["Arrivals"], "map": []}[id]
        desk.activate()
    viewer.activateWindow()
    opened(desk)
    desk.key("Esc")
    flush_deletions()
    assert not desk.window.findChildren(ManualViewer)
    desk.activate()
    desk.menu("View", "Dark theme")  # the closed viewer no longer listens


def test_links_contents_and_back_lead_about_and_the_keys_are_a_click_away(start):
    desk = start()
    desk.menu("View", "Start page")
    desk.key("?")
    viewer = opened(desk)
    assert viewer.view.page.path.name == "README.md"
    click_contents(desk, viewer, "Locate")
    click_contents(desk, viewer, "Calibration")
    assert top_line(viewer) == "Calibration"
    click_link(desk, viewer, "correlated")
    assert (viewer.view.page.title, top_line(viewer)) == ("Methods", "Correlated errors")
    desk.key("Alt+Left")
    assert (viewer.view.page.title, top_line(viewer)) == ("Locate", "Calibration")
    desk.click(viewer.keys)
    assert desk.window.findChild(KeysDialog).isVisible()


def test_a_search_goes_through_all_pages_and_shows_each_match(start):
    desk = start()
    desk.menu("Help", "Manual")
    viewer = opened(desk)
    desk.key("Ctrl+F")
    QTest.keyClicks(viewer.focusWidget(), "herglotz")
    expected = [p.title for p in viewer.pages for _ in range(p.text.count("Herglotz"))]
    assert len(set(expected)) > 1
    visited = []
    for _ in range(len(expected) + 1):
        desk.key("Return")
        visited.append(viewer.view.page.title)
        boxes = map(viewer.view.cursorRect, viewer.view.matches)
        assert any(map(viewer.view.viewport().rect().contains, boxes))
    assert visited == [*expected, expected[0]]
    desk.type(viewer.query, "no such words")
    assert viewer.found.text() == "Not found"


@pytest.mark.parametrize("width", [640, 1500])
def test_no_page_is_wider_than_the_viewer_and_pictures_show(start, width):
    desk = start(theme="dark")
    desk.menu("Help", "Manual")
    viewer = opened(desk)
    viewer.resize(width, 700)
    desk.settle()
    assert (pixels(viewer.view).min(axis=2) > 200).mean() > 0.1  # the light screenshot
    for page in viewer.pages if width > 1000 else viewer.pages[:2]:
        viewer.open_at(page)
        assert viewer.view.horizontalScrollBar().maximum() == 0, page.title
        assert "<!--" not in viewer.view.toPlainText()


def test_an_open_page_follows_the_theme(start):
    desk = start(theme="light")
    desk.menu("Help", "Manual")
    viewer = opened(desk)
    click_contents(desk, viewer, "Python")
    assert pixels(viewer).mean() > 200
    desk.menu("View", "Dark theme")
    assert pixels(viewer).mean() < 60


def test_a_plugins_panel_is_explained_by_its_docstring_and_its_plugin(start):
    plugin_folder().mkdir(parents=True)
    (plugin_folder() / "moon.py").write_text(textwrap.dedent(PLUGIN))
    desk = start(workspace="pick")
    desk.click(desk.panel("tides"))
    desk.key("?")
    text = opened(desk).view.toPlainText()
    assert "Shows the <b>tide</b> at each station." in text
    assert "What the Moon does" in text


def test_about_has_the_version_and_leads_to_the_credits(start):
    desk = start()
    desk.menu("Help", "About")
    about = desk.window.findChild(AboutDialog)
    assert f"Hypodesk {__version__}" in [line.text() for line in about.findChildren(QLabel)]
    desk.click(about.credits)
    assert "Natural Earth" in opened(desk).view.toPlainText()
