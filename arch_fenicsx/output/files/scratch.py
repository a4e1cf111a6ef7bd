"""Hidden folders for files that are still being written, and clearing those that killed runs have left.

A run holds a lock on its folder, which the system lifts however the run ends. Other machines may not see that
lock, so the folder's name says which machine holds it.
"""

import fcntl
import hashlib
import os
import platform
import re
import secrets
import shutil
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

# What `kill`, a batch system and a closed terminal send. Left alone, they end Python without any cleaning up.
STOP_SIGNALS = (signal.SIGTERM, signal.SIGHUP)
# Where no lock can tell, a folder that has not changed for a week has no living owner.
ABANDONED_SECONDS = 7 * 24 * 3600

_NAME = re.compile(r"\.arch-fenicsx-[0-9a-f]{16}(-(?P<machine>[0-9a-f]{16}))?")


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """Give a hidden folder. A signal that would end the process does so only once the folder is gone."""
    _clear_abandoned(parent)
    scratch = parent / f".arch-fenicsx-{secrets.token_hex(8)}"
    received: list[int] = []
    working = True

    def stop(number: int, _: object) -> None:
        received.append(number)
        if working:
            raise SystemExit(128 + number)

    may_handle = threading.current_thread() is threading.main_thread()
    unhandled = [
        number for number in STOP_SIGNALS if may_handle and signal.getsignal(number) == signal.SIG_DFL
    ]
    with ExitStack() as locks:
        try:
            for number in unhandled:
                signal.signal(number, stop)
            scratch.mkdir(mode=0o700)
            # The machine's name goes on only once the lock is held, and not at all where locks fail.
            with suppress(OSError):
                locks.enter_context(_locked(scratch))
                scratch = scratch.rename(f"{scratch}-{_this_machine()}")
            yield scratch
        finally:
            working = False
            shutil.rmtree(scratch, ignore_errors=True)
            for number in unhandled:
                signal.signal(number, signal.SIG_DFL)
            if received:
                signal.raise_signal(received[0])


def _clear_abandoned(parent: Path) -> None:
    for folder in parent.glob(".arch-fenicsx-*"):
        with suppress(OSError):  # such as another user's folder
            if _is_abandoned(folder):
                shutil.rmtree(folder)


def _is_abandoned(folder: Path) -> bool:
    name = _NAME.fullmatch(folder.name)
    if name is None or folder.is_symlink():
        return False
    is_old = time.time() - folder.stat().st_mtime > ABANDONED_SECONDS
    if not is_old and name["machine"] != _this_machine():
        return False
    try:
        with _locked(folder):
            return True
    except BlockingIOError:
        return False
    except OSError:  # no locks here
        return is_old


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Hold the folder's lock, or raise BlockingIOError if another does."""
    handle = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        yield
    finally:
        os.close(handle)


def _this_machine() -> str:
    """Return a name for the running system. Its containers share it, as they share its locks."""
    try:
        identity = Path("/proc/sys/kernel/random/boot_id").read_text()
    except OSError:
        identity = platform.node()
    return hashlib.sha256(identity.encode()).hexdigest()[:16]
