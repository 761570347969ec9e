"""Origins in words."""

from hypodesk.model import Ellipse, Origin
from hypodesk.model.time import format_moment


def kilometres(km: float) -> str:
    """
    >>> kilometres(0.256), kilometres(12.34), kilometres(1234)
    ('0.26', '12.3', '1234')
    """
    return f"{km:.{2 if km < 10 else 1 if km < 100 else 0}f}"


def position(origin: Origin) -> str:
    north, east = "NS"[origin.latitude < 0], "EW"[origin.longitude < 0]
    return f"{abs(origin.latitude):.4f}°{north}  {abs(origin.longitude):.4f}°{east}"


def depth(origin: Origin) -> str:
    if origin.depth_km is None:
        return "not given"
    if origin.depth_fixed or origin.depth_uncertainty_km is None:
        return f"{origin.depth_km:.1f} km" + ", fixed" * origin.depth_fixed
    return f"{origin.depth_km:.1f} ± {origin.depth_uncertainty_km:.1f} km"


def axes(ellipse: Ellipse) -> str:
    major, minor = kilometres(ellipse.major_km), kilometres(ellipse.minor_km)
    return f"{major} × {minor} km, {ellipse.azimuth_deg:.0f}°"


def origin_line(origin: Origin) -> str:
    return (
        f"{origin.label}: {format_moment(origin.time_ns, 2)}\n{position(origin)}, {depth(origin)}"
    )
