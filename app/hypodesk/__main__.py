"""``python -m hypodesk``, and the entry of a frozen build."""

import sys

if __name__ == "__main__":
    if getattr(sys, "frozen", False):  # a batch's workers are this same program, started again
        import multiprocessing

        multiprocessing.freeze_support()

    from hypodesk.cli import main

    raise SystemExit(main())
