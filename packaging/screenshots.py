"""Make the manual's pictures: .venv/bin/python packaging/screenshots.py"""

import subprocess
import sys
from pathlib import Path

from hypodesk_resources import resource

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"
PICTURES = {
    "pick": ["--example", "local"],
    "array": ["--example", "teleseism"],
    "locate": ["--example", "kara-sea"],
    "design": ["--example", "kara-network"],
    "surface": ["--example", "rayleigh"],
    "lesson": [str(resource("lessons/beams.lesson"))],
}


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    for name, subject in PICTURES.items():
        how = ["--theme", "light", "--size", "1600x900", "--screenshot", f"{IMAGES / name}.png"]
        subprocess.run([sys.executable, "-m", "hypodesk", *subject, *how], check=True)


if __name__ == "__main__":
    main()
