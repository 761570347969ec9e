"""The manual is true: its snippets run, its links lead somewhere, and its keys are real."""

import re
import shlex
import shutil

import numpy as np
import obspy
import pytest
from obspy.taup import TauPyModel

from hypodesk.cli import subcommand_parser, window_parser
from hypodesk.core import Example, Subcommand
from hypodesk.core.registry import Registry
from hypodesk.core.settings import Settings
from hypodesk.earth import separation
from hypodesk.io import to_catalog, to_stream
from hypodesk.io.inventories import write_stationxml
from hypodesk.io.tables.stations import write_stations
from hypodesk.methods.array import Slowness
from hypodesk.methods.array.synthetic import PlaneWave
from hypodesk.model import Edit, Event, Project
from hypodesk.ui.manual.pages import read_manual
from hypodesk_resources import resource
from support.arrays import STATIONS, samples_of, traces_of
from support.real_data import ROOT
from support.synthetic import T0, ring, taup_picks

PAGES = read_manual()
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
    exec(SNIPPETS[2], names := {})
    expected = obspy.read().filter("bandpass", freqmin=1, freqmax=10, corners=4)
    assert sorted(trace.id for trace in names["stream"]) == sorted(trace.id for trace in expected)
    for trace in names["stream"]:
        (other,) = expected.select(id=trace.id)
        assert trace.stats.starttime == other.stats.starttime
        assert trace.data == pytest.approx(other.data, abs=1e-3 * other.data.max())


def test_a_slowness_is_measured_on_a_stream_and_its_beam_comes_back(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tau_p = TauPyModel("iasp91").get_travel_times(0, 60, ["P"])[0]
    samples = samples_of([PlaneWave(30, Slowness.towards(110, tau_p.ray_param_sec_degree))])
    to_stream(traces_of(samples)[::-1]).write("array.mseed", "MSEED")
    write_stationxml(STATIONS, tmp_path / "array.xml")
    exec(SNIPPETS[1], names := {})
    assert names["wave"].backazimuth_deg == pytest.approx(110, abs=0.5)
    assert names["as_p"].distance_deg == pytest.approx(60, abs=1)
    (beam,) = names["beam"]
    peak = np.abs(beam.data).argmax()
    assert 30 < beam.times("timestamp")[peak] < 31.5
    assert abs(beam.data[peak]) == pytest.approx(np.abs(names["data"].samples[0]).max(), rel=0.1)


def test_every_link_leads_to_a_file_and_to_a_section_of_it():
    links = [(p.path, link) for p in PAGES for link in re.findall(r"\]\(([^):]+)\)", p.text)]
    anchors = {page.path: ["", *(s.anchor for s in page.sections)] for page in PAGES}
    anchors |= {path: [""] for path in ROOT.glob("docs/images/*")}

    def leads_somewhere(path, link):
        name, _, anchor = link.partition("#")
        return anchor in anchors.get((path.parent / name).resolve() if name else path, ())

    assert len(links) > 50
    assert [(path.name, link) for path, link in links if not leads_somewhere(path, link)] == []


def test_the_readme_lists_every_page():
    assert [page.title for page in PAGES if page.group == "More"] == ["Credits"]


def commands_in(text):
    """The words of each `hypodesk ...` line in a block of code, without the first."""
    blocks = "".join(re.findall(r"^```\w*\n(.*?)^```", text, re.M | re.S)).replace("\\\n", "")
    return [
        shlex.split(line, comments=True) for line in re.findall(r"^hypodesk (.*)", blocks, re.M)
    ]


def test_every_command_of_the_manual_is_understood_and_every_flag_exists():
    registry = Registry(Settings())
    parsers = {each.id: subcommand_parser(each, registry) for each in registry.all(Subcommand)}
    window, text = window_parser(registry), "\n".join(page.text for page in PAGES)
    assert len(commands_in(text)) > 15
    for first, *rest in commands_in(text):
        parsers.get(first, window).parse_intermixed_args(
            rest if first in parsers else [first, *rest]
        )
    usage = "".join(parser.format_help() for parser in (window, *parsers.values()))
    flags = set(re.findall(r"--[a-z][\w-]*", usage))
    assert set(re.findall(r"`(--[a-z][\w-]*)", text)) - flags <= {
        "--host",
        "--scale",
    }  # of Dask, and of the benchmarks
    assert set(re.findall(r"--example ([a-z][\w-]*)", text)) <= {
        e.id for e in registry.all(Example)
    }


def test_the_subcommands_on_the_page_of_the_command_line_run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "picks", "stations":
        shutil.copy(resource(f"kara_sea_1997_{name}.csv"), f"{name}.csv")
    page = (ROOT / "docs/command-line.md").read_text().partition("## Subcommands")[2]
    for words in commands_in(page):
        assert cli(*words).status == 0, words
    assert obspy.read_events("located.xml")[0].preferred_origin().latitude == pytest.approx(
        72.5, abs=0.5
    )
    assert [
        each.id for each in Registry(Settings()).all(Subcommand) if f"`{each.id}" not in page
    ] == []


def test_every_path_through_the_menus_exists(start):
    commands = start().window.commands.commands.values()
    real = [f"{command.menu}/{command.title}".replace("/", " › ") for command in commands]
    text = " ".join(" ".join(page.text.split()) for page in PAGES)
    named = re.findall(r"\*(\w+(?: waves)? [›→] [A-Z][^*|]+)\*", text)
    assert len(named) > 15
    # After the dots a path goes on inside the dialog.
    paths = [re.sub("….*", "", path).replace("→", "›") for path in named]
    lost = [path for path in paths if not any(one.startswith(path) for one in real)]
    assert lost == ["Tools › Range rings settings"]  # which the example plugin adds


def test_the_page_of_keys_has_every_default_key_and_no_other(start):
    rows = re.findall(r"^\| (`.+`) \| (.+) \|$", (ROOT / "docs/keys.md").read_text(), re.M)
    listed = [(re.findall("`(.+?)`", keys), title.split(" › ")[-1]) for keys, title in rows]
    commands = start().window.commands.commands.values()
    assert sorted(listed) == sorted((list(c.keys), c.title) for c in commands if c.keys)
