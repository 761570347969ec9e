# The frozen application: pip install ".[frozen]", then pyinstaller packaging/hypodesk.spec
# It is tested on Linux. The parts for Windows and macOS have never been run.
import re
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import obspy
from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata
from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from hypodesk import __version__
from hypodesk_resources import resource

ROOT = Path(SPECPATH).parent
# The extras, and what other libraries would bring along if it happens to be installed.
LEFT_OUT = ["disba", "distributed", "dask", "numba", "llvmlite", "pytest", "tkinter"]

# Plugins and ObsPy's formats are found through entry points, and slow libraries are loaded by name,
# so none of them can be seen by following imports.
by_name = [
    module
    for package in ("hypodesk", "hypodesk_plugins", "obspy")
    for module in collect_submodules(package, lambda name: ".tests" not in name)
]
for source in (*ROOT.glob("app/**/*.py"), *ROOT.glob("plugins/**/*.py")):
    loaded = re.findall(r'\bload\("([\w.]+)"\)', source.read_text(encoding="utf-8"))
    by_name += [name for name in loaded if find_spec(name.partition(".")[0])]
by_name = sorted(set(by_name) - set(LEFT_OUT))
for_plugins = "fft integrate interpolate io linalg ndimage optimize signal sparse spatial special stats"
by_name += [f"scipy.{part}" for part in for_plugins.split()]

data = [
    *copy_metadata("hypodesk"),
    *copy_metadata("obspy"),
    *collect_data_files("hypodesk_resources", excludes=["manual"]),
    *collect_data_files("obspy", excludes=["**/tests"]),
    (str(ROOT / "README.md"), "hypodesk_resources/manual"),
    (str(ROOT / "docs"), "hypodesk_resources/manual/docs"),
]
libraries = [
    (str(path), "obspy/lib") for path in (Path(obspy.__file__).parent / "lib").glob("lib*")
]

# PyInstaller turns this into the ICO of Windows or the ICNS of macOS.
icon = Path(workpath) / "hypodesk.png"
drawing = QImageReader(str(resource("desktop/hypodesk.svg")))
drawing.setScaledSize(QSize(1024, 1024))
assert drawing.read().save(str(icon)), drawing.errorString()

analysis = Analysis(
    [str(ROOT / "app" / "hypodesk" / "__main__.py")],
    binaries=libraries,
    datas=data,
    hiddenimports=by_name,
    excludes=LEFT_OUT,
    # ObsPy finds its libraries and tables from the paths of its source files.
    module_collection_mode={"obspy": "py"},
)
mac = sys.platform == "darwin"
program = EXE(
    PYZ(analysis.pure),
    analysis.scripts,
    exclude_binaries=True,
    name="hypodesk",
    icon=None if sys.platform == "linux" else str(icon),
    console=not mac,
    argv_emulation=mac,  # the Finder hands over a file as an event
)
folder = COLLECT(program, analysis.binaries, analysis.datas, name="hypodesk")

if mac:
    kind = {
        "CFBundleTypeName": "Hypodesk project",
        "CFBundleTypeExtensions": ["hypodesk", "hypopack"],
        "CFBundleTypeRole": "Editor",
    }
    about = {"CFBundleDocumentTypes": [kind]}
    BUNDLE(folder, name="Hypodesk.app", icon=str(icon), version=__version__, info_plist=about)
else:
    beside = [icon, ROOT / "docs" / "install.md", resource("CREDITS.md")]
    if sys.platform == "linux":  # for those who install it for all users
        beside += resource("desktop").iterdir()
    for path in beside:
        shutil.copy(path, folder.name)
