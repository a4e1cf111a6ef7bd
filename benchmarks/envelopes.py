"""Linear envelopes: how they grow with ties, hangers and stations, and what a check of strength adds."""

from timing import output, report, seconds  # isort: skip

import re
import shutil
import tempfile
from pathlib import Path

import numpy as np
from models import LORRY, crossing, example, tied

from arch_fenicsx import Model, envelope, save

ROAD = example("road-bridge")
POLYGON = [(-90, 0), (-40, 12), (0, 5), (10, 0), (0, -5), (-40, -12)]
CHECKED = ROAD | {"strength": {"interaction": [[f"{n} MN", f"{m} MNm"] for n, m in POLYGON]}}


def work(tables):
    return lambda _: envelope(Model(**tables))


def stations(count):
    return ROAD | {"output": {"at": [f"{share} %" for share in np.linspace(0, 100, count)]}}


for what, usual, build in (
    ("crossing ties", 10, lambda count: tied(count, traffic=LORRY)),
    ("crossing hangers", 20, lambda count: crossing(count, traffic=LORRY)),
    ("stations", 100, stations),
):
    (few,), (many,) = (
        seconds(work(build(usual)), repeats=3),
        seconds(work(build(10 * usual)), repeats=1, warm=False),
    )
    measured = f"{many:.1f} s, {many / few:.1f} times"
    report(
        f"An envelope with {10 * usual:,} {what} against {usual}", measured, "at most 15", many <= 15 * few
    )

plain, checked = seconds(work(ROAD), work(CHECKED), repeats=5)
measured = f"{checked:.2f} s, {checked / plain:.2f} times"
report(
    "The road bridge's envelope with a strength, against without", measured, "at most 2", checked <= 2 * plain
)

if browser := shutil.which("chromium"):
    with tempfile.TemporaryDirectory() as folder:
        save(envelope(Model(**CHECKED)), folder)
        printed = Path(folder, "report.pdf")
        output(browser, "--headless", "--no-sandbox", f"--print-to-pdf={printed}", f"{folder}/report.html")
        pages = len(re.findall(rb"/Type /Page\b", printed.read_bytes()))
    report("Its report, printed by Chromium", f"{pages} pages", "at most 10", pages <= 10)
else:
    print("The report's pages are not counted: that needs Chromium.")
