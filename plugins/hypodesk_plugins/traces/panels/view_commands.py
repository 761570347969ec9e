"""Moving about the traces from the keyboard."""

from hypodesk.model import NS
from hypodesk_plugins.traces.arrangement import data_window
from hypodesk_plugins.traces.options import BANDS, ROTATIONS, SETTING, ViewOptions, view_options
from hypodesk_plugins.traces.panels.viewer import TraceViewer


def show_event(viewer: TraceViewer) -> None:
    for pane in (viewer.overview, viewer.close_up):
        pane.canvas.change(gain=1.0)
    viewer.show_event()


def show_all(viewer: TraceViewer) -> None:
    if window := data_window(viewer.arrangement):
        viewer.canvas.change(start_s=window[0], span_s=window[1])


def zoom(viewer: TraceViewer, factor: float) -> None:
    """About the pointer, or else the cursor."""
    pane, x = viewer.active, None
    cursor_ns = viewer.close_up.cursor_ns if viewer.session.selection.station else None
    rows = [row for row in pane.canvas.frame.rows if row.group == viewer.close_up.label]
    if not pane.canvas.pointer and cursor_ns and rows:
        pane.reveal(rows[0], cursor_ns)
        x = pane.canvas.frame.x_of(rows[0], cursor_ns)
    pane.canvas.zoom_time(factor, x)


def pan(viewer: TraceViewer, pages: float) -> None:
    """In the close-up the cursor goes along, by smaller steps."""
    pane, close_up = viewer.active, viewer.close_up
    frame, cursor_ns = pane.canvas.frame, close_up.settled_cursor()
    if pane is close_up and cursor_ns and frame.rows:
        viewer.choose(frame.rows[0])
        close_up.set_cursor(cursor_ns + round(pages / 4 * frame.span_s * NS), centred=True)
    else:
        pane.canvas.change(start_s=frame.start_s + pages * frame.span_s)


def amplify(viewer: TraceViewer, factor: float) -> None:
    canvas = viewer.active.canvas
    canvas.change(gain=canvas.frame.gain * factor)


def next_filter(viewer: TraceViewer, by: int) -> None:
    """From the raw trace, the first step brings back the last filter."""
    band, filtered = viewer.options.band, viewer.options.filtered
    if filtered:
        band = BANDS[(BANDS.index(band) + by) % len(BANDS) if band in BANDS else 0]
    viewer.session.remember(SETTING, band=band, filtered=True)


def next_rotation(viewer: TraceViewer) -> None:
    systems, now = list(ROTATIONS), viewer.options.rotation
    following = systems[(systems.index(now) + 1) % len(systems)] if now in systems else ""
    viewer.session.remember(SETTING, rotation=following)


def page(viewer: TraceViewer, by: int) -> None:
    frame = viewer.canvas.frame
    viewer.canvas.change(scroll_pixels=frame.scroll_pixels + by * frame.plot_height)


def zoom_rows(viewer: TraceViewer, factor: float) -> None:
    viewer.canvas.zoom_rows(factor)


def fit_rows(viewer: TraceViewer) -> None:
    """And back again, the second time."""
    frame = viewer.canvas.frame
    fitted = frame.extent_rows * frame.row_pixels <= frame.plot_height + 1
    viewer.canvas.show_rows(None if fitted else frame.extent_rows)


def has_option(viewer: TraceViewer, name: str, value: object) -> bool:
    return bool(getattr(view_options(viewer.session), name) == value)


def toggle_option(viewer: TraceViewer, name: str, value: object) -> None:
    """A switch flips. Any other option takes the value, or its default if it has it already."""
    if has_option(viewer, name, value):
        value = False if value is True else getattr(ViewOptions, name)
    viewer.session.remember(SETTING, **{name: value})
