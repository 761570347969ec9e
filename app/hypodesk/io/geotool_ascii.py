"""Geotool's ASCII waveforms: lines of `table key=value ...`, then `data` and a sample a line."""

import re
import shlex
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hypodesk import lazy
from hypodesk.errors import InputError
from hypodesk.io.tables.text import decode_text, read_text
from hypodesk.model import parse_time

FORMAT = "GEOTOOL_ASCII"

_START = re.compile(r"\s*wfdisc\s[^\n]*\bsamprate=")


def is_geotool_ascii(path: Path) -> bool:
    with path.open("rb") as file:
        return bool(_START.match(decode_text(file.read(1024))))


def read_geotool_ascii(path: Path) -> Any:
    """An ObsPy stream. A site's coordinates are put where a SAC header has them."""
    obspy = lazy.load("obspy")
    stream = obspy.Stream()
    for line, tables, samples in _blocks(path):
        head, site = tables["wfdisc"], tables.get("site", {})
        try:
            time = head["time"]
            epoch = re.fullmatch(r"-?[\d.]+", time)
            stats = {
                "station": head["sta"],
                "channel": head.get("chan", ""),
                "sampling_rate": float(head["samprate"]),
                "calib": float(head.get("calib", 1)) or 1.0,
                "starttime": obspy.UTCDateTime(float(time))
                if epoch
                else obspy.UTCDateTime(ns=parse_time(time)),
            }
            if "lat" in site and "lon" in site:
                height_m = 1000 * float(site.get("elev", 0))
                stats["sac"] = {
                    "stla": float(site["lat"]),
                    "stlo": float(site["lon"]),
                    "stel": height_m,
                }
        except KeyError as error:
            raise InputError(path, f"the wfdisc line has no {error.args[0]}", line) from None
        except ValueError as error:
            raise InputError(path, str(error), line) from None
        stream += obspy.Trace(np.array(samples, dtype=np.float32), stats)
    return stream


def _blocks(path: Path) -> Iterator[tuple[int, dict[str, dict[str, str]], list[float]]]:
    """Each channel's first line, its header tables and its samples."""
    start, tables, samples = 0, dict[str, dict[str, str]](), list[float]()
    for number, line in enumerate(read_text(path).splitlines(), start=1):
        try:
            if "=" in line:
                name, *pairs = shlex.split(line)
                if name == "wfdisc":
                    if start:
                        yield start, tables, samples
                    start, tables, samples = number, {}, []
                tables[name] = {key: value for key, _, value in (p.partition("=") for p in pairs)}
            elif line.strip() != "data":
                samples += map(float, line.split())
        except ValueError:
            raise InputError(
                path, f"{line.strip()[:40]!r} is neither a header nor a sample", number
            ) from None
    if start:
        yield start, tables, samples
