"""Hand out the points of a sweep to whichever rank is free. No rank is set aside to do it."""

import itertools
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from mpi4py import MPI

# A blocking call would spin, and take a processor from the work. So waiting ranks sleep this long at a time.
_POLL_SECONDS = 0.001
# Each sweep has its own tag, so that it cannot receive what an interrupted one left. MPI allows this many.
_tags = itertools.cycle(range(32768))


class Counts(NamedTuple):
    """The tickets given out, the points finished, and the ranks that have asked all to stop."""

    tickets: int = 0
    done: int = 0
    stops: int = 0


class Tickets:
    """Gives out 0, 1, 2, ... once each. All ranks must make it and close it together."""

    def __init__(self, comm: MPI.Intracomm) -> None:
        self._first = comm.rank  # every rank works, however late it starts
        self._counter = _counter(comm, Counts(tickets=comm.size))

    def take(self, count: int) -> Iterator[int]:
        """Yield this rank's tickets below `count`. Asking for the next one reports the last as done."""
        counts = Counts(tickets=self._first)
        while counts.tickets < count and not counts.stops:
            yield counts.tickets
            counts = self._counter.add(Counts(tickets=1, done=1))

    def done(self) -> int:
        """Return how many points are finished. Rank 0 must keep asking while it waits for the others."""
        return self._counter.add(Counts()).done

    def stop(self) -> None:
        """Let no rank begin another point."""
        self._counter.add(Counts(stops=1))

    def close(self) -> None:
        self._counter.close()


class _Counter:
    """The counts, in this process alone."""

    def __init__(self, start: Counts) -> None:
        self._counts = start
        self._lock = threading.Lock()

    def add(self, change: Counts) -> Counts:
        """Add in one step, and give the counts as they were before."""
        with self._lock:
            before = self._counts
            self._counts = Counts(*(count + more for count, more in zip(before, change, strict=True)))
        return before

    def close(self) -> None:
        pass


def _counter(comm: MPI.Intracomm, start: Counts) -> _Counter:
    if comm.size == 1:
        return _Counter(start)
    window = _shared_window(comm, np.array(start, np.int64).nbytes)
    if window is None:
        return _ServedCounter(comm, start)
    return _SharedCounter(comm, window, start)


def _shared_window(comm: MPI.Intracomm, size: int) -> MPI.Win | None:
    """Return memory of rank 0 that all ranks reach directly, if they are on one node and MPI offers it.

    A window over the network will not do. Open MPI 4.1 cannot make one over TCP under mpi4py's thread
    level, and where it can, the other ranks wait for as long as rank 0 computes.
    """
    node = comm.Split_type(MPI.COMM_TYPE_SHARED)
    together = node.size == comm.size
    node.Free()
    window = None
    if together:
        with suppress(MPI.Exception):
            window = MPI.Win.Allocate_shared(size if comm.rank == 0 else 0, 8, comm=comm)
    return window if all(comm.allgather(window is not None)) else None


class _SharedCounter(_Counter):
    """The counts, in shared memory."""

    def __init__(self, comm: MPI.Intracomm, window: MPI.Win, start: Counts) -> None:
        self._window = window
        window.Lock_all()
        if comm.rank == 0:
            counts = np.array(start, np.int64)
            window.Put(counts, 0)
            window.Flush(0)
        comm.Barrier()

    def add(self, change: Counts) -> Counts:
        amounts = np.array(change, np.int64)
        before = np.empty_like(amounts)
        self._window.Get_accumulate(amounts, before, 0)
        self._window.Flush(0)
        return Counts(*before.tolist())

    def close(self) -> None:
        self._window.Unlock_all()
        self._window.Free()


class _ServedCounter(_Counter):
    """The counts, on rank 0, which answers messages: in a thread if MPI allows, or between its points."""

    def __init__(self, comm: MPI.Intracomm, start: Counts) -> None:
        super().__init__(start)
        self._comm = comm.Dup()
        self._tag = next(_tags)
        self._closing = threading.Event()
        self._server = None
        if comm.rank == 0 and MPI.Query_thread() == MPI.THREAD_MULTIPLE:
            self._server = threading.Thread(target=self._serve, daemon=True)
            self._server.start()

    def add(self, change: Counts) -> Counts:
        if self._comm.rank != 0:
            return self._ask(change)
        before = super().add(change)
        if self._server is None:
            self._answer()
        return before

    def _ask(self, change: Counts) -> Counts:
        self._comm.send(change, 0, self._tag)
        while not self._has_message(0):
            time.sleep(_POLL_SECONDS)
        return Counts(*self._comm.recv(None, 0, self._tag))

    def _serve(self) -> None:
        while not self._closing.wait(_POLL_SECONDS):
            self._answer()

    def _answer(self) -> None:
        status = MPI.Status()
        while self._has_message(MPI.ANY_SOURCE):
            change = self._comm.recv(None, MPI.ANY_SOURCE, self._tag, status)
            self._comm.send(super().add(change), status.source, self._tag)

    def _has_message(self, source: int) -> bool:
        # The first probe may only fetch the message from the network.
        return self._comm.iprobe(source, self._tag) or self._comm.iprobe(source, self._tag)

    def close(self) -> None:
        self._closing.set()
        if self._server is not None:
            self._server.join()
        self._comm.Free()
