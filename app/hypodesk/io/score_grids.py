"""Values on a grid of latitude and longitude, as a table or as netCDF for GMT and QGIS."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from hypodesk import lazy
from hypodesk.earth.geodesy import Floats
from hypodesk.errors import InputError
from hypodesk.io.atomic import replacing
from hypodesk.io.tables.writing import write_table

GRID_SUFFIXES = (".nc", ".csv")


def write_grids(
    latitude: Floats, longitude: Floats, grids: Mapping[str, Floats], path: Path
) -> None:
    """Each grid is (latitudes, longitudes). NaN is netCDF's fill value, and an empty cell."""
    if path.suffix.lower() not in GRID_SUFFIXES:
        raise InputError(path, f"its suffix names no format; use one of {', '.join(GRID_SUFFIXES)}")
    if path.suffix.lower() == ".csv":
        names = ("latitude", "longitude", *grids)
        places = (axis.round(6) for axis in np.meshgrid(latitude, longitude, indexing="ij"))
        rows = np.stack([*places, *grids.values()], axis=-1).reshape(-1, len(names)).tolist()
        cells = ([None if v != v else float(f"{v:.9g}") for v in row] for row in rows)
        write_table(path, names, (dict(zip(names, row, strict=True)) for row in cells))
        return
    with replacing(path) as draft, lazy.load("scipy.io").netcdf_file(draft, "w") as file:
        file.Conventions = "CF-1.7"
        for name, axis, unit in (("lat", latitude, "north"), ("lon", longitude, "east")):
            file.createDimension(name, axis.size)
            variable = file.createVariable(name, "d", (name,))
            variable[:], variable.units = axis, f"degrees_{unit}"
        for name, values in grids.items():
            variable = file.createVariable(name, "f", ("lat", "lon"))
            variable[:], variable._FillValue = values, np.float32("nan")
