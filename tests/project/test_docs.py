"""Run the samples in the README and the docs, and the demos.

A `text` block holds lines that the block before it prints. A `toml` or `csv` block that starts with a
file's name is written there. Of a `sh` block, the lines that call arch-fenicsx, cat or sed are run.
"""

import json
import os
import re
import runpy
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from helpers import ROOT, example

from arch_fenicsx import Model
from arch_fenicsx.sweeps.model_keys import read_sweep

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_commands(block):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    printed = ""
    for line in re.findall(r"^(?:(?:mpirun -n \d )?arch-fenicsx|cat|sed) .*", block, re.MULTILINE):
        run = subprocess.run(
            ["sh", "-c", line], capture_output=True, text=True, env=os.environ | {"PATH": path}
        )
        assert run.returncode in ((0, 3, 4) if line.startswith("arch-fenicsx check") else (0,)), run.stderr
        printed += run.stdout
    return printed


def check_toml(block):
    tables = tomllib.loads(block)
    if name := re.match(r"# (\S+\.toml)\n", block):
        Path(name[1]).write_text(block)
    elif "sweep" in tables:
        assert read_sweep(example("sweep"), tables["sweep"]).keys() == tables["sweep"].keys()
    else:
        assert Model(**example("road-bridge") | tables) == Model(**example("road-bridge"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_samples_and_links(page, capsys, monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "agg")
    text, scope, printed = page.read_text(encoding="utf-8"), {}, ""
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        if language == "python":
            exec(block, scope)
            printed = capsys.readouterr().out
        elif language == "sh":
            printed = run_commands(block)
        elif language == "toml":
            check_toml(block)
        elif language == "csv":
            Path(block.split()[1]).write_text(block)
        elif language == "json":
            assert json.loads(block)
        elif language == "text":
            lines = [line.split() for line in printed.splitlines()]
            assert [line for line in block.splitlines() if line.split() not in lines] == []
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
        linked = (page.parent / target).read_bytes().decode(errors="ignore")
        headings = re.findall(r"^#+ (.*)$", linked.lower(), re.MULTILINE)
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


@pytest.mark.parametrize("demo", sorted((ROOT / "demos").glob("*.py")), ids=lambda demo: demo.stem)
def test_a_demo_prints_and_draws(demo, capsys):
    runpy.run_path(str(demo), run_name="__main__")
    assert re.search(r"\d", capsys.readouterr().out)
    assert list(Path("results").glob("*.png"))
