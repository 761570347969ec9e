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

from support.installed import Installation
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
def test_the_frozen_build_opens_each_format_and_does_all_that_an_installation_must(cli, tmp_path):
    places = "--distpath", tmp_path / "dist", "--workpath", tmp_path / "work"
    recipe = ROOT / "packaging/hypodesk.spec"
    subprocess.run([sys.executable, "-m", "PyInstaller", *places, recipe], check=True)

    folder = (tmp_path / "dist/hypodesk").rename(tmp_path / "moved elsewhere")
    assert {f"hypodesk.{kind}" for kind in ("desktop", "xml", "svg")} < {
        path.name for path in folder.iterdir()
    }
    frozen, files = Installation(folder / "hypodesk", tmp_path), samples(tmp_path)
    assert json.loads(frozen("info", *files, "--json").stdout) == cli("info", *files, "--json").json
    frozen.check(cli)
