"""Writing a seismogram as SAC, with its source and its station in the header."""

from pathlib import Path

import numpy as np

from hypodesk import lazy
from hypodesk.io.atomic import replacing
from hypodesk.io.obspy_bridge import obspy_session, utc
from hypodesk.model import NS, Segment

_MILLISECOND_NS = 1_000_000


def write_sac(
    path: Path,
    seed_id: str,
    segment: Segment,
    origin_ns: int,
    epicentre: tuple[float, float],
    station: tuple[float, float],
    synthetic: bool = False,
) -> None:
    """Times count from the origin, to the millisecond that the header can hold."""
    reference_ns = origin_ns - origin_ns % _MILLISECOND_NS
    codes = dict(zip(("knetwk", "kstnm", "khole", "kcmpnm"), seed_id.split("."), strict=True))
    with obspy_session():
        sac = lazy.load("obspy.io.sac").SACTrace(
            data=segment.samples.astype(np.float32),
            delta=1 / segment.rate_hz,
            **{name: code for name, code in codes.items() if code},
        )
        sac.reftime = utc(reference_ns)
        sac.b, sac.o = (segment.start_ns - reference_ns) / NS, (origin_ns - reference_ns) / NS
        (sac.evla, sac.evlo), (sac.stla, sac.stlo) = epicentre, station
        sac.lcalda = True
        if synthetic:
            sac.kevnm = "synthetic"
        with replacing(path) as draft:
            sac.write(str(draft))
