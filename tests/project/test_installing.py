"""The checks of the machine and of DOLFINx's version."""

import os
import platform
import re
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
from helpers import ROOT

from arch_fenicsx.errors import InstallError, check_dolfinx, check_ffcx, needs_fenicsx


@pytest.mark.parametrize(
    ("version", "warned"), [("0.11.0.post0", False), ("0.12.0.dev0", True), ("1.0", True)]
)
def test_a_later_dolfinx_is_warned_of(version, warned, capsys):
    check_dolfinx(version, "float64")
    assert ("untested" in capsys.readouterr().err) == warned


@pytest.mark.parametrize(("version", "scalar"), [("0.9.0", "float64"), ("0.11.0", "complex128")])
def test_an_unusable_dolfinx_is_refused(version, scalar):
    with pytest.raises(InstallError, match=f"{version} with {scalar}"):
        check_dolfinx(version, scalar)


def test_a_solve_without_dolfinx_checks_ffcx(capsys):
    with pytest.raises(InstallError, match=r"FFCx 0\.9"):
        check_ffcx("0.9.0")
    check_ffcx("0.12.0")
    assert "FFCx 0.12.0 is untested" in capsys.readouterr().err


GLIBCS = [("2.5", True), ("2.28", True), ("2.33", True), ("2.34", False), ("2.41", False)]


@pytest.mark.parametrize(("version", "old"), GLIBCS)
def test_the_advice_names_an_old_glibc(version, old, monkeypatch):
    monkeypatch.setattr(platform, "libc_ver", lambda: ("glibc", version))
    with pytest.raises(InstallError) as caught, needs_fenicsx():
        raise ModuleNotFoundError(name="dolfinx")
    assert ("too old" in str(caught.value)) == old


def program(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(f"#!/bin/sh\n{text}\n")
    Path(path).chmod(0o755)


@pytest.fixture
def python_with():
    """Runs make's script in a copy. The path is `bin`, which holds no Python, so nothing can be installed."""
    shutil.copytree(ROOT / "scripts", "scripts")
    for name in ("environment.yml", "pyproject.toml"):
        shutil.copy(ROOT / name, name)
    Path("bin").mkdir()
    for name in ("cat", "cksum", "cmp", "cp", "cut", "dirname", "mkdir", "rm", "sh", "touch"):
        Path("bin", name).symlink_to(shutil.which(name))

    def run(**variables):
        environment = {"PATH": os.fspath(Path("bin").absolute())} | variables
        command = ["bin/sh", "scripts/python-with", "", "script.py"]
        return subprocess.run(command, env=environment, capture_output=True, text=True)

    return run


@pytest.mark.parametrize(("version", "old"), GLIBCS)
def test_make_stops_at_an_old_glibc(version, old, python_with):
    program("bin/getconf", f"echo glibc {version}")
    run = python_with()
    assert run.returncode == 1 and (f"has glibc {version}" in run.stderr) == old


# For a script, it prints its own path and the first folder on the path.
STAND_IN_PYTHON = 'if [ "$1" = script.py ]; then echo "$0" "${PATH%%:*}"; fi'


def stand_in_conda(name):
    program("stand-in", STAND_IN_PYTHON)
    program(f"bin/{name}", 'echo "$2" >>actions; mkdir -p "$5/bin"; cp stand-in "$5/bin/python"')


def ran_in(run, folder):
    programs = Path(folder, "bin").resolve()
    return run.stdout == f"{programs / 'python'} {programs}\n"


@pytest.mark.parametrize("tool", ["micromamba", "mamba", "conda"])
def test_make_builds_a_conda_environment_once_and_keeps_it_current(tool, python_with):
    stand_in_conda(tool)
    assert ran_in(python_with(), ".conda-env") and ran_in(python_with(), ".conda-env")
    Path("environment.yml").write_text("changed")
    assert ran_in(python_with(), ".conda-env")
    Path("bin", tool).unlink()
    assert ran_in(python_with(), ".conda-env")
    assert Path("actions").read_text().split() == ["create", "update"]


def test_a_failed_build_is_reported_and_done_again(python_with):
    program("bin/conda", 'mkdir -p "$5/half"; exit 1')
    run = python_with()
    assert run.returncode == 1 and "could not build" in run.stderr
    stand_in_conda("conda")
    assert ran_in(python_with(), ".conda-env") and not Path(".conda-env/half").exists()


def test_an_existing_venv_or_a_named_python_comes_before_conda(python_with):
    stand_in_conda("conda")
    assert "pip build" in python_with(PYTHON="python3").stderr
    program(".venv/bin/python", STAND_IN_PYTHON)
    assert ran_in(python_with(), ".venv") and not Path("actions").exists()


def test_conda_forge_supplies_every_dependency_with_the_same_bound():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    listed = re.findall(r"^  - (\S+)$", (ROOT / "environment.yml").read_text().replace("-base", ""), re.M)
    assert {*project["dependencies"], *project["optional-dependencies"]["test"]} <= set(listed)
