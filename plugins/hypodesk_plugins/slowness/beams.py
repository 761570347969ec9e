"""An array's outputs for one steering, as rows for the trace viewer or traces for a file."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from hypodesk.core import DerivedTrace, Stack
from hypodesk.core.contributions import resolve
from hypodesk.errors import HypodeskError, describe
from hypodesk.methods.array import (
    ArrayError,
    Slowness,
    Tap,
    align,
    nth_root_stack,
    stack_live,
    time_averaged_product,
)
from hypodesk.methods.array.beams import steerable_span
from hypodesk.methods.array.gathering import Matrix, as_trace
from hypodesk.methods.array.stacks import RootParameters
from hypodesk.model.traces import Samples
from hypodesk_plugins.slowness import wording
from hypodesk_plugins.slowness.loading import InUse

# The location codes that tell the outputs apart. Other plugins' stacks are numbered.
_LOCATIONS = {"linear": "BM", "nth-root": "NR", "phase-weighted": "PW"}


class StackError(HypodeskError):
    """A plugin's stack has raised the error that is this one's cause."""

    def __init__(self, stack: Stack, error: Exception) -> None:
        super().__init__(f"The stack {stack.id} failed: {describe(error)}")
        self.stack = stack


@dataclass(frozen=True)
class Outputs:
    """What to form: stacks, each with its parameters, and `rows` of the other kinds."""

    network: str
    code: str
    stacks: tuple[tuple[Stack, Any], ...]
    rows: tuple[str, ...] = ()
    order: int = 4
    average_s: float = 1.0


def form_beams(
    used: InUse, wave: Slowness, outputs: Outputs, stretch: tuple[int, int] | None = None
) -> list[DerivedTrace]:
    """Over all the data, or over a stretch of it."""
    data = used.data
    first, count = steerable_span(data, wave)
    if stretch:
        start, length = data.span(*stretch)
        first, count = max(first, start), min(first + count, start + length) - max(first, start)
    if count < 2:
        raise ArrayError("The record is shorter than the wave takes to cross the array.")
    aligned, steering = align(data, wave, first, count), wording.steering(wave)
    tap = Tap(used.arms, outputs.order, outputs.average_s)
    rows = []
    for location, title, detail, series in (
        *_stacks(aligned, outputs),
        *_products(aligned, tap, outputs.rows, data.rate_hz),
    ):
        seed_id = f"{outputs.network}.{outputs.code}.{location}.{used.channel}"
        trace = as_trace(seed_id, data, first, series, f"{title}, steered to {steering}")
        rows.append(DerivedTrace(trace, title, detail, str(data.band)))
    for name, series in (
        zip(data.geometry.names, aligned, strict=True) if "aligned" in outputs.rows else ()
    ):
        network, _, code = name.rpartition(".")
        trace = as_trace(f"{network}.{code}.AL.{used.channel}", data, first, series, "aligned")
        rows.append(DerivedTrace(trace, code, "aligned", str(data.band), pickable=False))
    return rows


def _stacks(aligned: Matrix, outputs: Outputs) -> Iterator[tuple[str, str, str, Matrix]]:
    for number, (stack, parameters) in enumerate(outputs.stacks):
        try:
            series = stack_live(aligned, _bound(resolve(stack.code), parameters))
        except Exception as error:
            raise StackError(stack, error) from error
        detail = f"N = {outputs.order}" if stack.id == "nth-root" else outputs.code
        yield _LOCATIONS.get(stack.id, f"{number:02d}"), stack.title, detail, series


def _bound(code: Callable[..., Samples], parameters: Any) -> Callable[[Samples], Samples]:
    return code if parameters is None else lambda aligned: code(aligned, parameters)


def _products(
    aligned: Matrix, tap: Tap, rows: Sequence[str], rate_hz: float
) -> Iterator[tuple[str, str, str, Matrix]]:
    if not (tap.arms.red.any() and tap.arms.blue.any() and {"sums", "tap", "root-tap"} & set(rows)):
        return
    red, blue = aligned[tap.arms.red], aligned[tap.arms.blue]
    width, average = round(tap.average_s * rate_hz), f"{tap.average_s:g} s"
    sums = stack_live(red), stack_live(blue)
    if "sums" in rows:
        yield "SR", "ΣR", f"of {len(red)}", sums[0]
        yield "SB", "ΣB", f"of {len(blue)}", sums[1]
    if "tap" in rows:
        yield "TP", "TAP", average, time_averaged_product(*sums, width)
    if "root-tap" in rows:
        root = partial(nth_root_stack, given=RootParameters(tap.order))
        product = time_averaged_product(stack_live(red, root), stack_live(blue, root), width)
        yield "NT", "Nth-root TAP", average, product
