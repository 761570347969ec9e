"""Light and dark. Data colours are from Okabe and Ito's colour-blind-safe set."""

import contextlib
from collections.abc import Iterator

import qtawesome
from PySide6.QtGui import QColor, QFont, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from hypodesk_resources import resource

THEMES = ("light", "dark")

_ROLES = {
    "window": ("#eef0f3", "#1e2127"),
    "base": ("#ffffff", "#15171c"),
    "stripe": ("#f5f7f9", "#1a1d23"),
    "control": ("#fbfcfd", "#2b3038"),
    "line": ("#cdd3db", "#383e48"),
    "grid": ("#e6e9ee", "#262a32"),
    "text": ("#1c232d", "#dfe3ea"),
    "muted": ("#606b7a", "#929caa"),
    "accent": ("#0072b2", "#56b4e9"),
    "switch": ("#0072b2", "#2a7fb3"),
    "selected": ("#d8eaf7", "#22394b"),
    "warning": ("#946000", "#e69f00"),
    "error": ("#b93d00", "#ff8a57"),
    "trace": ("#252e3a", "#c5cdd9"),
    "p": ("#d55e00", "#ff8f45"),
    "s": ("#0072b2", "#56b4e9"),
    "other": ("#b0538a", "#cc79a7"),
    "predicted": ("#008a64", "#2fc49b"),
    "origin": ("#d55e00", "#ff8f45"),
    "station": ("#0072b2", "#56b4e9"),
    "sea": ("#dcebf5", "#121c28"),
    "land": ("#f6f3ea", "#2a2f33"),
    "coast": ("#8ba3b5", "#57697a"),
    "border": ("#c3bbab", "#474d52"),
}

_STYLE = """
QMainWindow::separator {{ background: {window}; width: 5px; height: 5px; }}
QMainWindow::separator:hover {{ background: {accent}; }}
QSplitter::handle {{ background: {window}; }}
QMenuBar, QStatusBar {{ background: {window}; }}
QStatusBar::item {{ border: none; }}
QDockWidget > QWidget {{ background: {base}; }}
QDockWidget > QWidget#title {{ background: {window}; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 2px; }}
QToolButton:hover {{ border-color: {line}; background: {control}; }}
QToolButton:checked {{ background: {selected}; border-color: {accent}; }}
QToolButton::menu-indicator {{ image: none; }}
QToolButton#workspace {{ padding: 2px 14px; }}
QTableView, QListWidget, QScrollArea {{ border: none; background: {base}; }}
QHeaderView {{ background: {base}; }}
QHeaderView::section {{ background: {base}; color: {muted}; border: none; padding: 3px 5px;
                        border-bottom: 1px solid {line}; }}
QTabBar::tab {{ background: {window}; color: {muted}; padding: 3px 9px; border: none;
                border-top: 2px solid transparent; }}
QTabBar::tab:selected {{ background: {base}; color: {text}; border-top-color: {accent}; }}
QMenu {{ border: 1px solid {line}; }}
QToolTip {{ background: {control}; color: {text}; border: 1px solid {line}; padding: 3px; }}
QProgressBar {{ border: none; background: {line}; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {accent}; border-radius: 3px; }}
QScrollBar {{ background: {base}; border: none; }}
QScrollBar:vertical {{ width: 11px; }}
QScrollBar:horizontal {{ height: 11px; }}
QScrollBar::handle {{ background: {line}; border-radius: 3px; margin: 2px; min-height: 24px;
                      min-width: 7px; }}
QScrollBar::handle:horizontal {{ min-width: 24px; min-height: 7px; }}
QScrollBar::handle:hover {{ background: {muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QCheckBox::indicator, QAbstractItemView::indicator {{
    border: 1px solid {muted}; border-radius: 3px; width: 11px; height: 11px; }}
QCheckBox::indicator:checked, QAbstractItemView::indicator:checked {{
    border-color: {switch}; background: {switch}; image: url("{tick}"); }}
QAbstractSpinBox, QLineEdit {{ background: {control}; }}
QAbstractSpinBox:disabled {{ background: {window}; }}
QMenuBar::item {{ padding: 5px 9px; background: transparent; }}
QMenuBar::item:selected {{ background: {selected}; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="warning"] {{ color: {warning}; }}
QLabel[role="error"] {{ color: {error}; }}
QFrame#rule {{ background: {grid}; min-height: 1px; max-height: 1px; }}
QFrame#messages {{ background: {control}; border-bottom: 1px solid {line}; }}
QPushButton#next:enabled {{ background: {switch}; color: white; font-weight: bold; }}
QPushButton#card {{ background: {base}; border: 1px solid {line}; border-radius: 6px; }}
QPushButton#card:hover, QPushButton#card:focus {{ border-color: {accent}; }}
"""

_colours = {role: shades[0] for role, shades in _ROLES.items()}

PRESENTED_TYPE, _PRESENTED_LINES = 1.4, 2.0
_usual_font: list[QFont] = []  # kept while presenting


def colour(name: str, opacity: float = 1.0) -> QColor:
    """A role's colour in the current theme, or any colour that Qt knows by name."""
    result = QColor(_colours.get(name, name))
    result.setAlphaF(opacity)
    return result


def icon(name: str, role: str = "text") -> QIcon:
    """A QtAwesome icon, such as "mdi6.earth", in the current theme."""
    drawn: QIcon = qtawesome.icon(name, color=colour(role), color_disabled=colour("line"))
    return drawn


def scaled_font(font: QFont, factor: float, bold: bool = False) -> QFont:
    result = QFont(font)
    result.setPointSizeF(font.pointSizeF() * factor)
    result.setBold(bold)
    return result


def is_presenting() -> bool:
    return bool(_usual_font)


def line_width(pixels: float = 1.0) -> float:
    """The width to draw a line of data with: more for a projector."""
    return max(pixels, 1.0) * _PRESENTED_LINES if is_presenting() else pixels


def present(on: bool) -> None:
    """Large type and thick lines, for what is made or drawn from now on."""
    if on and not _usual_font:
        _usual_font.append(QApplication.font())
        QApplication.setFont(scaled_font(QApplication.font(), PRESENTED_TYPE))
    elif _usual_font and not on:
        QApplication.setFont(_usual_font.pop())
    if isinstance(application := QApplication.instance(), QApplication):
        application.setStyleSheet(application.styleSheet())  # a styled widget keeps its old font


@contextlib.contextmanager
def on_paper() -> Iterator[None]:
    """The light theme's colours for a while, whatever the window shows."""
    shown = dict(_colours)
    _colours.update({role: shades[0] for role, shades in _ROLES.items()})
    try:
        yield
    finally:
        _colours.update(shown)


def current_theme() -> str:
    return next(
        name for name, base in zip(THEMES, _ROLES["base"], strict=True) if base == _colours["base"]
    )


def apply_theme(application: QApplication, name: str) -> None:
    _colours.update({role: shades[THEMES.index(name)] for role, shades in _ROLES.items()})
    style = _STYLE.format(**_colours, tick=resource("tick.svg").as_posix())
    if application.styleSheet() == style:
        return
    palette, parts = QPalette(colour("control"), colour("window")), QPalette.ColorRole
    for part, role in {
        parts.WindowText: "text",
        parts.Base: "base",
        parts.AlternateBase: "stripe",
        parts.Text: "text",
        parts.ButtonText: "text",
        parts.PlaceholderText: "muted",
        parts.Highlight: "selected",
        parts.HighlightedText: "text",
        parts.Link: "accent",
        parts.Accent: "accent",
    }.items():
        palette.setColor(part, colour(role))
    for part in (parts.WindowText, parts.Text, parts.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, part, colour("muted", 0.7))
    application.setPalette(palette)
    application.setStyleSheet(style)
