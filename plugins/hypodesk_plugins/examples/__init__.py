"""The built-in examples."""

from hypodesk.core import Example, Plugin

plugin = Plugin(
    "Examples",
    description="A synthetic local earthquake, and the Kara Sea event of 1997",
    contributions=(
        Example(
            "local",
            "Local earthquake (synthetic)",
            f"{__name__}.local:build",
            summary="Twelve stations with waveforms, half of them picked",
        ),
        Example(
            "kara-sea",
            "Kara Sea, 16 August 1997",
            f"{__name__}.kara_sea:build",
            summary="Real picks at 17 regional stations",
            workspace="locate",
        ),
    ),
)
