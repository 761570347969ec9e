import numpy as np
import pytest
from pyproj import Proj
from PySide6.QtCore import QPointF

from hypodesk.earth import separation
from hypodesk.earth.geodesy import unit_vector
from hypodesk.ui import colour
from hypodesk.ui.map_canvas import MapCanvas
from hypodesk.ui.map_canvas.projections import PROJECTIONS
from hypodesk.ui.map_canvas.view import View
from support.desk import pixels

LAND = [(23, 12), (-25, 134), (62, 97), (-8, -57), (42, -101), (74, -41), (-81, 52), (67.3, 177)]
SEA = [(3, -141), (-37, -23), (-22, 78), (28, -43), (-52, 176), (87, 100), (41, 173), (-56, -122)]
CENTRES = [(0, 0), (90, 0), (-90, 0), (10, 180), (-23, -168), (25, -46), (60, 100), (0, -75)]


@pytest.mark.parametrize(
    ("kind", "name"), [("equidistant", "aeqd"), ("globe", "ortho"), ("world", "eqearth")]
)
@pytest.mark.parametrize("centre", [(40, 170), (-90, 0)])
def test_projections_agree_with_proj(kind, name, centre):
    random = np.random.default_rng(0)
    latitude, longitude = random.uniform(-89, 89, 300), random.uniform(-180, 180, 300)
    projection, vectors = PROJECTIONS[kind](*centre), unit_vector(latitude, longitude)
    x, y, visible = projection.points(vectors)
    expected = np.array(Proj(proj=name, R=1, lat_0=centre[0], lon_0=centre[1])(longitude, latitude))
    assert visible.tolist() == np.isfinite(expected[0]).tolist()
    assert np.array([x, y])[:, visible] == pytest.approx(expected[:, visible], abs=1e-7)
    assert projection.inverse(x[visible], y[visible]) == pytest.approx(vectors[visible], abs=1e-6)


@pytest.mark.parametrize("kind", PROJECTIONS)
def test_land_is_land_and_sea_is_sea_about_any_centre(qtbot, kind):
    canvas, checked = MapCanvas(), 0
    qtbot.addWidget(canvas)
    canvas.resize(900, 900)
    canvas.show()
    for centre in CENTRES:
        canvas.set_view(View(kind, *centre, width=900, height=900).bounded())
        picture = pixels(canvas)
        for role, places in (("land", LAND), ("sea", SEA)):
            for place in places:
                arc = separation(*centre, *place).distance_deg
                if arc < {"globe": 75, "equidistant": 150, "world": 181}[kind]:
                    x, y = canvas.pixel_of(*place).toPoint().toTuple()
                    around = picture[y - 2 : y + 3, x - 2 : x + 3].reshape(-1, 3)
                    assert list(colour(role).getRgb()[:3]) in around.tolist(), (centre, place)
                    checked += 1
    assert checked > 35


@pytest.mark.parametrize(
    "places",
    [
        "A,-17,179.9\nB,-17.1,-179.9\nC,-16.9,179.95",
        "A,89.9,0\nB,89.9,120\nC,89.9,-120",
        "A,50,10\nB,50.05,10\nC,50,10.1",
    ],
)
def test_stations_are_fitted_across_the_date_line_at_a_pole_and_in_a_small_array(
    start, tmp_path, places
):
    (tmp_path / "s.csv").write_text(f"station,latitude,longitude\n{places}\n")
    desk = start(files=[tmp_path / "s.csv"])
    canvas = desk.panel("map").canvas
    for station in desk.session.stations().stations:
        assert canvas.rect().contains(
            canvas.pixel_of(station.latitude, station.longitude).toPoint()
        )
    assert canvas.view.km_per_pixel * canvas.width() < 45


@pytest.mark.parametrize("title", ["Equidistant", "Globe", "World"])
def test_what_is_under_the_mouse_stays_there_through_zoom_and_drag(desk, title):
    panel, at = desk.panel("map"), QPointF(240, 170)
    desk.choose(panel.projection, title)
    place, scale = panel.canvas.gesture_at(at), panel.canvas.view.scale
    desk.wheel(panel.canvas, at, 12)
    assert panel.canvas.view.scale > 20 * scale
    desk.drag(panel.canvas, at, at + QPointF(-40, 30))
    off = panel.canvas.pixel_of(place.latitude, place.longitude) - at - QPointF(-40, 30)
    assert off.manhattanLength() < 6


def test_the_cursor_position_is_shown(desk):
    canvas = desk.panel("map").canvas
    desk.move(canvas, canvas.pixel_of(38.2, 22.1))
    north, east = desk.window.status.readout.text().split()
    assert (float(north[:-2]), float(east[:-2])) == pytest.approx((38.2, 22.1), abs=0.005)


def test_the_measuring_tool(desk):
    panel = desk.panel("map")
    desk.click(panel.tool_buttons["measure"])
    desk.drag(panel.canvas, panel.canvas.pixel_of(38.0, 22.0), panel.canvas.pixel_of(38.4, 22.0))
    assert float(desk.window.status.readout.text().split()[0]) == pytest.approx(44.4, abs=0.5)


def test_a_tiny_ellipse_is_magnified_until_the_map_is_zoomed_to_it(desk):
    canvas = desk.panel("map").canvas
    canvas.repaint()
    assert desk.session.origin().ellipse.major_km / canvas.close_up.view.km_per_pixel > 12
    desk.menu("Map", "Zoom to the epicentre")
    canvas.repaint()
    assert canvas.close_up.view is None
