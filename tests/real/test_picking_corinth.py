import pytest

from hypodesk.io import read_file
from hypodesk.model import NS, Pick, Suggestion
from support.real_data import miss_km, truth


@pytest.fixture
def folder(data):
    return data / "picking" / "corinth_20100120"


@pytest.fixture
def blind(start, folder):
    """The window with the waveforms and the stations, and neither picks nor an origin."""
    return start(files=[folder / "waveforms.mseed", folder / "stations.csv"], workspace="pick")


def agreeing(picks, folder, phase, seconds):
    network = {(p.station, p.phase): p.time_ns for p in read_file(folder / "picks.csv").of(Pick)}
    own = [pick for pick in picks if pick.phase == phase and (pick.station, phase) in network]
    return sum(abs(pick.time_ns - network[pick.station, phase]) <= seconds * NS for pick in own)


def test_suggestions_agree_with_the_network_and_locate_the_event(blind, folder):
    blind.key("F6")
    proposed = blind.session.project.all(Suggestion, blind.session.selection.event_id)
    assert agreeing(proposed, folder, "P", 0.1) >= 14
    assert agreeing(proposed, folder, "S", 0.2) >= 12
    blind.key("F7")
    origin = blind.session.origin()
    assert miss_km(origin.latitude, origin.longitude, truth(folder)) < 3


def test_the_event_is_picked_and_located_by_keys_alone(blind, folder):
    blind.panel("traces").setFocus()
    blind.key("P", *["2"] * 18, *["4"] * 18, "F5")
    picks, origin = blind.session.picks(), blind.session.origin()
    assert len({(pick.station, pick.phase) for pick in picks}) == 36
    assert agreeing(picks, folder, "P", 0.1) >= 14
    assert miss_km(origin.latitude, origin.longitude, truth(folder)) < 3
    assert blind.session.project.undo_label == "Keep the origin"
