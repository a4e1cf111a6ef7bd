"""An entry in the table of quantities is all that the summaries and the files need of a new one."""

import csv
import re
from pathlib import Path

import pytest
from helpers import model

from arch_fenicsx import analyse, envelope, save
from arch_fenicsx.output import export
from arch_fenicsx.output.terminal import show
from arch_fenicsx.results.quantities import IN_PLANE, KINDS, QUANTITIES, Kind, Quantity

BEAM = {"shape": "parabolic", "span": 20, "rise": 0}
SIMPLE = {"left": "pinned", "right": "roller"}


@pytest.fixture
def beam(monkeypatch, tmp_path):
    """A beam whose greatest M is PL/4 = 50, in a program that also reports twice M."""
    quantity = Quantity("twice_M", Kind.MOMENT, IN_PLANE, "twice the moment", lambda sample: {"m": 2.0})
    monkeypatch.setitem(QUANTITIES, quantity.name, quantity)
    monkeypatch.setitem(KINDS, quantity.name, quantity.kind)
    monkeypatch.setattr(export, "_save_figure", lambda path, figure: path.touch() or path)
    monkeypatch.chdir(tmp_path)
    return model(arch=BEAM, supports=SIMPLE, load=[{"type": "point", "at": 10, "fy": -10}])


def rows_of(name):
    with Path("out", name).open() as file:
        return list(csv.DictReader(file))


def test_the_summaries_show_it(beam, capsys):
    show(analyse(beam))
    summary = capsys.readouterr().out
    assert re.search(r"\ntwice M +0 +0 +100 +10\n", summary)
    assert re.search(r"Forces at the stations\nat +x +N +V +M +twice M\n", summary)
    show(envelope(beam))
    assert re.search(r"\ntwice M max +100 +10 ", capsys.readouterr().out)


def test_the_files_and_the_report_hold_it(beam):
    save(envelope(beam), "out")
    columns = {"stations.csv": "twice_M", "case-default.csv": "twice_M", "envelope.csv": "twice_M.max"}
    for name, column in columns.items():
        assert max(float(row[column]) for row in rows_of(name)) == pytest.approx(100)
    assert {"column": "twice_M", "unit": "force x length"} in rows_of("units.csv")
    assert "twice M max</td><td>100<" in Path("out/report.html").read_text()
