"""The report, and the writing of large results."""

import io
import json
import re
import signal
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from helpers import model, python

from arch_fenicsx import analyse, envelope, save
from arch_fenicsx.output import export, report
from arch_fenicsx.output.files.csv_writer import write_csv, write_long_csv
from arch_fenicsx.output.files.json_file import write_json

BEAM = {"span": 10, "rise": 0}
LOADS = [
    {"type": "point", "at": 5, "fy": -4, "case": "down"},
    {"type": "point", "at": 5, "fy": 2, "case": "up"},
]


@pytest.fixture
def blank_pictures(monkeypatch):
    monkeypatch.setattr(export, "_save_figure", lambda path, figure: path.touch() or path)


def words(html):
    return " ".join(re.sub(r"<[^>]*>", " ", html).split())


def test_the_first_page_gives_what_governs(blank_pictures):
    combinations = {"sag": {"down": 1.5}, "hog": {"down": 0.1, "up": 1}}
    results = analyse(model(arch=BEAM, load=LOADS, combinations=combinations))
    results.warnings.append("Mind this.")
    save(results, "out")
    page = words(Path("out/report.html").read_text().partition("</section>")[0])
    assert "M min -4 5 0 -0.8 -4 hog M max 15 5 0 3 15 sag" in page
    assert "left fy -0.8 hog 3 sag" in page  # PL/4 and P/2
    assert all(part in page for part in ("Project", "Author", "Checker", "Buckling factor", "Mind this."))


def test_a_huge_report_points_to_the_files(blank_pictures, monkeypatch):
    monkeypatch.setattr(report, "LIMITS", report.ReportLimits(illustrated_cases=1, stations_in_all=9))
    written = save(analyse(model(arch=BEAM, load=LOADS)), "out")
    text = Path("out/report.html").read_text()
    assert "see stations.csv" in text and "at the stations" not in text
    assert "case-up.M.png" in text and Path("out/case-up.M.png") in written and text.count("<img") == 8


@pytest.mark.parametrize("analysis", [analyse, envelope])
def test_streamed_json_is_that_of_the_dict(analysis):
    result, file = analysis(model(load=LOADS)), io.StringIO()
    write_json(result, file)
    assert file.getvalue() == json.dumps(result.to_dict(), indent=1) + "\n"


@pytest.mark.parametrize("names", [[], ["=a"], ["a", "橋"]])
def test_a_long_csv_is_like_any_other(names):
    rows = [{"case": name, "M": 0.1} for name in names]
    write_csv(Path("short.csv"), rows)
    write_long_csv(Path("long.csv"), iter(rows), names)
    assert Path("long.csv").read_bytes() == Path("short.csv").read_bytes()


def test_json_is_never_held_whole():
    combinations = {f"c{i}": {"default": i} for i in range(40)}
    results = analyse(model(combinations=combinations, output={"at": np.linspace(0, 20, 100)}))
    with Path("results.json").open("w") as file:
        tracemalloc.start()
        write_json(results, file)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
    assert peak < Path("results.json").stat().st_size


KILLED = """
import os, sys
from pathlib import Path
from arch_fenicsx.output.files.staging import staged
with staged(Path("out")) as scratch:
    (scratch / "results.json").write_text("new")
    os.kill(os.getpid(), int(sys.argv[1]))
    while True:
        pass
"""


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT])
def test_a_stopped_run_leaves_the_folder_as_it_was(number):
    Path("out").mkdir()
    Path("out/results.json").write_text("earlier")
    assert python("-c", KILLED, int(number)).returncode == -number
    assert [(file.name, file.read_text()) for file in Path("out").iterdir()] == [("results.json", "earlier")]
