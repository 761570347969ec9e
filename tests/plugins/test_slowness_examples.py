"""The figures that the synthetic examples must give, from their waveforms."""

import csv

import numpy as np
import pytest

from hypodesk.methods.array import Tap, detect_arrivals, slowness_vespagram
from hypodesk.model import NS, Edit, Project
from hypodesk_plugins.slowness import examples
from hypodesk_plugins.slowness.panels.curve_plots import points
from hypodesk_plugins.slowness.records import Processing
from support.arrays import load_whole, plot_pixel


def test_six_signals_are_read_to_the_papers_accuracy(tmp_path):
    project = Project()
    project.apply(Edit("", examples.six_signals(tmp_path)))
    _, _, used = load_whole(project, Processing(high_hz=4.0))
    azimuth, data = examples.SIGNALS_BACKAZIMUTH_DEG, used.data
    scan = slowness_vespagram(
        data, Tap(used.arms), data.start_ns, data.end_ns, azimuth, np.linspace(0, 16, 129)
    )
    found = detect_arrivals(data, scan, azimuth)
    onsets, slownesses, _ = zip(*examples.SIGNALS, strict=True)
    assert used.arms.straight
    assert [(one.onset_ns - examples.SIGNALS_NS) / NS for one in found] == pytest.approx(
        onsets, abs=0.1
    )
    assert [one.slowness_s_per_deg for one in found] == pytest.approx(slownesses, abs=0.2)


def test_the_curve_of_150_events_finds_the_triplications_and_the_site_factor(start, tmp_path):
    desk = start(example="triplications")
    panel, session = desk.window.docks.panel("array-curve"), desk.session
    assert panel.isVisible()
    desk.click(panel.apply_factor)
    found = panel.comparing.value
    assert session.service("array").feed.array.calibration.factor == pytest.approx(
        1 / examples.SITE_BIAS, abs=0.004
    )
    assert len(found.curve.events) >= 147
    drops = found.curve.drops
    assert [drop.distance_deg for drop in drops] == pytest.approx([18.45, 23.55], abs=1)
    assert min(drop.later_arrivals for drop in drops) >= 3
    assert found.curve.integrated_s == pytest.approx(found.model_s, abs=0.6)
    deep = found.profile.depth_km > 780
    model = np.interp(found.profile.depth_km[deep], found.model_depth_km, found.model_km_s)
    assert found.profile.velocity_km_s[deep] == pytest.approx(model, abs=0.08)

    _, arrival, height = next(p for p in points(found, "section") if p[1].distance_deg > 40)
    desk.click(panel.plot.viewport(), plot_pixel(panel.plot, arrival.distance_deg, height))
    chosen = next(e for e in found.curve.events if e.event_id == session.selection.event_id)
    assert chosen.arrivals[0].distance_deg == pytest.approx(arrival.distance_deg, abs=0.2)
    assert session.service("array").corrected.s_per_deg == pytest.approx(
        chosen.arrivals[0].slowness_s_per_deg
    )

    for title in ("First-arrival slowness", "Integrated times", "Velocity against depth"):
        desk.choose(panel.kind, title)
    assert "low-velocity" in panel.summary.text()
    desk.type(panel.sector.editor("from_deg"), "340")
    kept = panel.comparing.value.curve.events
    assert 50 < len(kept) < 100
    assert min(event.backazimuth_deg for event in kept) >= 340
    desk.answer_file_dialog(tmp_path / "curve.csv")
    desk.menu("Array", "Export the travel-time curve")
    rows = list(csv.DictReader((tmp_path / "curve.csv").read_text().splitlines()))
    assert sum(int(row["count"]) for row in rows) == len(kept)
    assert float(rows[-1]["slowness_s_per_deg"]) == pytest.approx(
        float(rows[-1]["model_slowness_s_per_deg"]), abs=0.2
    )
