"""Aids to picking: suggestions, checks, spectra, particle motion and magnitudes."""

from hypodesk.core import Command, MapLayer, Panel, Picker, Plugin, Service, Topic, TraceMarks
from hypodesk.model import Origin, Pick, Station

_PANELS = f"{__name__}.panels"
_SUGGESTIONS, _MAGNITUDES = f"{__name__}.suggestions", f"{__name__}.magnitudes"

plugin = Plugin(
    "Picking aids",
    description="Suggested picks, checks, spectra, particle motion and magnitudes",
    contributions=(
        Picker(
            "sta-lta-aic",
            "STA/LTA and AIC picker",
            "hypodesk.methods.picking:suggest_picks",
            parameters="hypodesk.methods.picking:SuggestParameters",
        ),
        Command(
            "suggest.run",
            "Suggest P and S for all stations",
            f"{_SUGGESTIONS}:suggest",
            menu="Pick",
            group=60,
            keys=("F6",),
            icon="mdi6.auto-fix",
        ),
        Command(
            "suggest.accept",
            "Accept all suggestions",
            f"{_SUGGESTIONS}:accept_all",
            menu="Pick",
            group=60,
            keys=("F7",),
            enabled=f"{_SUGGESTIONS}:suggestions",
        ),
        Command(
            "suggest.reject",
            "Reject all suggestions",
            f"{_SUGGESTIONS}:reject_all",
            menu="Pick",
            group=60,
            keys=("Shift+F7",),
            enabled=f"{_SUGGESTIONS}:suggestions",
        ),
        *(
            Command(
                f"magnitude.{kind.lower()}{'.here' * here}",
                f"Read {kind} in the selected window and station"
                if here
                else f"Measure {kind} at all stations",
                f"{_MAGNITUDES}:measure",
                menu="Event/Magnitude",
                group=40,
                keys=keys,
                arguments=(kind, here),
            )
            for kind, here, keys in (
                ("ML", False, ("F8",)),
                ("Ms", False, ()),
                ("ML", True, ("Shift+F8",)),
                ("Ms", True, ()),
            )
        ),
        Command(
            "motion.store",
            "Put the polarisation's back-azimuth on the P pick",
            f"{__name__}.motion:store_backazimuth",
            menu="Pick",
            group=70,
            keys=("F9",),
        ),
        Service("magnitudes", "Live magnitudes", f"{_MAGNITUDES}:LiveMagnitudes"),
        TraceMarks("amplitudes", "Amplitude readings", f"{_MAGNITUDES}:marks"),
        MapLayer(
            "backazimuths",
            "Back-azimuths of picks",
            f"{__name__}.motion:rays",
            workspaces=("pick",),
            order=40,
            watches=(Pick, Origin, Station, Topic.EVENT),
        ),
        Panel("suggestions", "Suggestions", f"{_PANELS}.suggestions:SuggestionsPanel"),
        Panel("checks", "Checks", f"{_PANELS}.checks:ChecksPanel"),
        Panel("spectrum", "Spectrum", f"{_PANELS}.spectrum:SpectrumPanel"),
        Panel("motion", "Motion", f"{_PANELS}.motion:MotionPanel"),
        Panel("magnitudes", "Magnitudes", f"{_PANELS}.magnitudes:MagnitudesPanel"),
    ),
)
