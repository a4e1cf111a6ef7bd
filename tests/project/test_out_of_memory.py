"""Running out of memory is a clear error, from whatever a user calls."""

import inspect
import pickle
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import EXAMPLES, clamped, python

import arch_fenicsx
from arch_fenicsx import ArchError, cli, solve, sweep
from arch_fenicsx.memory import unguarded
from arch_fenicsx.sweeps.fingerprint import fingerprint

FUNCTIONS = [name for name in arch_fenicsx.__all__ if inspect.isfunction(getattr(arch_fenicsx, name))]


def exhaust(*_, **__):
    """Ask for more than any address space holds."""
    return np.empty(2**60, np.uint8)


def test_a_function_says_how_much_was_asked_for():
    with pytest.raises(ArchError, match=r"ran out of memory.*1\.00 EiB") as caught:
        solve(clamped(f_w=lambda x: exhaust() if x.size > 100 else np.sin(x)), mesh=100)
    assert not isinstance(caught.value, MemoryError)


def test_so_does_a_method_of_a_class_that_was_never_imported():
    script = """
import numpy as np
from arch_fenicsx import Problem, solve
from arch_fenicsx.numerics.piecewise import Piecewise
solution = solve(Problem(0.1, 0, 0, "cf", f_w=1), mesh=2)
Piecewise.__call__ = lambda *_: np.empty(2**60, np.uint8)
solution.evaluate("w", 0.5)
"""
    run = python("-c", script)
    assert "ran out of memory" in run.stderr and "MemoryError" not in run.stderr


def test_so_does_a_command_while_it_prints(monkeypatch, capsys):
    monkeypatch.setattr("arch_fenicsx.output.terminal.show", exhaust)
    monkeypatch.setattr(sys, "argv", ["arch-fenicsx", "solve", str(EXAMPLES / "haunched.toml")])
    with pytest.raises(SystemExit, match="1"):
        cli.main()
    assert "Error: The analysis ran out of memory" in capsys.readouterr().err


@pytest.mark.parametrize("point", [exhaust, lambda a: solve(clamped(f_w=exhaust))])
def test_a_sweep_stops_and_does_not_save_the_point_as_failed(point):
    with pytest.raises(ArchError, match="ran out of memory"):
        sweep(point, {"a": [1]}, "table.csv")
    assert not list(Path().rglob("*.jsonl"))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_is_guarded_and_still_pickles_and_resumes_sweeps(name):
    function = getattr(arch_fenicsx, name)
    assert unguarded(function) is not function
    assert pickle.loads(pickle.dumps(function)) is function
    assert fingerprint(function) == fingerprint(unguarded(function))
