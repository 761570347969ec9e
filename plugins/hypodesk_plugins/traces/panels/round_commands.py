"""Going round the stations from the keyboard: aim, set, and on to the next."""

from dataclasses import replace

from hypodesk.errors import NotYetError
from hypodesk.methods.picking.detector import onset_near
from hypodesk.methods.signal.measuring import align_by_correlation
from hypodesk.model import Pick, Trace
from hypodesk_plugins.traces import picking
from hypodesk_plugins.traces.panels.close_up import of_phase
from hypodesk_plugins.traces.panels.viewer import TraceViewer

_LEAST_CORRELATION = 0.5


def _stations(viewer: TraceViewer) -> list[str]:
    rows = sorted(viewer.arrangement.rows, key=lambda row: row.position)
    return list(dict.fromkeys(row.lane.site for row in rows if row.lane.station))


def _go_to(viewer: TraceViewer, label: str) -> None:
    rows = [row for row in viewer.canvas.frame.rows if row.group == label]
    viewer.choose(rows[0])
    viewer.overview.reveal(rows[-1])
    viewer.overview.reveal(rows[0])
    viewer.aim()


def step_station(viewer: TraceViewer, by: int) -> None:
    """Going down past a station leaves it out of this phase's round."""
    labels, here = _stations(viewer), viewer.session.selection.station
    if here in labels and by > 0:
        viewer.passed.add((here, viewer.phase))
    if labels:
        _go_to(
            viewer,
            labels[min(max(labels.index(here) + by, 0), len(labels) - 1) if here in labels else 0],
        )


def aim_at(viewer: TraceViewer, phase: str) -> None:
    viewer.bar.phase.setEditText(phase)
    labels, here = _stations(viewer), viewer.session.selection.station
    if labels:
        _go_to(viewer, here if here in labels else labels[0])


def set_here(viewer: TraceViewer, uncertainty_s: float | None = None) -> bool:
    """Keep the selected pick, accept the suggestion under the cursor, or pick at the cursor."""
    session, close_up = viewer.session, viewer.close_up
    time_ns, site = close_up.settled_cursor(), viewer.sites.get(close_up.label)
    if not (session.selection.station and site and time_ns) or session.project.previewing:
        aim_at(viewer, viewer.phase)
        return False
    standing = (of_phase(picks, viewer.phase) for picks in (site.picks, site.suggestions))
    under = next((pick for pick in standing if pick and pick.time_ns == time_ns), None)
    if found := session.pick() or session.suggestion() or under:
        pick = replace(Pick(**vars(found)), uncertainty_s=uncertainty_s or found.uncertainty_s)
        verb = "Set the uncertainty of" if found in site.picks else "Accept"
        session.edit(f"{verb} {picking.name(pick)}", pick, delete=picking.settled_by(pick, site))
    elif row := close_up.row_for(viewer.phase, viewer.options.component, time_ns):
        old = of_phase(site.picks, viewer.phase)
        on_sample = row.trace.nearest_sample_ns(time_ns) if row.trace else time_ns
        viewer.tools[1].place(row, on_sample, old.phase if old else viewer.phase, uncertainty_s)
    return True


def set_and_go_on(viewer: TraceViewer, uncertainty_s: float | None = None) -> None:
    """To the first station that still lacks the phase. After the last P comes the first S."""
    if not set_here(viewer, uncertainty_s):
        return
    viewer.catch_up()
    viewer.passed.add((viewer.close_up.label, viewer.phase))
    for phase in ("P", "S") if viewer.phase == "P" else (viewer.phase,):
        for label in _stations(viewer):
            if (label, phase) not in viewer.passed and not of_phase(
                viewer.sites[label].picks, phase
            ):
                viewer.bar.phase.setEditText(phase)
                _go_to(viewer, label)
                return
    viewer.session.notify("Every station has been visited. F5 keeps the origin.")


def _in_hand(viewer: TraceViewer) -> tuple[int, str]:
    """The time and the phase of the selected pick, or else of the cursor."""
    pick, cursor_ns = viewer.session.pick(), viewer.close_up.settled_cursor()
    if not (pick or (cursor_ns and viewer.session.selection.station)):
        raise NotYetError("Select a pick or a station first.")
    return (pick.time_ns, pick.phase) if pick else (cursor_ns or 0, viewer.phase)


def _shown(viewer: TraceViewer, phase: str, time_ns: int) -> Trace:
    """The selected station's trace as it is on screen: the pick's own channel, if it has one."""
    pick, rows = viewer.session.pick(), viewer.close_up.canvas.frame.rows
    own = (row for row in rows if pick and viewer.lanes[row.key].channel == pick.channel)
    row = next(own, None) or viewer.close_up.row_for(phase, viewer.options.component, time_ns)
    if not (row and row.trace):
        raise NotYetError("This station has no waveform here.")
    return row.trace


def _move_to(viewer: TraceViewer, time_ns: int, verb: str) -> None:
    if pick := viewer.session.pick():
        viewer.session.edit(
            f"{verb} {picking.name(pick)}", picking.moved(pick, time_ns, viewer.band_text)
        )
    viewer.close_up.set_cursor(time_ns)


def snap(viewer: TraceViewer) -> None:
    time_ns, phase = _in_hand(viewer)
    reach_s = viewer.close_up.canvas.frame.span_s / 8
    if onset_ns := onset_near([_shown(viewer, phase, time_ns)], time_ns, reach_s):
        _move_to(viewer, onset_ns, "Snap")
    else:
        viewer.session.notify(f"There is no onset within {reach_s:.2g} s.")


def make_reference(viewer: TraceViewer) -> None:
    if not (pick := viewer.session.pick()):
        raise NotYetError("Select the pick whose waveform the others are to be matched to.")
    viewer.reference_id = pick.id
    viewer.session.notify(f"{picking.name(pick)} is the reference for correlation.")


def correlate(viewer: TraceViewer) -> None:
    """The lengths are shares of the close-up, so zooming sets how much waveform is compared."""
    session = viewer.session
    reference = session.project.get(Pick, viewer.reference_id, session.selection.event_id)
    if not (reference and (row := viewer.row_of(reference)) and row.trace):
        raise NotYetError("First make a pick on a waveform the reference for correlation.")
    (time_ns, phase), span_s = _in_hand(viewer), viewer.close_up.canvas.frame.span_s
    found = align_by_correlation(
        row.trace,
        reference.time_ns,
        _shown(viewer, phase, time_ns),
        time_ns,
        lead_s=span_s / 25,
        tail_s=span_s / 10,
        reach_s=span_s / 12,
    )
    about = f"Correlation {found.correlation:+.2f} with {picking.name(reference)}"
    if abs(found.correlation) < _LEAST_CORRELATION:
        session.notify(f"{about}: too unlike, so nothing was moved.")
        return
    _move_to(viewer, found.time_ns, "Align")
    session.notify(about + ", reversed" * (found.correlation < 0))
