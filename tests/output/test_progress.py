"""The progress bar shows only where someone waits for it."""

import io
import sys
import time

import pytest
from rich.file_proxy import FileProxy

from arch_fenicsx import progress as module
from arch_fenicsx.progress import progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.fixture(autouse=True)
def a_capable_terminal(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")


def test_long_work_shows_one_bar(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setattr(module, "DELAY", 0)
    for label in ("first [/b]", "second"):
        with progress(label, 7) as show, progress("inner") as show_inner:
            show(3)
            show_inner(1)
            for _ in range(1000):
                if label in screen.getvalue():
                    break
                time.sleep(0.01)
    assert all(text in screen.getvalue() for text in ("first [/b]", "second", "3/7"))
    assert "inner" not in screen.getvalue()


@pytest.mark.parametrize(("stream", "delay"), [(Terminal, 3600), (io.StringIO, 0)])
def test_quick_work_and_pipes_show_nothing(monkeypatch, stream, delay):
    monkeypatch.setattr(sys, "stderr", screen := stream())
    monkeypatch.setattr(module, "DELAY", delay)
    with progress("work", 2) as show:
        show(1)
    assert screen.getvalue() == ""


def test_a_command_shows_that_it_works_before_and_after_its_counted_steps(monkeypatch):
    monkeypatch.setattr(sys, "stderr", screen := Terminal())
    monkeypatch.setattr(module, "DELAY", 0)
    monkeypatch.setattr(FileProxy, "isatty", lambda _: False)  # as before Rich 15

    def appears(text):
        start = len(screen.getvalue())
        return any(text in screen.getvalue()[start:] or time.sleep(0.01) for _ in range(1000))

    with module.working("solving"):
        assert appears("solving")
        with progress("buckling", 7) as show:
            show(3)
            assert appears("3/7")
        assert appears("solving")
