"""Numbers and coordinates as they are typed."""

import math
import re

_DASHES = str.maketrans("−–—", "---")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
_PART = r"(\d+(?:[.,]\d*)?)"
_SEXAGESIMAL = re.compile(
    rf"""([-+]?){_PART}(?:[\s°ºd:-]+{_PART}(?:[\s'′’m:-]+{_PART})?)?[\s°º'′’"″”]*"""
)


def parse_number(text: str, decimal_comma: bool = False) -> float:
    """Either mark can be the decimal one. The file's habit decides what 1,234 or 1.234 means.

    >>> [parse_number(text) for text in ("0,5", "−3.5", "1,234", "1 234.5")]
    [0.5, -3.5, 1234.0, 1234.5]
    >>> [parse_number(text, decimal_comma=True) for text in ("1,234", "1.234", "1.234,5")]
    [1.234, 1234.0, 1234.5]
    """
    plain = text.translate(_DASHES)
    decimal, group = (",", ".") if decimal_comma else (".", ",")
    if re.fullmatch(rf"[-+]?[1-9]\d{{0,2}}([ '’{group}]\d{{3}})+([{decimal}]\d*)?", plain):
        plain = re.sub(f"[ '’{group}]", "", plain)
    plain = plain.replace(",", ".")
    if not _PLAIN.fullmatch(plain) or not math.isfinite(float(plain)):
        raise ValueError(f"{text!r} is not a number")
    return float(plain)


def parse_coordinate(text: str, hemispheres: str) -> float:
    """Decimal degrees, or degrees, minutes and seconds. `hemispheres` is "NS" or "EW".

    >>> [parse_coordinate(text, "EW") for text in ("-114,5", "114°30'W", "W 114 30 00")]
    [-114.5, -114.5, -114.5]
    """
    plain = text.translate(_DASHES).strip()
    if _PLAIN.fullmatch(plain):
        return parse_number(plain)
    letters = re.findall("[NSEW]", plain.upper())
    match = _SEXAGESIMAL.fullmatch(re.sub("[NSEWnsew]", " ", plain).strip())
    if not match or len(letters) > 1 or (letters and match[1]):
        raise ValueError(f"{text!r} is not an angle")
    if letters and letters[0] not in hemispheres:
        raise ValueError(f"{text!r} should be {' or '.join(hemispheres)}")
    parts = [float(part.replace(",", ".")) for part in match.groups()[1:] if part]
    if any(part >= 60 for part in parts[1:]) or not all(p.is_integer() for p in parts[:-1]):
        raise ValueError(f"{text!r} is not degrees, minutes and seconds")
    value: float = sum(part / 60**place for place, part in enumerate(parts))
    return -value if match[1] == "-" or letters == [hemispheres[1]] else value
