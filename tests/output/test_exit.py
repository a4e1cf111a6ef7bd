"""A command leaves nothing on standard error but its own messages."""

from helpers import EXAMPLES, python


def test_writing_files_ends_with_one_line():
    arguments = ["influence", EXAMPLES / "footbridge.toml", "--of", "H", "--out", "line"]
    run = python("-m", "arch_fenicsx", *arguments)
    (line,) = [line for line in run.stderr.splitlines() if "compil" not in line.casefold()]
    assert line.startswith("Wrote 3 files")


WITH_A_HANDLER = """
import atexit
from arch_fenicsx import __main__, cli
@cli.app.command()
def tidy():
    atexit.register(print, "tidied", end="")
__main__.run()
"""


def test_exit_handlers_run_and_their_output_is_written():
    run = python("-c", WITH_A_HANDLER, "tidy", PYTHONUNBUFFERED="")
    assert (run.returncode, run.stdout, run.stderr) == (0, "tidied", "")


def test_a_fault_keeps_its_exit_status():
    assert python("-m", "arch_fenicsx", "example", "none").returncode == 2
    run = python("-m", "arch_fenicsx", "example", "none", ARCH_FENICSX_TRACEBACK="1")
    assert run.returncode == 1 and "Traceback" in run.stderr
