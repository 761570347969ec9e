"""Saving what is drawn as PNG, SVG or PDF."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QMarginsF, QPoint, QRect, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from hypodesk.errors import InputError
from hypodesk.io.atomic import replacing
from hypodesk.ui import painting
from hypodesk.ui.theme import colour

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
_PNG_SCALE = 2
_DOTS_PER_INCH = 96


def save_picture(path: Path, size: QSize, paint: Callable[[QPainter], None]) -> None:
    """`paint` draws in pixels of `size`. Lines and text stay vectors in SVG and PDF."""
    suffix = path.suffix.lower()
    if suffix not in PICTURE_SUFFIXES:
        raise InputError(path, f"its suffix must be one of {', '.join(PICTURE_SUFFIXES)}")
    with replacing(path) as draft, painting.direct_drawing():
        device: QImage | QSvgGenerator | QPdfWriter
        if suffix == ".png":
            device = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
            device.setDevicePixelRatio(_PNG_SCALE)
        elif suffix == ".svg":
            device = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # the version that can clip
            device.setFileName(str(draft))
            device.setSize(size)
            device.setViewBox(QRect(QPoint(), size))
            device.setResolution(_DOTS_PER_INCH)
        else:
            device = QPdfWriter(str(draft))
            device.setResolution(_DOTS_PER_INCH)
            device.setPageSize(QPageSize(QSizeF(size) / _DOTS_PER_INCH, QPageSize.Unit.Inch))
            device.setPageMargins(QMarginsF())
        with QPainter(device) as painter:
            painter.fillRect(QRect(QPoint(), size), colour("base"))
            painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
            paint(painter)
        saved = device.save(str(draft), "PNG") if isinstance(device, QImage) else True  # type: ignore[call-overload]
        del painter, device  # Qt closes the file only then
        if not (saved and draft.stat().st_size):
            raise InputError(path, "cannot be written")


def save_widget(widget: QWidget, path: Path) -> None:
    save_picture(path, widget.size(), lambda painter: widget.render(painter, QPoint()))
