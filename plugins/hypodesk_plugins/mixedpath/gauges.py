"""What lessons can check of the chosen path."""

from typing import TYPE_CHECKING

from hypodesk.core import Session
from hypodesk_plugins.mixedpath.live import live_waves

if TYPE_CHECKING:
    from hypodesk_plugins.mixedpath.analysis import Analysis


def _analysis(session: Session) -> "Analysis | None":
    live = live_waves(session)
    return live.chosen.value if live and live.chosen.is_current else None


def correlation(session: Session, words: str) -> float | None:
    found = _analysis(session)
    return found.comparison.correlation if found and found.comparison else None


def lag(session: Session, words: str) -> float | None:
    found = _analysis(session)
    return found.comparison.lag_s if found and found.comparison else None


def path(session: Session, words: str) -> float | None:
    """Its length in km, within the region named or in all."""
    if not ((found := _analysis(session)) and found.path):
        return None
    lengths = zip(found.model.regions.names, found.path.lengths_km.tolist(), strict=True)
    return float(sum(km for name, km in lengths if words.lower() in ("", name.lower())))
