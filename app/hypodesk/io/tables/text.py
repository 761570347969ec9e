"""Text in whatever encoding an editor or a spreadsheet chose."""

import codecs
import unicodedata
from pathlib import Path

from hypodesk.errors import InputError

MOST_TEXT_BYTES = 2**30
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LOOK_ALIKES = str.maketrans({"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "\x1a": ""})


def decode_text(data: bytes) -> str:
    """Unicode if the bytes are, else Windows-1252. The data may stop within a character.

    >>> {decode_text("Höhe".encode(code)) for code in ("utf-8-sig", "utf-16-le", "cp1252")}
    {'Höhe'}
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    sample = data[:200]
    if encoding == "utf-8" and sample:
        even, odd = sample[::2].count(0), sample[1::2].count(0)
        if max(even, odd) > 0.4 * len(sample) and not min(even, odd):
            encoding = "utf-16-le" if odd else "utf-16-be"
    try:
        text = codecs.getincrementaldecoder(encoding)().decode(data, final=False)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text if text.isascii() else unicodedata.normalize("NFC", text.translate(_LOOK_ALIKES))


def read_text(path: Path) -> str:
    if path.stat().st_size > MOST_TEXT_BYTES:
        raise InputError(path, "is a text file of more than 1 GiB; split it")
    return decode_text(path.read_bytes())
