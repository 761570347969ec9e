"""Figures in words, alike in the panels and on the command line."""

from hypodesk.methods.network import SCORES, Scenario
from hypodesk.methods.network.scores import Figures
from hypodesk_plugins.network.assessment import Layout

NONE = "–"

EXPLANATIONS = {
    "threshold": "The smallest magnitude that enough stations detect: ML nearby, mb far away",
    "epicentre": "The semi-major axis of the 90% ellipse, from the stations that detect the event",
    "depth": "The standard deviation of the depth; none where it is not resolved",
    "gap": "The widest sector without a station that detects the event",
    "guaranteed": "Burmin's eq. 8: the most by which the linear locator errs, if the origin time "
    "is known and no time is out by more than the timing error",
    "j1": "Burmin's J1 = ‖K⁺‖ of the stations used, over the least that so many can reach",
    "determinant": "Burmin's eq. 9 for the stations used",
    "count": "The stations that detect the event, among the nearest",
}


def number(value: float | None, signed: bool = False) -> str:
    """Three significant digits, without an exponent where a reader expects none.

    >>> [number(v) for v in (7053.64, 12.345, 0.0342, 3e-9, 4.0, None)]
    ['7,054', '12.3', '0.0342', '3.0e-9', '4', '–']
    """
    if value is None:
        return NONE
    sign = "+" if signed and value else ""
    text = f"{value:{sign},.0f}" if 999.5 <= abs(value) < 1e7 else f"{value:{sign}z.3g}"
    if "e" in text:
        text = f"{value:{sign}.1e}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")
    return "−" + text[1:] if text.startswith("-") else text


def score_value(name: str, value: float | None, signed: bool = False) -> str:
    if value is not None and name == "threshold":
        value = round(value, 2)
        return f"{value:{'+' if signed and value else ''}z.2f}".replace("-", "−")
    return number(value, signed)


def share(covered: float) -> str:
    """Never 100% unless it is all, nor 0% unless it is none."""
    return f"{covered if covered in (0, 1) else min(max(covered, 0.01), 0.99):.0%}"


def figure_cells(name: str, figures: Figures) -> list[str]:
    values = (score_value(name, value) for value in (figures.worst, figures.mean))
    return [*values, share(figures.covered)]


def map_title(name: str, scenario: Scenario) -> str:
    if name == "threshold":
        return f"Smallest magnitude seen by {scenario.seen_by}"
    size = "" if scenario.magnitude is None else f"M {scenario.magnitude:g} "
    return f"{SCORES[name].heading}, {size}at {scenario.depth_km:g} km"


def layout_facts(layout: Layout, stations_on: int) -> dict[str, str]:
    found, edges = layout.conditioning, layout.edge_km
    at_sea = stations_on - layout.on_land
    return {
        "Stations": f"{stations_on:,} ({layout.on_land:,} land, {at_sea:,} sea)",
        "Edges": f"{number(edges[0])} to {number(edges[1])} km" if edges else NONE,
        "J1": "degenerate"
        if found.pinv_norm is None
        else f"{number(found.pinv_norm)} (at best {number(found.bound)})",
        "det(KᵀK)": number(found.determinant),
    }


def degeneracy(layout: Layout) -> str:
    reason = layout.conditioning.degeneracy
    return f"The design is degenerate: {reason}." if reason else ""


def why_no_value(name: str, scenario: Scenario) -> str:
    if name == "threshold":
        return f"No event in the target has {scenario.seen_by} stations within 100°."
    if name == "depth":
        return (
            "The depth is not resolved anywhere in the target, or too few stations see the event."
        )
    return "Too few stations, or too poorly placed, see the event anywhere in the target."
