"""The manual is true: its snippets run, its links lead somewhere, and its keys are real."""

import re

import numpy as np
import obspy
import pytest

from hypodesk.earth import separation
from hypodesk.io import to_catalog
from hypodesk.io.tables.stations import write_stations
from hypodesk.model import Edit, Event, Project
from support.real_data import ROOT
from support.synthetic import T0, ring, taup_picks

SNIPPETS = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)


def test_a_catalog_is_located_and_comes_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stations, project = ring(38, 22, np.linspace(10, 200, 8)), Project()
    picks = taup_picks(stations, 38, 22, 9, "PS")
    project.apply(Edit("Add", [Event(id=picks[0].event_id, name="e", time_ns=T0), *picks]))
    to_catalog(project).write("events.xml", "QUAKEML")
    write_stations(stations.stations, tmp_path / "stations.csv")
    exec(SNIPPETS[0], names := {})
    origin = names["catalog"][0].preferred_origin()
    assert separation(38, 22, origin.latitude, origin.longitude).distance_km < 0.5
    assert origin.depth == pytest.approx(9000, abs=1000)


def test_a_stream_is_filtered_as_obspy_would_and_comes_back():
    exec(SNIPPETS[1], names := {})
    expected = obspy.read().filter("bandpass", freqmin=1, freqmax=10, corners=4)
    assert sorted(trace.id for trace in names["stream"]) == sorted(trace.id for trace in expected)
    for trace in names["stream"]:
        (other,) = expected.select(id=trace.id)
        assert trace.stats.starttime == other.stats.starttime
        assert trace.data == pytest.approx(other.data, abs=1e-3 * other.data.max())


def test_every_link_leads_to_a_file():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    links = [(p, link) for p in pages for link in re.findall(r"\]\(([^):#]+)[)#]", p.read_text())]
    assert len(links) > 20
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_the_page_of_keys_has_every_default_key_and_no_other(start):
    rows = re.findall(r"^\| (`.+`) \| (.+) \|$", (ROOT / "docs/keys.md").read_text(), re.M)
    listed = [(re.findall("`(.+?)`", keys), title.split(" › ")[-1]) for keys, title in rows]
    commands = start().window.commands.commands.values()
    assert sorted(listed) == sorted((list(c.keys), c.title) for c in commands if c.keys)
