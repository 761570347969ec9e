"""The real recordings and bulletins, which lie beside the checkout and are never part of it."""

import json
import os
from pathlib import Path

import pytest

from hypodesk.earth import separation

ROOT = Path(__file__).resolve().parents[2]
DATA = ROOT.parent / "shared" / "data"


def data_folder():
    if not DATA.is_dir():
        reason = "the real data is not in ../shared/data"
        if os.environ.get("CI") == "true":
            pytest.fail(reason)
        pytest.skip(reason)
    return DATA


def truth(folder):
    return json.loads((folder / "truth.json").read_text())


def miss_km(latitude, longitude, known):
    return float(separation(latitude, longitude, known["lat"], known["lon"]).distance_km)
