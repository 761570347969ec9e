"""Ways to make one series from aligned channels, given as (elements, samples)."""

from dataclasses import dataclass

import numpy as np

from hypodesk import lazy
from hypodesk.model.parameters import parameter
from hypodesk.model.traces import Samples


@dataclass(frozen=True)
class RootParameters:
    order: int = parameter(
        4, "Root N", help="The N of the Nth-root stack and TAP (default: 4)", minimum=1, maximum=16
    )


@dataclass(frozen=True)
class PhaseWeightParameters:
    sharpness: float = parameter(
        2.0,
        "Phase weight",
        help="The power of the phase coherence that weights the stack (default: 2)",
        minimum=0,
        maximum=16,
    )


def signed_power(values: Samples, exponent: float) -> Samples:
    size = np.abs(values)
    if exponent == 0.25:  # the usual root and its inverse, several times as fast as a power
        size = np.sqrt(np.sqrt(size, out=size), out=size)
    elif exponent == 4:
        size = np.square(np.square(size, out=size), out=size)
    else:
        size **= exponent
    return np.asarray(np.copysign(size, values, out=size))


def linear_stack(aligned: Samples) -> Samples:
    return np.asarray(aligned.mean(axis=0))


def nth_root_stack(aligned: Samples, given: RootParameters = RootParameters()) -> Samples:
    """Stack so that agreement in sign counts for more than size (Muirhead 1968).

    >>> nth_root_stack(np.array([[81.0, 5], [0, 5], [0, 5]])).round(6)
    array([1., 5.])
    """
    return signed_power(signed_power(aligned, 1 / given.order).mean(axis=0), given.order)


def phase_weighted_stack(
    aligned: Samples, given: PhaseWeightParameters = PhaseWeightParameters()
) -> Samples:
    """The mean, weighted by how well the phases agree (Schimmel and Paulssen 1997)."""
    fft, count = lazy.load("scipy.fft"), aligned.shape[1]
    size = fft.next_fast_len(count, real=True)
    quadrature = fft.irfft(fft.rfft(aligned, size) * np.complex64(-1j), size)[:, :count]
    envelope = np.sqrt(aligned**2 + quadrature**2)
    envelope[envelope == 0] = 1
    coherence = np.hypot((aligned / envelope).mean(axis=0), (quadrature / envelope).mean(axis=0))
    return np.asarray(aligned.mean(axis=0) * coherence**given.sharpness)
