"""Run or test Hypodesk from a checkout, with nothing installed but Python.

python packaging/dev.py run [ARGUMENTS OF hypodesk]
python packaging/dev.py test [ARGUMENTS OF pytest]
"""

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ENVIRONMENT = ROOT / ".venv"
LOCK = ROOT / "packaging" / "requirements.lock"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
OLDEST_PYTHON = (3, 11)

# What Qt's wheels link to and do not carry, with the Debian package that has it.
QT_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
BUILD_TOOLS = {"objdump": "binutils"}  # for the frozen build
DESKTOP_TOOLS = {
    "desktop-file-validate": "desktop-file-utils",
    "update-mime-database": "shared-mime-info",
    "gio": "libglib2.0-bin",
}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def call(*command: str | Path, **variables: str) -> None:
    """Run a program in the checkout, and stop with its status if it fails."""
    status = subprocess.call(command, cwd=ROOT, env=os.environ | variables)
    if status:
        sys.exit(status)


def missing_packages() -> list[str]:
    missing = []
    for library, package in QT_LIBRARIES.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(package)
    if not any(Path("/usr/share/fonts").rglob("*.[ot]tf")):
        missing.append("fonts-dejavu-core")
    if sys.argv[1] == "test":
        # The desktop's tools serve one test, which is not worth asking anyone for a password.
        tools = BUILD_TOOLS | (DESKTOP_TOOLS if os.geteuid() == 0 else {})
        missing += [package for tool, package in tools.items() if not shutil.which(tool)]
    return missing


def ensure_system_libraries() -> None:
    missing = missing_packages() if sys.platform == "linux" else []
    if not missing:
        return
    if not shutil.which("apt-get"):
        say(f"Qt needs your distribution's counterparts of Debian's {' '.join(missing)}")
    elif os.geteuid() == 0:
        say(f"Installing Qt's system libraries: {' '.join(missing)}")
        call("apt-get", "update", "-qq")
        call("apt-get", "install", "-y", "-qq", *missing, DEBIAN_FRONTEND="noninteractive")
    else:
        sys.exit(
            "Qt needs system libraries. Run this line, then try again:\n"
            f"    sudo apt-get update && sudo apt-get install -y {' '.join(missing)}"
        )


def ensure_environment() -> None:
    """Make .venv from the lock file, unless it was made from this very one, in this place."""
    recipe = LOCK.read_bytes() + (ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)
    wanted = hashlib.sha256(recipe).hexdigest()
    stamp = ENVIRONMENT / "made-from"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    say("Making the environment in .venv; the first time takes a few minutes.")
    try:
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    except subprocess.CalledProcessError:
        sys.exit("This Python cannot make environments. On Debian: apt-get install python3-venv")
    install = (PROGRAMS / "python", "-m", "pip", "install", "--quiet", "--no-deps")
    call(*install, "--requirement", LOCK)
    call(*install, "--no-build-isolation", "--force-reinstall", "--editable", ROOT)
    stamp.write_text(wanted)


def has_display() -> bool:
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


def run(arguments: list[str]) -> None:
    if not arguments and not has_display():
        picture = Path("hypodesk-screenshot.png").resolve()
        say(f"There is no display, so no window opens. Writing a screenshot to {picture}")
        arguments = ["--example", "local", "--screenshot", str(picture)]
    sys.exit(subprocess.call([PROGRAMS / "hypodesk", *arguments]))


def test(arguments: list[str]) -> None:
    call(PROGRAMS / "ruff", "check", ".")
    call(PROGRAMS / "ruff", "format", "--check", ".")
    call(PROGRAMS / "mypy")
    call(PROGRAMS / "lint-imports")
    workers = ("--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal")
    call(
        PROGRAMS / "pytest",
        *workers,
        *arguments,
        QT_QPA_PLATFORM="offscreen",
        OPENBLAS_NUM_THREADS="1",
    )


def main() -> None:
    actions = {"run": run, "test": test}
    if len(sys.argv) < 2 or sys.argv[1] not in actions:
        sys.exit(__doc__)
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Hypodesk needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    ensure_system_libraries()
    ensure_environment()
    actions[sys.argv[1]](sys.argv[2:])


if __name__ == "__main__":
    main()
