"""Print every speed figure beside its peer or baseline: python tests/benchmarks/run.py [NAME...]

Each bench_NAME.py beside this file has a `measure()` that yields `Figure`s.
"""

import importlib
import os
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).parent


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    sys.path.insert(0, str(HERE.parent))
    names = sys.argv[1:] or sorted(path.stem[6:] for path in HERE.glob("bench_*.py"))
    print("| Work | Hypodesk | Peer or baseline | Its time | Ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as home:
        os.environ["HYPODESK_HOME"] = home
        for name in names:
            for figure in importlib.import_module(f"bench_{name}").measure():
                print(figure, flush=True)


if __name__ == "__main__":
    main()
