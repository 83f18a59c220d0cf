"""The entry point. The commands take a while to import, and Ctrl-C may come meanwhile."""

import os

from .interrupts import interruptible


def start() -> None:
    # NumPy comes with the LP solver. Loading it would start a thread for each core in every worker.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with interruptible():
        from .main import main
    main()


if __name__ == "__main__":
    start()
