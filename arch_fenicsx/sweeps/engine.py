"""The one mechanism behind `sweep()` and `arch-fenicsx sweep`."""

import json
import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mpi4py import MPI

from .. import __version__
from ..errors import InputError, is_machine_fault, quote, reason
from ..output.files.csv_writer import write_csv
from ..output.files.staging import staged
from ..progress import working
from ..start_up import in_sweep
from . import older
from .fingerprint import fingerprint, is_table
from .grid import Grid
from .journal import FinishedPoint, Identity, Journal
from .progress import sweep_progress
from .ranks import Team, one_thread
from .tickets import Tickets

Row = dict[str, Any]

# This rank holds the lock, reports, and writes the table.
LEADER = 0


@dataclass(frozen=True)
class Study:
    """All that differs between the sweep of a function and that of a model file."""

    grid: Grid
    compute: Callable[[Row], dict[str, Any]]  # from a point to plain values that JSON can hold
    rows: Callable[[Row, FinishedPoint], Iterable[Row]]  # a finished point's rows of the table
    identity: Callable[[], Identity]  # "grid" is optional
    out: Path | None
    fresh: bool
    afresh: str  # how the user sets `fresh`
    note: str = ""  # said once, at the start
    of_a_model: bool = False
    once_misread: bool = False  # whether release 0.1.0 may have varied something else for this grid


def run(prepare: Callable[[], Study]) -> list[Row]:
    """Run a study on all ranks, or what is left of it, and give every rank the table's rows."""
    # A sweep begun by another sweep's function has only that rank.
    comm = MPI.COMM_SELF if in_sweep.get() else MPI.COMM_WORLD
    with Team(comm) as team, one_thread(), ExitStack() as stack:
        stack.callback(in_sweep.reset, in_sweep.set(True))
        job = _Job(team, stack)
        with working("preparing"):
            identities = team.together(lambda: job.prepare(prepare))
        if len(set(identities)) > 1:
            raise InputError("grid and out must be the same on every rank. Seed any random numbers.")
        study = job.study
        finished = job.resume()
        left = [index for index in range(study.grid.size) if index not in finished]
        for of_one_rank in job.share(left):
            finished.update(of_one_rank)
        rows: list[Row] = []
        for index in sorted(finished):
            rows += study.rows(study.grid.point(index), finished[index])
        team.together(lambda: job.finish(rows, finished))
        return rows


class _Job:
    """One rank's part in each step of a sweep."""

    study: Study

    def __init__(self, team: Team, stack: ExitStack) -> None:
        self._team = team
        self._stack = stack
        self._leads = team.comm.rank == LEADER
        self._journal: Journal | None = None

    def prepare(self, prepare: Callable[[], Study]) -> tuple[str, bool]:
        """Read the study. Return what must be the same on every rank."""
        study = prepare()
        self.study = study
        if not isinstance(study.fresh, bool):
            raise InputError(f"fresh must be True or False, not {quote(study.fresh)}.")
        grid = fingerprint(study.grid.lists)
        identity: dict[str, str | None] = {"grid": grid}
        if study.out is not None:
            if self._leads:
                identity |= study.identity()
            self._journal = Journal(study.out, identity, study.afresh)
        return grid, study.out is None

    def resume(self) -> dict[int, FinishedPoint]:
        """Tell every rank what the leader finds saved."""
        saved, work_id = self._team.together(self._claim)[LEADER]
        if self._journal:
            self._journal.id = work_id
        return saved

    def _claim(self) -> tuple[dict[int, FinishedPoint], str]:
        """On the leader, lock the saved work, and return its points and its id."""
        if self._leads and self.study.note:
            _say(self.study.note)
        if self._journal is None or not self._leads:
            return {}, ""
        study = self.study
        models = any(is_table(value) for values in study.grid.lists.values() for value in values)
        saved = self._stack.enter_context(self._journal.claim(study.fresh, study.once_misread, models))
        if self._journal.distrusted:
            _say("starting afresh: the release that saved this sweep may have varied the wrong name.")
        if self._journal.drifted:
            self._check_again(self._journal, saved)
        if saved:
            _say(
                f"reusing {len(saved)} of {self.study.grid.size} points saved in {self._journal.folder}. "
                f"Use {self.study.afresh} if anything that they depend on has changed."
            )
        corrections = older.corrections(self._journal.release)
        if saved and self._journal.id and corrections and study.of_a_model:
            _say(corrections)
        return saved, self._journal.id

    def _check_again(self, journal: Journal, saved: dict[int, FinishedPoint]) -> None:
        """Go on only if the first, a middle and the last saved result come out the same."""
        good = sorted(index for index, result in saved.items() if result.values is not None)
        if saved and not good:
            raise journal.refusal("function: values that it refers to have changed")
        checked = {good[0], good[len(good) // 2], good[-1]} if good else set()
        for index in checked:
            if not _is_same(self._compute(index), saved[index], journal.release):
                raise journal.refusal("function: values that it refers to have changed, and its results too")
        _say("warning: values that the function refers to have changed, but the results checked have not.")

    def share(self, left: list[int]) -> list[dict[int, FinishedPoint]]:
        """Compute the points that are left, on whichever rank is free. Return those of each rank."""
        total = self.study.grid.size
        with ExitStack() as stack:
            tickets = Tickets(self._team.comm)
            stack.callback(tickets.close)
            save = stack.enter_context(self._journal.writer()) if self._journal else None
            show = stack.enter_context(sweep_progress(total, total - len(left))) if self._leads else None

            def report() -> None:
                if show:
                    show(tickets.done())

            by_rank = self._team.together(lambda: self._work(left, tickets, save, report), waiting=report)
            report()
            return by_rank

    def _work(
        self,
        left: list[int],
        tickets: Tickets,
        save: Callable[[int, FinishedPoint], None] | None,
        report: Callable[[], None],
    ) -> dict[int, FinishedPoint]:
        """Compute the points whose tickets this rank draws. A fault stops the other ranks too."""
        finished = {}
        try:
            for ticket in tickets.take(len(left)):
                report()
                index = left[ticket]
                finished[index] = self._compute(index)
                self._team.check()
                if save:
                    save(index, finished[index])
        except BaseException:
            tickets.stop()
            raise
        return finished

    def _compute(self, index: int) -> FinishedPoint:
        try:
            return FinishedPoint("", self.study.compute(self.study.grid.point(index)))
        except Exception as error:
            # A fault of the machine or the installation must not be saved as the point's result.
            if is_machine_fault(error):
                raise
            return FinishedPoint(reason(error), None)

    def finish(self, rows: list[Row], finished: dict[int, FinishedPoint]) -> None:
        """On the leader, write the table and report any failed points."""
        if not self._leads:
            return
        if self._journal:
            self._journal.confirm()
            out = self._journal.out
            with staged(out.parent) as scratch:
                write_csv(scratch / out.name, rows)
        if failed := sum(result.values is None for result in finished.values()):
            _say(f"{failed} of {len(finished)} points failed; the message column gives each reason.")


def _is_same(new: FinishedPoint, saved: FinishedPoint, release: str) -> bool:
    """Compare a point with what a release saved. Another release's solver rounds otherwise."""
    if json.dumps(new) == json.dumps(saved):
        return True
    return release != __version__ and older.agree(new, saved)


def status(result: FinishedPoint) -> Row:
    """Return the cells that say whether a point has failed, and why."""
    return {"status": "failed" if result.values is None else "ok", "message": result.message}


def _say(text: str) -> None:
    print(f"sweep: {text}", file=sys.stderr, flush=True)
