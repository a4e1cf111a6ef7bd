"""A command leaves nothing on standard error but its own messages."""

from helpers import EXAMPLES, python


def test_writing_files_ends_with_one_line():
    arguments = ["influence", EXAMPLES / "footbridge.toml", "--of", "H", "--out", "line"]
    run = python("-m", "arch_fenicsx", *arguments)
    (line,) = [line for line in run.stderr.splitlines() if "compil" not in line.casefold()]
    assert line.startswith("Wrote 3 files")
