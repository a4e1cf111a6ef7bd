"""The checks of the machine and of DOLFINx's version."""

import os
import platform
import shutil
import subprocess
from pathlib import Path

import pytest
from helpers import ROOT

from arch_fenicsx.errors import InstallError, check_dolfinx, needs_fenicsx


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


GLIBCS = [("2.5", True), ("2.28", True), ("2.33", True), ("2.34", False), ("2.41", False)]


@pytest.mark.parametrize(("version", "old"), GLIBCS)
def test_the_advice_names_an_old_glibc(version, old, monkeypatch):
    monkeypatch.setattr(platform, "libc_ver", lambda: ("glibc", version))
    with pytest.raises(InstallError) as caught, needs_fenicsx():
        raise ModuleNotFoundError(name="dolfinx")
    assert ("too old" in str(caught.value)) == old


@pytest.mark.parametrize(("version", "old"), GLIBCS)
def test_make_stops_at_an_old_glibc(version, old):
    """The path holds no Python, so the script can install nothing."""
    shutil.copytree(ROOT / "scripts", "scripts")
    tools = Path("bin").absolute()
    tools.mkdir()
    (tools / "dirname").symlink_to(shutil.which("dirname"))
    (tools / "getconf").write_text(f"#!/bin/sh\necho glibc {version}\n")
    (tools / "getconf").chmod(0o755)
    run = subprocess.run(
        [shutil.which("sh"), "scripts/python-with"],
        env={"PATH": os.fspath(tools)},
        capture_output=True,
        text=True,
    )
    assert run.returncode == 1 and (f"has glibc {version}" in run.stderr) == old
