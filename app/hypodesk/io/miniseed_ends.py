"""What a long miniSEED file holds, without having ObsPy go through its every record."""

from pathlib import Path

import numpy as np

from hypodesk import lazy

LARGE_BYTES = 2**21
# In a record's fixed header (SEED manual 2.4, chapter 8): the codes; the rate's two numbers.
_SAME_IN_ALL = (slice(8, 20), slice(32, 36))
_HEADER_BYTES = 36


def outer_records(path: Path) -> bytes | None:
    """The earliest and the latest record, if all are of one length, one channel and one rate.

    Call it within an `obspy_session`.
    """
    about = lazy.load("obspy.io.mseed.util").get_record_information(str(path))
    length, order = about["record_length"], about["byteorder"]
    if path.stat().st_size % length:
        return None
    records = np.memmap(path, dtype=np.uint8, mode="r").reshape(-1, length)
    headers = np.array(records[:, :_HEADER_BYTES])
    if any((headers[:, part] != headers[0, part]).any() for part in _SAME_IN_ALL):
        return None
    year, day, _, _, ticks, samples = headers[:, 20:32].copy().view(f"{order}u2").T.astype(np.int64)
    hour, minute, second = headers[:, 24:27].T.astype(np.int64)
    if not samples.all():
        return None
    time = ((((year * 400 + day) * 24 + hour) * 60 + minute) * 61 + second) * 10_000 + ticks
    return bytes(records[[time.argmin(), time.argmax()]])
