"""Slownesses and places as the panels and the subcommands write them."""

from hypodesk.methods.array import DistanceFit, Gain, Slowness, Uncertainty


def direction(backazimuth_deg: float | None) -> str:
    """
    >>> direction(359.97), direction(None)
    ('0.0°', 'no direction')
    """
    return "no direction" if backazimuth_deg is None else f"{round(backazimuth_deg, 1) % 360:.1f}°"


def steering(wave: Slowness) -> str:
    return f"{direction(wave.backazimuth_deg)}, {wave.s_per_deg:.2f} s/deg"


def velocity(wave: Slowness) -> str:
    return "" if wave.velocity_km_s is None else f"{wave.velocity_km_s:.2f} km/s"


def with_errors(wave: Slowness, error: Uncertainty, directed: bool = True) -> str:
    size = f"{wave.s_per_deg:.2f} ± {error.slowness_s_per_deg(wave):.2f} s/deg"
    if not directed or wave.backazimuth_deg is None:
        return f"no direction, {size}"
    return f"{direction(wave.backazimuth_deg)[:-1]} ± {error.backazimuth_deg(wave):.1f}°, {size}"


def position(latitude: float, longitude: float) -> str:
    """
    >>> position(-19.94, 134.35)
    '19.94° S, 134.35° E'
    """
    return f"{abs(latitude):.2f}° {'NS'[latitude < 0]}, {abs(longitude):.2f}° {'EW'[longitude < 0]}"


def fit(found: DistanceFit) -> str:
    return f"{found.phase} at {found.distance_deg:.1f}°" + (
        f" ({found.note})" if found.note else ""
    )


def gain(found: Gain) -> str:
    return (
        f"Gain {found.measured:.1f}, predicted {found.predicted:.1f}; √N is {found.ideal:.1f}\n"
        f"Correlation: signal {found.signal_correlation:z.2f}, noise {found.noise_correlation:z.2f}"
    )
