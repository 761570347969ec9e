"""Each lesson, played to its end. `Student.step` sees that no step passes before it is done."""

import re

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QLabel, QPushButton

from hypodesk.core import Lesson
from hypodesk.earth import separation
from hypodesk.earth.land import is_land
from hypodesk.methods.array import Slowness
from hypodesk.model import Origin
from hypodesk_plugins.mixedpath.live import live_waves
from hypodesk_plugins.network import state as designs
from support.student import Student


@pytest.fixture
def take(start):
    def from_the_start_page(id):
        desk = start(size=(1366, 768))
        desk.menu("View", "Start page")
        title = desk.session.registry.require(Lesson, id).title
        cards = desk.window.start_page.findChildren(QPushButton)
        card = next(card for card in cards if card.accessibleName() == title)
        desk.window.start_page.ensureWidgetVisible(card)
        desk.click(card)
        student = Student(desk)
        assert title.endswith(student.progress.script.title)
        return desk, student

    return from_the_start_page


def figure_in(panel, pattern):
    texts = " ".join(label.text() for label in panel.findChildren(QLabel))
    return re.search(pattern, texts)[1]


def test_picking_and_locating(take):
    desk, student = take("picking")
    with student.step("Pick the first arrival"):
        student.pick("SY01..HHZ", 3.5, "F1")
        assert student.is_held_up()
        student.pick("SY01..HHZ", 2.9, "F1")
    with student.step("Pick S"):
        student.pick("SY01..HHN", 5.0, "F2")
    with student.step("Turn the gap into a distance"):
        student.answer(2.1)
        assert student.is_held_up()
        assert student.banner.checklist.marks[0].accessibleName() == "wrong"
        gap_s = (desk.pick("SY01", "S").time_ns - desk.pick("SY01", "P").time_ns) / 1e9
        student.answer(f"{8 * gap_s:.1f} km")
    with student.step("Pick two more stations"):
        student.pick("SY02..HHZ", 3.37, "F1")
        student.pick("SY02..HHN", 5.8, "F2")
        student.pick("SY03..HHZ", 3.67, "F1")
        assert student.is_held_up()
        student.pick("SY03..HHE", 6.3, "F2")
    with student.step("Draw the circles"):
        desk.menu("Map", "Layers", "S − P circles")
    with student.step("Locate by eye"):
        desk.double_click(*student.on_map(38.4, 22.3))
        assert student.is_held_up()
        desk.double_click(*student.on_map(38.305, 22.2))
    with student.step("Let Geiger do it") as method:
        desk.choose(method, "Geiger")
        desk.click(desk.panel("location").back)
    with student.step("Surround the event"):
        desk.key("F6", "F7")
    with student.step("Keep the origin") as keep:
        desk.click(keep)
    student.finish()


def test_steering_a_beam(take):
    desk, student = take("beams")
    plot = desk.panel("slowness").plot
    with student.step("Point the array the wrong way"):
        desk.drag(plot, plot.pixel_of(plot.wave), plot.pixel_of(Slowness.towards(225, 8)))
    with student.step("Find the wave by hand"):
        desk.drag(plot, plot.pixel_of(plot.wave), plot.pixel_of(Slowness.towards(58, 7.8)))
    with student.step("Work out the apparent velocity") as panel:
        student.answer(111.2 / float(figure_in(panel, r"([\d.]+) s/deg")))
    with student.step("Turn velocity into distance") as panel:
        student.answer(figure_in(panel, r"the polynomial ([\d.]+)°"))
    with student.step("Store the reading") as accept:
        desk.double_click(plot, plot.rect().center())
        desk.click(accept)
    with student.step("Add a later phase"):
        desk.menu("Traces", "Show all")
        student.put_window(586, 596)
        assert student.is_held_up()
        desk.click(desk.panel("slowness").accept)
    with student.step("Keep the epicentre") as keep:
        desk.click(keep)
    student.finish()


def test_weak_arrivals_and_triplications(take):
    desk, student = take("weak-arrivals")
    with student.step("Find the weakest signal"):
        student.put_window(44, 49)
    with student.step("Sharpen it with the Nth root") as order:
        desk.type(order, "8")
    with student.step("Store it") as accept:
        desk.click(accept)
    with student.step("Climb the ladder") as dock:
        student.put_window(29, 34)
        ladder = dock.panel.forming.value[1]
        student.answer(ladder.slowness_s_per_deg[np.nanmax(ladder.root_tap, axis=1).argmax()])
    with student.step("Look at 150 earthquakes") as view:
        desk.choose(view, "First-arrival slowness")
    with student.step("Find the two steps") as panel:
        student.answer(figure_in(panel, r"at ([\d.]+)°"), figure_in(panel, r"; ([\d.]+)°"))
    with student.step("Correct for the ground under the array") as scale:
        desk.click(scale)
    with student.step("Read the mantle") as view:
        desk.choose(view, "Velocity against depth")
        student.answer(650)
    student.finish()


def test_bisectors_clocks_crusts_and_the_kara_sea(take):
    desk, student = take("azimuths")
    session = desk.session

    def click_stations(*codes):
        for code in codes:
            station = next(s for s in session.stations().stations if s.code == code)
            desk.click(*student.on_map(station.latitude, station.longitude))

    with student.step("Draw a bisector") as tool:
        desk.click(tool)
        click_stations("S14", "S32", "S23")
    with student.step("Cross it"):
        click_stations("S10", "S36", "S22")
    with student.step("Make a clock run late") as clock:
        maker = desk.panel("scenario")
        desk.type(clock, "1")
        maker.faults.editor("waveforms").setFocus()
        desk.key("Space")
        desk.click(maker.make)
        assert student.is_held_up()
        desk.choose(desk.panel("location").method, "Geiger")
        truth = session.project.get(Origin, "truth", session.event().id)
        assert session.origin().longitude < truth.longitude - 0.01
    with student.step("Meet a wrong crust") as dock:
        assert not maker.isVisible()
        table = dock.panel.table
        student.answer(desk.cell_text(table, table.rows[0], "Off (km)"))
    with student.step("Keep only the directions") as method:
        desk.choose(method, "J0")
    with student.step("A real event: the Kara Sea, 1997") as method:
        desk.choose(method, "J0")
        desk.key("F5")
    with student.step("Try other crusts") as button:
        desk.click(button)
        student.answer("Geiger")
        assert student.is_held_up()
        student.answer("j0")
    place = session.origin().latitude, session.origin().longitude
    assert not is_land(*place)
    assert separation(*place, 73.4, 54.9).distance_km > 100  # from the site at Matochkin Shar
    student.finish()


def test_the_icosahedron_and_a_real_network(take):
    desk, student = take("networks")

    def level(text):
        desk.type(student.banner.pointer.control(("Design", "Level")), text)

    with student.step("Lay twelve stations on the globe"):
        desk.menu("Design", "New design", "Icosahedron")
        assert student.is_held_up()
        level("0")
    with student.step("Spoil it"):
        design, canvas = designs.current(desk.session), desk.panel("map").canvas
        places = [
            student.on_map(*at)[1] for at in zip(design.latitude, design.longitude, strict=True)
        ]
        middle = QPointF(canvas.rect().center())
        one, other = sorted(places, key=lambda at: (at - middle).manhattanLength())[:2]
        desk.drag(canvas, one, other + QPointF(6, 6))
    with student.step("Halve the edges"):
        level("2")
    with student.step("Turn it onto land") as turn:
        desk.click(turn)
    with student.step("Judge a real network") as dock:
        student.answer(desk.cell_text(dock.panel.table, "epicentre", "Worst"))
    with student.step("Add a station yourself"):
        desk.double_click(*student.on_map(64, 30))
        assert student.is_held_up()
        canvas, near = student.on_map(64, 30)
        desk.drag(canvas, near, student.on_map(80, 66)[1])
    with student.step("Let the optimiser spend the rest") as optimise:
        desk.type(student.banner.pointer.control(("Optimiser", "New stations")), "4")
        desk.click(optimise)
    student.finish()


def test_oceans_and_continents(take):
    desk, student = take("rayleigh")
    with student.step("A wave that has crossed the Pacific"):
        record = live_waves(desk.session).chosen.value.seen
        student.answer(8449 / record.time_s[np.abs(record.values.real).argmax()])
    with student.step("Cross a continent instead") as event:
        desk.choose(event, "Continental path (synthetic)")
    with student.step("Flood the continent") as paint:
        desk.click(paint)
        canvas, start = student.on_map(66, -95)
        desk.drag(canvas, start, student.on_map(44, -113)[1])
    with student.step("Drain it again") as default:
        desk.click(default)
    with student.step("Bend a curve") as dock:
        desk.choose(student.banner.pointer.control(("Dispersion", "The region")), "Continent")
        curve = live_waves(desk.session).scene.model.curves[0].curve
        at = dock.panel.plot.pixel_of(50, curve.phase_km_s[curve.period_s.index(50)])
        desk.drag(dock.panel.plot.viewport(), at, at + QPointF(0, 12))
    with student.step("Let the records choose the curves") as fitted:
        desk.key("Ctrl+Z")
        assert student.is_held_up()
        desk.click(fitted)
    student.finish()
