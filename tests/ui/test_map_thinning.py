"""What makes the map quick leaves its picture as it was."""

import numpy as np
import pytest
import shapely
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QImage, QPainter, QPixmap

from hypodesk.ui import painting
from hypodesk.ui.map_canvas.thinning import straightened, without_hidden

pytestmark = pytest.mark.usefixtures("qapp")


def drawn(draw, ratio=1):
    image = QImage(200 * ratio, 150 * ratio, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    image.fill(0)
    with QPainter(image) as painter:
        draw(painter)
    return np.array(image.constBits()).reshape(150 * ratio, -1, 4)[..., 2].astype(int)


def pieces(x, y, joined):
    return np.split(np.column_stack([x, y]), np.flatnonzero(~joined)[1:])


@pytest.mark.parametrize("seed", range(5))
def test_rings_that_wander_out_of_sight_hold_and_show_the_same(seed):
    random, angle = np.random.default_rng(seed), np.linspace(0, 2 * np.pi, 1500)
    radii = [size * (1 + 0.8 * np.sin(random.integers(2, 9) * angle)) for size in (90, 200, 2000)]
    x = np.concatenate([random.uniform(0, 200) + r * np.cos(angle) for r in radii])
    y = np.concatenate([random.uniform(0, 150) + r * np.sin(angle) for r in radii])
    whole = x, y, np.arange(x.size) % angle.size > 0
    fewer = without_hidden(*whole, 200, 150)
    assert fewer[0].size < x.size / 2
    screen = shapely.box(0, 0, 200, 150)
    across, down = random.uniform(0, (200, 150), (2000, 2)).T
    for before, after in zip(pieces(*whole), pieces(*fewer), strict=True):
        inside = [shapely.contains_xy(shapely.Polygon(p), across, down) for p in (before, after)]
        assert (inside[0] == inside[1]).all()
        lengths = [(shapely.LineString(p) & screen).length for p in (before, after)]
        assert lengths[0] == pytest.approx(lengths[1])


def test_a_straightened_line_keeps_its_ends_its_bends_and_its_turning_back():
    along = np.linspace(0, 600, 2001)
    spiked = np.where(np.arange(along.size) == 777, 5.0, 0.0)
    x = np.concatenate([along, along, np.minimum(along, 2 * along[901] - along)])
    y = np.concatenate([40 * np.sin(along / 25), spiked, np.zeros(along.size)])
    whole = x, y, np.arange(x.size) % along.size > 0
    fewer = straightened(*whole)
    assert fewer[0].size < x.size / 4
    for before, after in zip(pieces(*whole), pieces(*fewer), strict=True):
        assert (before[[0, -1]] == after[[0, -1]]).all()
        assert shapely.distance(shapely.points(before), shapely.LineString(after)).max() < 0.25


@pytest.mark.parametrize("ratio", [1, 2])
def test_stamps_fall_where_single_pixmaps_would(ratio):
    sprite = QPixmap(10 * ratio, 6 * ratio)
    sprite.setDevicePixelRatio(ratio)
    sprite.fill(QColor("red"))
    x, y = np.array([20.0, 101.0, 198.0]), np.array([30.0, 77.0, 1.0])
    corners = [QPointF(*at) for at in zip(x - 5, y - 3, strict=True)]
    expected = drawn(lambda painter: [painter.drawPixmap(at, sprite) for at in corners], ratio)
    assert np.count_nonzero(expected) == (60 + 60 + 28) * ratio**2
    assert (drawn(lambda painter: painting.stamp(painter, sprite, x, y), ratio) == expected).all()
