"""The frozen application, built here and run with no Python environment in reach.

It is the longest test, so its folder is named to come first.
"""

import json
import subprocess
import sys
import sysconfig
from pathlib import Path

import obspy
import openpyxl
import pytest

from hypodesk.folders import cache_folder
from hypodesk_resources import resource
from support.real_data import ROOT
from support.synthetic import write_waveforms

OBSPY = Path(obspy.__file__).parent / "io"
OTHER_PROGRAMS = (
    "seisan/tests/data/2001-01-13-1742-24S.KONO__004",
    "css/tests/data/test_css.wfdisc",
    "css/tests/data/station/default.site",
    "xseed/tests/data/dataless.seed.BW_FURT",
    "nordic/tests/data/01-0411-15L.S201309",
    "nlloc/tests/data/nlloc.hyp",
    "iaspei/tests/data/19670130012028.isf",
)


def samples(folder):
    files = [OBSPY / name for name in OTHER_PROGRAMS]
    for format in ("MSEED", "SAC", "GSE2"):
        files.append(write_waveforms(folder / format, {"XX.A..HHZ": range(99)}, format=format))
    for format in ("STATIONXML", "STATIONTXT"):
        obspy.read_inventory().write(str(folder / format), format)
    obspy.read_events().write(str(folder / "QUAKEML"), "QUAKEML")
    book = openpyxl.Workbook()
    for row in (("station", "latitude", "longitude"), ("B", 1, 2)):
        book.active.append(row)
    book.save(folder / "book.xlsx")
    return files + [folder / name for name in ("STATIONXML", "STATIONTXT", "QUAKEML", "book.xlsx")]


@pytest.mark.skipif(sys.platform != "linux", reason="the recipe is tried on Linux only")
@pytest.mark.skipif(not sysconfig.get_config_var("Py_ENABLE_SHARED"), reason="needs libpython")
def test_the_frozen_build_opens_each_format_locates_and_draws(cli, tmp_path):
    places = "--distpath", tmp_path / "dist", "--workpath", tmp_path / "work"
    recipe = ROOT / "packaging/hypodesk.spec"
    subprocess.run([sys.executable, "-m", "PyInstaller", *places, recipe], check=True)

    def frozen(*arguments):
        command = [tmp_path / "dist/hypodesk/hypodesk", *arguments]
        bare = {"HOME": str(tmp_path), "HYPODESK_HOME": str(cache_folder().parent)}
        done = subprocess.run(command, env=bare, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    files = samples(tmp_path)
    assert json.loads(frozen("info", *files, "--json")) == cli("info", *files, "--json").json
    picks, stations = (resource(f"kara_sea_1997_{name}.csv") for name in ("picks", "stations"))
    locate = "locate", picks, "--stations", stations, "--json"
    (ours,), (usual,) = json.loads(frozen(*locate))["events"], cli(*locate).json["events"]
    assert ours["latitude"] == pytest.approx(usual["latitude"], abs=1e-3)
    frozen("--example", "local", "--screenshot", "window.png")
    assert (tmp_path / "window.png").stat().st_size > 50_000
