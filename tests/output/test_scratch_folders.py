"""The hidden folder of a killed run is cleared by the next, and that of a living run never is."""

import errno
import fcntl
import os
import signal
from pathlib import Path

import pytest
from helpers import python

from arch_fenicsx.output.files import scratch
from arch_fenicsx.output.files.staging import staged

KILLED = """
import os, signal
from pathlib import Path
from arch_fenicsx.output.files.staging import staged
with staged(Path("out")) as scratch:
    (scratch / "half.json").write_text("{")
    os.kill(os.getpid(), signal.SIGKILL)
"""


def later_run():
    with staged(Path("out")) as folder:
        (folder / "later.json").write_text("{}")
    return sorted(path.name for path in Path("out").iterdir())


def test_the_next_run_clears_a_killed_runs_folder():
    assert python("-c", KILLED).returncode == -signal.SIGKILL
    assert list(Path("out").glob(".*/half.json"))
    assert later_run() == ["later.json"]


def test_a_living_run_keeps_its_folder_however_old():
    with staged(Path("out")) as folder:
        (folder / "slow.json").write_text("{}")
        os.utime(folder, (0, 0))
        later_run()
    assert later_run() == ["later.json", "slow.json"]


@pytest.mark.parametrize("refusal", [None, errno.ENOSYS], ids=["another machine", "no locks"])
def test_where_no_lock_can_tell_only_an_old_folder_goes(refusal, monkeypatch):
    def flock(*_):
        if refusal:
            raise OSError(refusal, os.strerror(refusal))

    monkeypatch.setattr(fcntl, "flock", flock)
    with scratch.scratch_folder(Path.cwd()) as folder:
        if not refusal:
            monkeypatch.setattr(scratch, "_this_machine", lambda: "0" * 16)
        with staged(Path.cwd()):
            assert folder.exists()
        os.utime(folder, (0, 0))
        with staged(Path.cwd()):
            assert not folder.exists()


def test_a_users_folder_of_a_like_name_stays():
    Path("out/.arch-fenicsx-notes").mkdir(parents=True)
    os.utime("out/.arch-fenicsx-notes", (0, 0))
    assert later_run() == [".arch-fenicsx-notes", "later.json"]
