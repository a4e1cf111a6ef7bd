"""The command line as a process of its own: `arch-fenicsx`, and `python -m arch_fenicsx`."""

import atexit
import os
import sys
from contextlib import suppress


def run() -> None:
    """Run the command, and end the process."""
    status: object = None
    # Exit handlers run last in, first out, so those of the libraries come before this one.
    atexit.register(lambda: _leave_at_once(status))
    from .cli import main

    try:
        main()
    except SystemExit as stop:
        status = stop.code
        raise


def _leave_at_once(status: object) -> None:
    """End the process without freeing its objects one by one, which takes a quarter of a small solve's time.

    Python ends in its usual way after a traceback, if the output cannot be written, and if MPI is running,
    which it shuts down last of all.
    """
    if not isinstance(status, int) or "mpi4py.MPI" in sys.modules:
        return
    with suppress(OSError):
        for stream in filter(None, [sys.stdout, sys.stderr]):
            stream.flush()
        os._exit(status)


if __name__ == "__main__":
    run()
