"""Compare what two versions of arch-fenicsx do, through the command line and the public API alone.

Each version is recorded in one process. Recordings are kept by the content of the product's code, so a
version is recorded only once. The inputs are those of the working tree, on both sides.

The exit status is 0 if nothing differs, 3 if only round-off does, and 1 otherwise.
"""

import argparse
import fcntl
import hashlib
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
from importlib.metadata import distributions
from pathlib import Path

from differences import ROUND_OFF, Difference, compare_recordings
from jobs import ROOT, Job, full_set, quick_set

PRODUCT = ("arch_fenicsx", "forms")
RECORDER = Path(__file__).with_name("record.py")
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache").expanduser()
# These keep the order of sets and of sums the same from run to run.
REPEATABLE = {"PYTHONHASHSEED": "0", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
LIBRARIES = {"numpy", "scipy", "matplotlib", "pillow", "pydantic", "typer", "fenics-ffcx", "meshio"}


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python scripts/behaviour", description=__doc__)
    add = parser.add_argument
    add("old", nargs="?", help="a commit; by default the one at which this branch left main")
    add("new", nargs="?", help="a commit; by default the working tree")
    add("-k", dest="words", action="append", metavar="TEXT", help="only jobs with this in their names")
    add("--full", action="store_true", help="add all examples and reference models to the quick set")
    add("--pictures", action="store_true", help="give every job --out, and not only a few; this is slow")
    add("--ignore-pixels", action="store_true", help="compare only the names of pictures")
    add("--list", action="store_true", help="print the names of the jobs, and stop")
    add("--show", type=int, default=12, metavar="N", help="how many differences to print (default 12)")
    add("--store", type=Path, default=CACHE / "arch-fenicsx-behaviour", help="the folder of recordings")
    return parser.parse_args()


def git(*arguments: str) -> bytes:
    done = subprocess.run(["git", *arguments], cwd=ROOT, stdout=subprocess.PIPE)
    if done.returncode:
        sys.exit(f"Error: git {' '.join(arguments)} failed.")
    return done.stdout


def resolved(name: str) -> str:
    return git("rev-parse", "--short", "--verify", f"{name}^{{commit}}").decode().strip()


def copy_product(commit: str | None, folder: Path) -> None:
    """Copy the code of a commit or of the working tree, which can then be edited during the run."""
    if commit:
        subprocess.run(["tar", "-x", "-C", folder], input=git("archive", commit, *PRODUCT), check=True)
        return
    for name in PRODUCT:
        shutil.copytree(ROOT / name, folder / name, symlinks=True)


def code_key(folder: Path) -> str:
    digest = hashlib.sha256()
    for file in sorted(folder.rglob("*")):
        if file.is_file() and "__pycache__" not in file.parts:
            digest.update(f"{file.relative_to(folder)}\0".encode() + file.read_bytes())
    return digest.hexdigest()[:16]


def recorder_key() -> str:
    """Return a key for all else that a recording depends on: the recorder, Python and the libraries."""
    found = (f"{each.name.lower()} {each.version}" for each in distributions())
    versions = sorted({entry for entry in found if entry.split()[0] in LIBRARIES})
    return hashlib.sha256(f"{sys.version} {versions}".encode() + RECORDER.read_bytes()).hexdigest()[:8]


def recorded(commit: str | None, jobs: list[Job], store: Path) -> Path:
    """Return the folder of a version's recordings, after making those that it lacks."""
    with tempfile.TemporaryDirectory() as code:
        copy_product(commit, Path(code))
        folder = store / code_key(Path(code))
        folder.mkdir(parents=True, exist_ok=True)
        with (folder / "lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)  # Whoever comes second waits, and finds the work done.
            missing = [job for job in jobs if not (folder / job.file_name).exists()]
            label = commit or "the working tree"
            print(f"{label}: {len(missing)} of {len(jobs)} jobs to record in {folder}", flush=True)
            if missing:
                environment = os.environ | REPEATABLE | {"PYTHONPATH": code}
                environment.pop("ARCH_FENICSX_TRACEBACK", None)
                command = [sys.executable, str(RECORDER), str(folder)]
                if subprocess.run(command, input=pickle.dumps(missing), env=environment).returncode:
                    sys.exit(f"Error: {label} could not be recorded.")
    return folder


def report(heading: str, found: list[tuple[Job, Difference]], count: int) -> None:
    """Print the first differences. Each job has its turn before any has a second."""
    if not found:
        return
    by_job: dict[str, list[Difference]] = {}
    for job, difference in found:
        by_job.setdefault(job.name, []).append(difference)
    print(f"\n{heading}: {len(found)} records of {len(by_job)} jobs")
    turns = [(turn, name, each) for name, own in by_job.items() for turn, each in enumerate(own)]
    for _, name, difference in sorted(turns, key=lambda entry: entry[0])[:count]:
        print(f"{name}: {difference.record}: {difference.text}")


def main() -> int:
    arguments = read_arguments()
    jobs = quick_set()
    if arguments.full:
        jobs += full_set()
    if arguments.words:
        jobs = [job for job in jobs if any(word in job.name for word in arguments.words)]
    if not jobs:
        sys.exit("Error: no job has such a name. See --list.")
    if arguments.list:
        print("\n".join(job.name for job in jobs))
        return 0
    key = recorder_key()
    jobs = [job._replace(recorder=key, saves=job.saves or arguments.pictures) for job in jobs]

    store = arguments.store.absolute()
    # A branch may move while the first side is recorded, so both are resolved now.
    old_commit = resolved(arguments.old or git("merge-base", "HEAD", "main").decode().strip())
    new_commit = arguments.new and resolved(arguments.new)
    old = recorded(old_commit, jobs, store)
    new = recorded(new_commit, jobs, store)
    if old == new:
        print("Both sides have the same code.")
        return 0
    found = [
        (job, difference)
        for job in jobs
        for difference in compare_recordings(
            old / job.file_name, new / job.file_name, arguments.ignore_pixels
        )
    ]
    changed = [(job, difference) for job, difference in found if not difference.is_round_off]
    rounded = [(job, difference) for job, difference in found if difference.is_round_off]
    report(f"Within {ROUND_OFF:g} of each quantity's peak", rounded, arguments.show // 3)
    report("DIFFERENT", changed, arguments.show)
    if changed:
        print(f"\nA job's records are in a zip file in both folders, such as {changed[0][0].file_name}.")
        return 1
    if rounded:
        return 3
    print(f"All {len(jobs)} jobs are the same, byte for byte.")
    return 0


sys.exit(main())
