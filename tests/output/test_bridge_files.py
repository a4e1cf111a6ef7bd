"""A whole bridge in the summary, the diagrams, the files and a sweep."""

import csv
from pathlib import Path

import meshio
import numpy as np
import pytest
from bridges import bowstring, spandrel
from helpers import EXAMPLES

from arch_fenicsx import Model, analyse, envelope, influence, load_path, plot, read_model, save
from arch_fenicsx.output.terminal import show
from arch_fenicsx.sweeps.model_file import sweep_model


def rows(file):
    with Path(file).open() as table:
        return list(csv.DictReader(table))


def test_the_files_hold_every_member(few_sections):
    bridge = spandrel(hanger=[{"at": 15, "area": 1e-3}], analysis={"buckling": 1}, traffic={"lane": 5})
    found = envelope(Model(**bridge))
    save(found, "out")
    result, grid = found.results["default"], meshio.read("out/case-default.vtu")
    cells, owner = grid.cells[0].data, grid.cell_data["member"][0]
    lengths = np.bincount(owner, np.linalg.norm(np.diff(grid.points[cells], axis=1)[:, 0], axis=1))
    assert lengths[1:] == pytest.approx([38, 5.84, 8 / 3, 8 / 3, 5.84, 2])
    hanger = cells[owner == 6][0]
    assert grid.point_data["N"][hanger] == pytest.approx(result.hangers[0]["force"])
    assert grid.point_data["displacement"][hanger, 1] == pytest.approx(
        [result.deck.at(15)["uy"], result.at(15)["uy"]]
    )
    assert np.linalg.norm(grid.point_data["buckling_1"], axis=1).max() == pytest.approx(1, abs=0.02)
    assert sum(float(row["fy"]) for row in rows("out/reactions.csv")) == pytest.approx(20 * 38)
    assert float(rows("out/columns.csv")[0]["N"]) == result.columns[0].stations[0]["N"]
    assert (
        float(rows("out/envelope-hangers.csv")[0]["force.max"]) == found.hangers[0]["force"]["max"]["value"]
    )
    assert "column[1] to [4]" in Path("out/report.html").read_text()


def test_the_summary_and_the_chart_mark_the_slack_hangers(capsys):
    results = analyse(read_model(EXAMPLES / "network-arch.toml"))
    slack = sum(hanger["force"] == 0 for hanger in results["uls"].hangers)
    show(results)
    printed = capsys.readouterr().out
    assert printed.split("Combination: uls")[1].count("  slack\n") == slack > 0
    assert max(map(len, printed.splitlines())) <= 80
    assert f"slack: {slack} of 24" in [text.get_text() for text in plot(results["uls"], "hangers").texts]


def test_lines_and_paths_are_drawn_and_saved_by_member():
    bridge = Model(**bowstring())
    names = [file.name for on in ("arch", "deck") for file in save(influence(bridge, "M", "left", on), "out")]
    assert len(set(names)) == 6
    assert save(influence(bridge, "hanger[2]"), "out")[0].name == "influence-hanger-2.csv"
    assert "on the deck" in plot(load_path(bridge, at=9, until=1.0, on="deck")).get_suptitle()


def test_a_sweep_reaches_the_new_keys():
    Path("model.toml").write_text(
        (EXAMPLES / "bowstring.toml").read_text()
        + '[sweep]\n"deck.section.h" = ["1 m", "2 m"]\n"hanger[1].area" = ["50 cm2"]\n'
    )
    table = [row for row in sweep_model(Path("model.toml"), Path("out.csv"), False) if row["case"] == "dead"]
    assert [row["deck.section.h"] for row in table] == [1, 2]
    assert 0 < table[0]["deck.M.max"] < table[1]["deck.M.max"]
    assert table[0]["hanger[5]"] == pytest.approx(6 * (55e3 + 78.5e3 * 0.0825), rel=0.05)
