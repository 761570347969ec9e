"""Text in whatever encoding an editor or a spreadsheet chose."""

import codecs
import re
import unicodedata
from pathlib import Path

from hypodesk.errors import AmbiguityError, InputError

MOST_TEXT_BYTES = 2**29
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_FULL_WIDTH = {chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)}
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "utf-8")
_LOOK_ALIKES = {"\ufeff": "", "\u200b": "", "\xa0": " ", "\u202f": " ", "\x1a": ""} | _FULL_WIDTH
_LOOK_ALIKE = re.compile(f"[{''.join(_LOOK_ALIKES)}]")


def decode_text(data: bytes, code_page: str = "cp1252") -> str:
    """Unicode if the bytes are, else the code page. The data may stop within a character.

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
        text = data.decode(code_page, errors="replace")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _LOOK_ALIKE.sub(lambda m: _LOOK_ALIKES[m[0]], text))


def is_unicode(data: bytes) -> bool:
    """Whether `decode_text` needs no code page for it."""
    return decode_text(data) == decode_text(data, "cp1251")


def read_table_text(path: Path, encoding: str | None) -> str:
    """As `read_text`, but a code page is never guessed where it changes the spelling of a value.

    Western accents and degree signs, which stand singly among plain letters, are taken as such.
    """
    text, data = read_text(path), path.read_bytes()
    if encoding:
        try:
            return decode_text(data.decode(encoding, errors="replace").encode())
        except LookupError:
            raise InputError(
                path, f"cannot be read as {encoding!r}: no encoding has that name"
            ) from None
    if is_unicode(data) or not (
        odd := re.search(
            r"[^\x00-\x7f]{3}|[ÃÂ][^\x00-\x7f]|\ufffd|[^\x00-\x7f]{2}(?![a-zA-Z])(?<![a-zA-Z]..)",
            text,
        )
    ):
        return text
    line = text.count("\n", 0, odd.start())
    readings = {
        page: [
            _from_its_accents(row)
            for row in data.decode(page, errors="replace").splitlines()[line : line + 2]
        ]
        for page in _CODE_PAGES
    }
    raise AmbiguityError(
        path, "its letters are in a code page that it does not name", line + 1, "encoding", readings
    )


def _from_its_accents(line: str) -> str:
    """A long line, from a little before its first letter that is not ASCII."""
    start = found.start() if (found := re.search(r"[^\x00-\x7f]", line)) else 0
    return line if start < 40 else "…" + line[start - 20 :]


def read_text(path: Path) -> str:
    if path.stat().st_size > MOST_TEXT_BYTES:
        raise InputError(path, "is a text file of more than 512 MiB; split it")
    return decode_text(path.read_bytes())
