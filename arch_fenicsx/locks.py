"""File locks, as far as the file system has them.

On a cluster, `flock` may be missing or hold on one node only. So a lock here may save work or give an early
warning, but no result may depend on it. A lock made of a file's existence is no substitute: it would
outlive a killed holder.
"""

import fcntl
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

_POLL_SECONDS = 0.05


@contextmanager
def try_lock(path: Path, patience: float = 0) -> Iterator[bool]:
    """Hold a lock if there can be one. Gives False if another process kept it for `patience` seconds."""
    with ExitStack() as stack:
        free = True
        with suppress(OSError):
            free = _wait_for(stack.enter_context(path.open("ab")), time.monotonic() + patience)
        yield free


def _wait_for(file: IO[bytes], deadline: float) -> bool:
    while True:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            return True
        except BlockingIOError:
            if time.monotonic() >= deadline:
                return False
            time.sleep(_POLL_SECONDS)
