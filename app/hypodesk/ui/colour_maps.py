"""Perceptually uniform colour maps, from pyqtgraph's collection."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hypodesk import lazy

_NAMES = {"diverging": "CET-D1"}


def colour_map(name: str) -> Any:
    """A `pyqtgraph.ColorMap`: "viridis", "magma" or "diverging", reversed by a final "_r"."""
    plain = name.removesuffix("_r")
    found = lazy.load("pyqtgraph").colormap.get(_NAMES.get(plain, plain), skipCache=True)
    if plain != name:
        found.reverse()
    return found


@cache
def lookup_table(name: str) -> NDArray[np.uint8]:
    """256 rows of red, green, blue and alpha."""
    return np.asarray(colour_map(name).getLookupTable(nPts=256, alpha=True), dtype=np.uint8)
