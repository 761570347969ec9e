"""What a step asks of the project: a gauge, compared with a value or with another gauge."""

import math
import operator
import re
from collections.abc import Callable
from dataclasses import dataclass

Value = float | str | bool | None

_FORM = re.compile(r"(.+?)(?:\s+(is not|is)\s+|\s*(<=|>=|≤|≥|<|>|=)\s*)(.+)")
_TOLERANCE = re.compile(r"\s*(?:±|\+/?-)\s*")
_ORDERS = {"<": operator.lt, ">": operator.gt}
_ORDERS |= {"<=": operator.le, "≤": operator.le, ">=": operator.ge, "≥": operator.ge}
_SWITCH = {"on": True, "yes": True, "off": False, "no": False}


@dataclass(frozen=True)
class Reading:
    """A gauge's id, and the words after it."""

    gauge: str
    words: str = ""

    @classmethod
    def parse(cls, text: str) -> "Reading":
        gauge, *words = text.split() or [""]
        return cls(gauge.lower(), " ".join(words))


@dataclass(frozen=True)
class Condition:
    """With `circular`, the values are degrees around a circle."""

    reading: Reading
    sign: str
    target: Reading | float | str
    tolerance: float = 0.0
    circular: bool = False

    @property
    def readings(self) -> list[Reading]:
        return [part for part in (self.reading, self.target) if isinstance(part, Reading)]

    def holds(self, read: Callable[[Reading], Value]) -> bool:
        """A gauge that has nothing to tell meets no condition.

        >>> north = parse_condition("backazimuth = 0 ± 5°")
        >>> [north.holds(lambda _: value) for value in (357, 6, None)]
        [True, False, False]
        """
        value = read(self.reading)
        target = read(self.target) if isinstance(self.target, Reading) else self.target
        if value is None or target is None:
            return False
        if isinstance(value, bool):
            value, target = str(value), str(_SWITCH.get(str(target).lower(), target))
        one, other = (number(v) if isinstance(v, str) else v for v in (value, target))
        if self.sign in _ORDERS:
            return one is not None and other is not None and _ORDERS[self.sign](one, other)
        if one is None or other is None:
            same = str(value).strip().casefold() == str(target).casefold()
        else:
            apart = (one - other + 180) % 360 - 180 if self.circular else one - other
            same = abs(apart) <= self.tolerance + 1e-9
        return same != (self.sign == "is not")


def number(text: str) -> float | None:
    """As people type one, perhaps with a unit.

    >>> [number(text) for text in ("4,5", "−2 s", "47°", "1,200 km", "0,125", "15-80", "j0", "nan")]
    [4.5, -2.0, 47.0, 1200.0, 0.125, None, None, None]
    """
    plain = re.sub(r"(?<=\d)\s*(°|%|[a-z/]+)$", "", text.strip().replace("−", "-"), flags=re.I)
    in_thousands = re.fullmatch(r"[-+]?[1-9]\d{0,2}([, ]\d{3})+(\.\d*)?", plain)
    try:
        value = float(re.sub("[, ]", "", plain) if in_thousands else plain.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def parse_condition(text: str) -> Condition:
    """Or a `ValueError` that says what is wrong."""
    if not (parts := _FORM.fullmatch(text.strip())):
        raise ValueError(f"{text.strip()!r} compares nothing; write it like: picks P >= 3")
    sign, (wanted, *spread) = parts[2] or parts[3], _TOLERANCE.split(parts[4], maxsplit=1)
    tolerance, value = number(spread[0]) if spread else 0.0, number(wanted)
    if tolerance is None or tolerance < 0:
        raise ValueError(f"the tolerance {spread[0]!r} is not a number of 0 or more")
    target: Reading | float | str = wanted if value is None else value
    if gauge := re.fullmatch(r"\{(.*)\}", wanted):
        target = Reading.parse(gauge[1])
    if isinstance(target, str) and (sign in _ORDERS or spread):
        raise ValueError(f"{wanted!r} is not a number, nor a gauge in braces")
    if spread and sign in _ORDERS:
        raise ValueError(f"a tolerance goes with =, and not with {sign}")
    return Condition(Reading.parse(parts[1]), sign, target, tolerance, parts[4].endswith("°"))
