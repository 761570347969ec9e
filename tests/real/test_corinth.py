import pytest
from PySide6.QtCore import QPointF

from support.real_data import miss_km, truth


@pytest.fixture
def folder(data):
    return data / "picking" / "corinth_20100120"


def everything(desk):
    session = desk.session
    viewer = desk.panel("traces")
    return {
        "rows": dict(session.project.rows()),
        "picks": session.picks(),
        "origin": session.origin(),
        "model": session.models.current,
        "traces": [(row.key, row.pyramid is not None) for row in viewer.canvas.frame.rows],
        "filter": viewer.band_text,
    }


def test_open_move_undo_close_and_reopen(start, folder, tmp_path):
    desk, known = start(example="local"), truth(folder)
    files = ("waveforms.mseed", "stations.csv", "picks.csv")
    desk.drop(*(folder / name for name in files), *folder.glob("original/*.phs.v"))
    assert desk.messages == []
    assert desk.session.models.current.vs_km_s[0] == pytest.approx(4.8 / 1.8)
    origin = desk.session.origin()
    assert miss_km(origin.latitude, origin.longitude, known) < 1
    assert abs(origin.depth_km - known["depth_km"]) < 2
    assert origin.n_used == 28  # the seven picks of weight 4 are off

    desk.answer_file_dialog(tmp_path / "corinth")
    desk.key("Ctrl+S")
    desk.activate()
    canvas, pick = desk.panel("traces").canvas, desk.pick("EFP", "P")
    at = desk.trace_point("EFP", pick.time_ns)
    desk.move(canvas, at)
    desk.key("F")
    before = everything(desk)
    assert len(before["traces"]) == 54

    desk.drag(canvas, at, at + QPointF(12, 0))
    moved = desk.session.origin()
    assert desk.pick("EFP", "P").time_ns > pick.time_ns
    assert moved.longitude > origin.longitude + 0.001  # later in the west, so further east

    desk.key("Ctrl+Z")
    assert everything(desk) == before
    desk.close()
    assert everything(start(files=[tmp_path / "corinth.hypodesk"])) == before


def test_a_typed_model_table_gives_the_same_on_the_command_line(cli, folder, tmp_path):
    layers = ((0, 4.8), (4, 5.2), (7.2, 5.8), (8.2, 6.1), (10.4, 6.3), (15, 6.5), (30, 8.0))
    table = tmp_path / "corinth.csv"
    table.write_text("depth_km,vp,vp_vs\n" + "".join(f"{z},{vp},1.80\n" for z, vp in layers))
    files = (folder / "picks.csv", "--stations", folder / "stations.csv")
    (event,) = cli("locate", *files, "--model", table, "--json").json["events"]
    assert miss_km(event["latitude"], event["longitude"], truth(folder)) < 1
    assert abs(event["depth_km"] - truth(folder)["depth_km"]) < 2
