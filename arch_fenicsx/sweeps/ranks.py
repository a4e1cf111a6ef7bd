"""How the ranks of a sweep share results and faults, so that none is ever left waiting."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import TracebackType
from typing import NamedTuple, TypeVar

from mpi4py import MPI
from mpi4py.run import set_abort_status
from threadpoolctl import threadpool_limits

from ..errors import ArchError, reason
from ..start_up import petsc_started_alone, start_petsc_alone

T = TypeVar("T")

THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "BLIS_NUM_THREADS")


class _Pause(NamedTuple):
    """The seconds for which a waiting rank sleeps. They double from the first to the longest."""

    first: float = 2e-5
    longest: float = 0.005


PAUSE = _Pause()


def _abort_on_uncaught_errors() -> None:
    """A rank that dies outside a sweep must not leave others waiting. `python -m mpi4py` does the same."""
    report = sys.excepthook

    def hook(kind: type[BaseException], error: BaseException, traceback: TracebackType | None) -> None:
        report(kind, error, traceback)
        set_abort_status(error)

    sys.excepthook = hook


if MPI.COMM_WORLD.size > 1:
    _abort_on_uncaught_errors()


class Team:
    """The ranks of one sweep. Inside `with`, Ctrl-C takes effect only during a step of `together`."""

    def __init__(self, comm: MPI.Intracomm) -> None:
        self.comm = comm
        self._working = False
        self._interrupted = False
        self._hooked = False  # whether Ctrl-C comes to `_interrupt`

    def __enter__(self) -> "Team":
        main = threading.current_thread() is threading.main_thread()
        self._hooked = main and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if self._hooked:
            signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        if self._hooked:
            signal.signal(signal.SIGINT, signal.default_int_handler)

    def _interrupt(self, *_: object) -> None:
        self._interrupted = True
        if self._working:
            self._working = False
            raise KeyboardInterrupt

    def check(self) -> None:
        """Stop after Ctrl-C, also if the user's function swallowed it."""
        if self._interrupted:
            raise KeyboardInterrupt

    def together(self, step: Callable[[], T], waiting: Callable[[], None] = lambda: None) -> list[T]:
        """Run a step on every rank and give all their results. If it fails on one, it raises on all."""
        result = None
        fault = None
        try:
            self._working = True
            self.check()
            result = step()
            self._working = False
        except BaseException as error:
            self._working = False
            fault = error
        self._wait_for_all(waiting)
        self._agree_on_petsc()
        outcomes = self.comm.allgather((result, fault and _portable(fault, self.comm.rank)))
        if fault is not None and not isinstance(fault, Exception):
            raise fault
        for _, other in outcomes:
            if other is not None:
                raise other from fault
        return [value for value, _ in outcomes]

    def _wait_for_all(self, waiting: Callable[[], None]) -> None:
        """A blocking barrier would spin, and take a processor from the ranks that still work."""
        arrived = self.comm.Ibarrier()
        pause = PAUSE.first
        while not arrived.Test():
            time.sleep(pause)
            pause = min(2 * pause, PAUSE.longest)
            waiting()

    def _agree_on_petsc(self) -> None:
        """If one rank has started PETSc alone, all do. The others would wait for it in `import dolfinx`."""
        if self.comm.allreduce(petsc_started_alone(), MPI.LOR):
            start_petsc_alone()


def _portable(fault: BaseException, rank: int) -> BaseException:
    """Return the fault as the other ranks raise it."""
    if isinstance(fault, KeyboardInterrupt):
        return KeyboardInterrupt()
    if isinstance(fault, ArchError):
        return type(fault)(str(fault))
    return ArchError(f"The sweep stopped on rank {rank}: {reason(fault)}")


@contextmanager
def one_thread() -> Iterator[None]:
    """Use one BLAS thread, in libraries loaded already or later, unless the user chose a number."""
    if any(os.environ.get(name) for name in THREAD_VARIABLES):
        yield
        return
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    try:
        with threadpool_limits(1):
            yield
    finally:
        for name in THREAD_VARIABLES:
            os.environ.pop(name, None)
