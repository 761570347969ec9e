"""Make the manual's pictures: .venv/bin/python packaging/screenshots.py"""

import subprocess
import sys
from pathlib import Path

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
EXAMPLES = {
    "pick": "local",
    "array": "teleseism",
    "locate": "kara-sea",
    "design": "kara-network",
    "surface": "rayleigh",
}


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    for workspace, example in EXAMPLES.items():
        flags = f"--example {example} --workspace {workspace} --theme light --size 1600x900"
        picture = ("--screenshot", str(IMAGES / f"{workspace}.png"))
        subprocess.run([sys.executable, "-m", "hypodesk", *flags.split(), *picture], check=True)


if __name__ == "__main__":
    main()
