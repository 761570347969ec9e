"""Keys for those who come from other programs, as far as their actions exist here."""


def snuffler() -> dict[str, tuple[str, ...]]:
    """After the key list in Snuffler's help (Pyrocko)."""
    return {
        "traces.forward": ("Space",),
        "traces.back": ("B",),
        "traces.shorter": ("+",),
        "traces.taller": ("-",),
        "traces.all_rows": ("=",),
        "traces.zoom_in": (">",),
        "traces.zoom_out": ("<",),
        "traces.all": ("G",),
        "traces.next_filter": ("Ctrl+G",),
        "pick.next": ("Tab", "N"),
        "pick.previous": ("Shift+Tab", "P"),
        "event.next": ("Shift+N",),
        "event.previous": ("Shift+P",),
        "pick.cancel": ("Esc", "D"),
        "pick.up": ("Up",),
        "pick.down": ("Down",),
        "traces.row_up": ("Shift+Up",),
        "traces.row_down": ("Shift+Down",),
        "pick.use": ("Shift+Space",),
        "pick.aim_p": ("Ctrl+F1",),
        "pick.aim_s": ("Ctrl+F2",),
        "traces.component.N": ("Alt+N",),
    }


def scolv() -> dict[str, tuple[str, ...]]:
    """After the table of hot keys in the manual of SeisComP's scolv."""
    return {
        "pick.aim_p": ("1", "P"),
        "pick.aim_s": ("2", "S"),
        "pick.set": ("Space",),
        "pick.use": ("Shift+Space",),
        **{f"pick.class_{number}": (f"Shift+F{number}",) for number in range(1, 7)},
        "pick.next": ("Alt+Right", "Tab"),
        "pick.previous": ("Alt+Left", "Shift+Tab"),
        "traces.row_down": ("Down", "X"),
        "pick.correlate": ("Ctrl+X",),
        "traces.zoom_in": ("Ctrl+Right", ">"),
        "traces.zoom_out": ("Ctrl+Left", "<"),
        "traces.back": (",",),
        "traces.forward": (".",),
        "traces.shorter": ("Y",),
        "traces.taller": ("Shift+Y",),
        "traces.event": ("W", "Home"),
        "traces.predicted": ("Ctrl+T",),
        "traces.align.origin": ("Ctrl+0",),
        "traces.align.pick-P": ("Ctrl+F1",),
        "traces.align.pick-S": ("Ctrl+F2",),
        "traces.order.distance": ("Alt+D",),
        "event.previous": ("Ctrl+PgUp",),
        "event.next": ("Ctrl+PgDown",),
    }
