"""Moving about the traces from the keyboard."""

from hypodesk_plugins.traces.arrangement import data_window
from hypodesk_plugins.traces.options import SETTING, ViewOptions, view_options
from hypodesk_plugins.traces.panels.viewer import TraceViewer


def show_event(viewer: TraceViewer) -> None:
    viewer.canvas.change(gain=1.0)
    viewer.show_event()


def show_all(viewer: TraceViewer) -> None:
    if window := data_window(viewer.arrangement):
        viewer.canvas.change(start_s=window[0], span_s=window[1])


def zoom(viewer: TraceViewer, factor: float) -> None:
    """About the pointer, or else the selected pick."""
    pick, x = viewer.session.pick(), None
    if not viewer.canvas.pointer and pick and (row := viewer.row_of(pick)):
        viewer.overview.reveal(row, pick.time_ns)
        x = viewer.canvas.frame.x_of(row, pick.time_ns)
    viewer.canvas.zoom_time(factor, x)


def pan(viewer: TraceViewer, pages: float) -> None:
    frame = viewer.canvas.frame
    viewer.canvas.change(start_s=frame.start_s + pages * frame.span_s)


def amplify(viewer: TraceViewer, factor: float) -> None:
    viewer.canvas.change(gain=viewer.canvas.frame.gain * factor)


def step_row(viewer: TraceViewer, by: int) -> None:
    """To the next station up or down."""
    rows = sorted(viewer.canvas.frame.rows, key=lambda row: row.position)
    groups, station = (
        list(dict.fromkeys(row.group for row in rows)),
        viewer.session.selection.station,
    )
    if groups:
        place = min(max(groups.index(station) + by, 0), len(groups) - 1) if station in groups else 0
        own = [row for row in rows if row.group == groups[place]]
        viewer.choose(own[0], "")
        viewer.overview.reveal(own[-1])
        viewer.overview.reveal(own[0])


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
