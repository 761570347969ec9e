"""The phases that have travel times, and what the names in bulletins mean.

Names follow the IASPEI list (Storchak, Schweitzer and Bormann 2003). "P" and "S" stand for the
first arrival of their kind, whichever branch that is, and "PKP" for the first through the core.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal


@dataclass(frozen=True)
class Phase:
    """A phase is the earliest of the rays that TauP knows by the names in `rays`.

    `branches` keeps only the rays of those branches. `long_way` is for phases that arrive after
    more than half a turn. `spread` is the model's error for the phase, in units of that of first P.
    """

    name: str
    rays: tuple[str, ...]
    spread: float
    branches: tuple[str, ...] = ()
    long_way: bool = False

    @property
    def leaves_as_s(self) -> bool:
        return self.name[0] in "SsL"

    @property
    def arrives_as_s(self) -> bool:
        return self.name == "Lg" or re.findall("[PS]", self.name)[-1] == "S"


def _direct(wave: str, spread: float) -> list[Phase]:
    rays = (wave.lower(), wave, f"{wave}n", f"{wave}diff")
    return [
        Phase(wave, rays, spread),
        Phase(f"{wave}g", rays, 1.5 * spread, (f"{wave}g",)),
        Phase(f"{wave}b", rays, 1.5 * spread, (f"{wave}b",)),
        Phase(f"{wave}n", rays, spread, (f"{wave}n",)),
        Phase(f"{wave}diff", (f"{wave}diff",), 2 * spread),
        Phase(f"{wave}m{wave}", (f"{wave}vm{wave}",), 2 * spread),
    ]


PHASES: tuple[Phase, ...] = (
    *_direct("P", 1.0),
    *_direct("S", 2.0),
    Phase("Lg", (), 5.0),
    *(Phase(name, (name, f"{name}diff"), 1.5) for name in ("pP", "sP")),
    *(Phase(name, (name, f"{name}diff"), 3.0) for name in ("pS", "sS")),
    *(Phase(name, (name,), 2.0) for name in ("PcP", "PKiKP")),
    *(Phase(name, (name,), 3.0) for name in ("ScP", "PcS", "ScS", "PP")),
    *(Phase(name, (name,), 6.0) for name in ("PS", "SP", "SS", "PPP", "SSS")),
    Phase("PKP", ("PKIKP", "PKP"), 1.5),
    Phase("PKPdf", ("PKIKP",), 1.5),
    Phase("PKPbc", ("PKP",), 1.5, ("PKPbc",)),
    Phase("PKPab", ("PKP",), 2.0, ("PKPab",)),
    Phase("pPKP", ("pPKIKP", "pPKP"), 2.0),
    Phase("sPKP", ("sPKIKP", "sPKP"), 2.0),
    Phase("SKS", ("SKS", "SKIKS"), 3.0),
    Phase("SKP", ("SKP", "SKIKP"), 3.0),
    Phase("PKS", ("PKS", "PKIKS"), 3.0),
    Phase("PKKP", ("PKKP",), 3.0, long_way=True),
    Phase("PKPPKP", ("PKIKPPKIKP",), 4.0, long_way=True),
)
PHASE_NAMES = tuple(phase.name for phase in PHASES)
PHASE_INDEX = {name: index for index, name in enumerate(PHASE_NAMES)}

_ALIASES = {
    "P/PKP": "P",
    "P1": "P",
    "S1": "S",
    "P*": "Pb",
    "S*": "Sb",
    "PDIF": "Pdiff",
    "SDIF": "Sdiff",
    "P'": "PKP",
    "PKIKP": "PKPdf",
    "PKP1": "PKPbc",
    "PKP2": "PKPab",
    "PKP2BC": "PKPbc",
    "PKP2AB": "PKPab",
    "SKSAC": "SKS",
    "PKKPBC": "PKKP",
    "P'P'": "PKPPKP",
    "P'P'DF": "PKPPKP",
    "PKPPKPDF": "PKPPKP",
    "AP": "pP",
    "XP": "sP",
    "XS": "sS",
    "*PP": "pP",
    "*SP": "sP",
    "*SS": "sS",
    "APKP": "pPKP",
}
_EXACT_ALIASES = {"pPKPdf": "pPKP", "sPKPdf": "sPKP", "pPn": "pP", "sPn": "sP", "sSn": "sS"}
# In a name that has lost its case, a leading p or s cannot be told from a leg, so PP is not pP.
_CASELESS = {name.upper(): name for name in PHASE_NAMES if name[0].isupper()} | _ALIASES
_NO_ONSET = re.compile(
    r"I?A[MBS].*|IV.*|A|AMP.*|MAX.*|M|ML.*|MS.*|L[RQMZN]?\d?|R[GM]?\d?|G\d?|Q|QM|T|H|CODA|END", re.I
)
_RAY_NAME = re.compile(r"[ps]?w?[PS][PSKIJHcimgbn'\d]+(ab|bc|df|ac|diff?|pre)?")


@dataclass(frozen=True)
class Meaning:
    """What a pick's phase name says.

    `kind` is "phase" when `phase` has travel times; "unnamed" for an onset to be identified;
    "untabulated" for a proper phase without a table; "no onset" for amplitudes and surface waves.
    """

    kind: Literal["phase", "unnamed", "untabulated", "no onset"]
    phase: str = ""


@lru_cache(maxsize=1024)
def interpret(name: str) -> Meaning:
    """Understand a phase name as bulletins write it.

    >>> [interpret(name).phase for name in ("P/PKP", "PN", "P*", "eP", "iSg", "(pP)", "PCP")]
    ['P', 'Pn', 'Pb', 'P', 'Sg', 'pP', 'PcP']
    >>> [interpret(name).kind for name in ("", "?", "LR", "sPP")]
    ['unnamed', 'unnamed', 'no onset', 'untabulated']
    """
    bare = re.sub(r"[\s()?]", "", name)
    without_onset = re.sub(r"^[eiEI+-]+(?=[PSLpsl])", "", bare)
    for spelling in (bare, without_onset):
        if spelling in PHASE_INDEX:
            return Meaning("phase", spelling)
        if spelling in _EXACT_ALIASES:
            return Meaning("phase", _EXACT_ALIASES[spelling])
        if spelling.upper() in _CASELESS:
            return Meaning("phase", _CASELESS[spelling.upper()])
    if _NO_ONSET.fullmatch(without_onset):
        return Meaning("no onset")
    return Meaning("untabulated" if _RAY_NAME.fullmatch(without_onset) else "unnamed")


def wave_type(name: str) -> Literal["P", "S", ""]:
    """Whether a phase reaches the station as P or as S; empty when its name does not tell."""
    phase = interpret(name).phase
    if not phase:
        return ""
    return "S" if PHASES[PHASE_INDEX[phase]].arrives_as_s else "P"
