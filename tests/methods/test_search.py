"""The short cuts of the search: rough times, and the cases that are taken to have no rival."""

import numpy as np
import pytest

from hypodesk.earth import destination, separation, travel_times
from hypodesk.earth.phases import PHASE_INDEX
from hypodesk.io import read_file
from hypodesk.methods.location import LocationError, locate_geiger, search
from hypodesk.methods.location.sketch import Sketch
from hypodesk.model import NS, Pick, Station, StationIndex
from support.catalogues import KINDS, write_catalogue


@pytest.mark.parametrize("phase", ["P", "S"])
def test_the_sketch_is_near_the_tables_in_whatever_order_it_is_filled(phase):
    tables, random, index = travel_times(), np.random.default_rng(0), np.array(PHASE_INDEX[phase])
    distance, depth = 10 ** random.uniform(-2, 1.9, 4000), 10 ** random.uniform(-1, 2.8, 4000)
    rough, other = Sketch(tables).look_up(index, distance, depth).time_s, Sketch(tables)
    other.look_up(index, distance[::-7], depth[::-7])
    error = np.abs(rough - tables.predict(phase, distance, depth).time_s)
    assert np.median(error) < 0.01
    assert error.max() < {"P": 0.5, "S": 1.0}[phase]  # where branches cross
    assert (other.look_up(index, distance, depth).time_s == rough).all()


@pytest.mark.parametrize("kind", KINDS)
def test_ending_early_is_as_good_as_searching_the_globe(kind, tmp_path, monkeypatch):
    picks, stations, truth = write_catalogue(tmp_path, 20, kind=KINDS[kind])
    picks, stations = read_file(picks).of(Pick), StationIndex(read_file(stations).of(Station))

    def misses():
        found = [
            locate_geiger(picks[n : n + 30], stations, travel_times()) for n in range(0, 600, 30)
        ]
        places = np.array([(origin.latitude, origin.longitude) for origin in found])
        return separation(*places.T, *truth.T).distance_km

    early = misses()
    monkeypatch.setattr(search, "_plain_case", lambda *_: None)
    assert early.mean() < 1.2 * misses().mean()


def test_many_stations_nearly_in_line_still_show_the_mirror_image():
    latitude, longitude = destination(38, 22, np.linspace(0, 90, 10), 90 + np.tile([0, 0.4], 5))
    stations = [
        Station(code=str(n), latitude=place[0], longitude=place[1])
        for n, place in enumerate(zip(latitude, longitude, strict=True))
    ]
    distance = separation(38.5, 22.5, latitude, longitude).distance_deg
    picks = [
        Pick(station=str(n), phase=phase, time_ns=round(time * NS))
        for phase in "PS"
        for n, time in enumerate(travel_times().predict(phase, distance, 8).time_s)
    ]
    try:
        said = " ".join(locate_geiger(picks, StationIndex(stations), travel_times()).warnings)
    except LocationError as error:
        said = str(error)
    assert "fits nearly as well" in said
