"""What a long miniSEED file holds, without having ObsPy go through its every record."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hypodesk import lazy

LARGE_BYTES = 2**21
# In a record's fixed header (SEED manual 2.4, chapter 8): the codes; the rate's two numbers.
_CHANNEL = np.r_[8:20, 32:36]
_HEADER_BYTES = 36
_BLOCK_BYTES = 2**24  # of the file in memory at a time


def outer_records(path: Path) -> bytes | None:
    """The earliest and the latest record of each channel, if all are data of one length.

    Call it within an `obspy_session`.
    """
    about = lazy.load("obspy.io.mseed.util").get_record_information(str(path))
    length, order, size = about["record_length"], about["byteorder"], path.stat().st_size
    if size % length:
        return None
    ends: dict[bytes, list[tuple[int, bytes]]] = {}
    for offset in range(0, size, _BLOCK_BYTES):
        shape = (min(size - offset, _BLOCK_BYTES) // length, length)
        records = np.memmap(path, np.uint8, "r", offset, shape)
        headers = np.array(records[:, :_HEADER_BYTES])
        if (time := _times(headers, order)) is None:
            return None
        codes = np.ascontiguousarray(headers[:, _CHANNEL]).view(f"V{_CHANNEL.size}")[:, 0]
        for first in np.sort(np.unique(codes, return_index=True)[1]):
            own = np.flatnonzero(codes == codes[first])
            found = ends.setdefault(bytes(codes[first]), [])
            rows = own[[time[own].argmin(), time[own].argmax()]]
            found += [(int(time[row]), bytes(records[row])) for row in rows]
            found[:] = min(found), max(found)
    return b"".join(record for found in ends.values() for _, record in found)


def _times(headers: NDArray[np.uint8], order: str) -> NDArray[np.int64] | None:
    """Numbers in the order of the records' times; None unless each is a record with samples."""
    year, day, _, _, ticks, samples = headers[:, 20:32].copy().view(f"{order}u2").T.astype(np.int64)
    hour, minute, second = headers[:, 24:27].T.astype(np.int64)
    numbered = np.isin(headers[:, :6], list(b"0123456789 \0")).all()
    if not (numbered and np.isin(headers[:, 6], list(b"DRQM")).all() and samples.all()):
        return None
    seconds = (((year * 400 + day) * 24 + hour) * 60 + minute) * 61 + second
    return np.asarray(seconds * 10_000 + ticks)
