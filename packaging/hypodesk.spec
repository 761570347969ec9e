# The frozen application: pip install ".[frozen]", then pyinstaller packaging/hypodesk.spec
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

import obspy

# Plugins and ObsPy's formats are found through entry points and loaded by name, so neither their
# metadata nor their modules can be seen by following imports.
by_name = [
    module
    for package in ("hypodesk", "hypodesk_plugins", "obspy")
    for module in collect_submodules(package, lambda name: ".tests" not in name)
]
by_name += [
    f"scipy.{part}"
    for part in "fft integrate interpolate io linalg ndimage optimize signal sparse spatial special stats".split()
]
by_name += [
    "contourpy",
    "lxml.etree",
    "openpyxl",
    "pyqtgraph",
    "requests",
    "scipy.spatial.transform",
]
data = [
    *copy_metadata("hypodesk"),
    *copy_metadata("obspy"),
    *collect_data_files("hypodesk_resources"),
    *collect_data_files("obspy", excludes=["**/tests"]),
]
libraries = [
    (str(path), "obspy/lib") for path in (Path(obspy.__file__).parent / "lib").glob("lib*")
]

analysis = Analysis(
    [str(Path(SPECPATH).parent / "app" / "hypodesk" / "__main__.py")],
    binaries=libraries,
    datas=data,
    hiddenimports=by_name,
    excludes=["tkinter"],
    # ObsPy finds its libraries and tables from the paths of its source files.
    module_collection_mode={"obspy": "py"},
)
program = EXE(PYZ(analysis.pure), analysis.scripts, exclude_binaries=True, name="hypodesk")
COLLECT(program, analysis.binaries, analysis.datas, name="hypodesk")
