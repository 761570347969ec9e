"""Print every speed figure beside its peer or baseline: python tests/benchmarks/run.py [NAME...]

Each bench_NAME.py beside this file has a `measure()` that yields `Figure`s. With `--scale 10`, or
HYPODESK_SCALE=10, those that have a size do ten times the work; they read it as `timing.SCALE`.
"""

import argparse
import importlib
import os
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    sys.path.insert(0, str(HERE.parent))
    known = sorted(path.stem[6:] for path in HERE.glob("bench_*.py"))
    parser = argparse.ArgumentParser(description="Print speed figures beside their peers.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(known))
    parser.add_argument(
        "--scale",
        type=float,
        default=os.environ.get("HYPODESK_SCALE", "1"),
        help="so many times the usual size",
    )
    given = parser.parse_args()
    if unknown := [name for name in given.names if name not in known]:
        parser.error(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(known)}")
    if not given.scale > 0:
        parser.error("the scale must be above 0")
    os.environ["HYPODESK_SCALE"] = str(given.scale)
    print("| Work | Hypodesk | Peer or baseline | Its time | Ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as home:
        os.environ["HYPODESK_HOME"] = home
        for name in given.names or known:
            for figure in importlib.import_module(f"bench_{name}").measure():
                print(figure, flush=True)


if __name__ == "__main__":
    main()
