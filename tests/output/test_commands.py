"""The command line, and the files that it writes."""

import json
import re
import sys
from pathlib import Path

import meshio
import numpy as np
import pandas as pd
import pytest
from helpers import EXAMPLES, REFERENCE, example, model

from arch_fenicsx import InputError, analyse, cli, plot, save
from arch_fenicsx.output import export
from arch_fenicsx.output.display import Display
from arch_fenicsx.output.files import grid
from arch_fenicsx.output.tables.cases import plane_tables

THREE_HINGED = REFERENCE / "models" / "three-hinged.toml"


@pytest.fixture
def run(monkeypatch, capsys):
    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["arch-fenicsx", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return stop.value.code, *capsys.readouterr()

    return call


@pytest.mark.parametrize("name", [file.stem for file in sorted(EXAMPLES.glob("*.toml"))])
def test_every_example_solves(run, name):
    Path("model.toml").write_text(run("example", name)[1])
    status, out, err = run("solve", "model.toml", "--json")
    assert status == 0 and json.loads(out)["format"] == 1
    assert ("traffic is left out" in err) == ("traffic" in example(name))


def test_the_summary(run):
    status, out, _ = run("solve", THREE_HINGED)
    assert status == 0
    assert re.search(r"left +19 +14\.5 +0\n", out) and re.search(r"crown +16 +-19 +4\.5 +0\n", out)
    assert "crown, just left" in out and "fx = 0, fy = 0, moment = 0" in out and "Error estimate" in out
    assert re.search(r"right +0 +-10 ", run("solve", EXAMPLES / "footbridge.toml")[1].replace(" 32 ", " "))


def test_one_field_at_round_off_does_not_blank_the_others():
    arch = {"shape": "parabolic", "span": 20, "rise": 4, "hinges": ["crown"]}
    even = {"type": "distributed", "direction": "y", "per": "projection", "value": -3}
    loads = [even, {"type": "point", "at": 6, "fy": -1e-11}]
    result = analyse(model(arch=arch, load=loads, output={"at": [1e-5]}))["default"]
    assert result.error_estimate > 1e-5
    structure = result.record.structure
    tables = plane_tables(structure, result.record.in_plane, Display(structure))
    displacements = next(table for table in tables if table.title == "Displacements at the stations")
    assert float(displacements.rows[0][3]) == pytest.approx(result.stations[0]["uy"], rel=1e-4, abs=0)


def test_influence_and_envelope(run):
    line = json.loads(run("influence", THREE_HINGED, "--of", "left.fx", "--json", "--out", "out")[1])
    assert np.interp(16, line["x"], line["value"]) == pytest.approx(1)
    assert sorted(file.suffix for file in Path("out").iterdir()) == [".csv", ".json", ".png"]
    assert "just right" in run("influence", EXAMPLES / "footbridge.toml", "--of", "v", "--at", "arc=0.25")[1]
    found = json.loads(run("envelope", THREE_HINGED, "--json")[1])
    assert found["units"] == "consistent"
    assert found["reactions"]["left"]["fy"]["max"]["with"] == pytest.approx({"fx": 19, "moment": 0})


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.toml"], "missing.toml"),
        (["solve", "loose.toml"], "mechanism"),
        (["example", "footbrige"], "footbridge"),
        (["influence", EXAMPLES / "footbridge.toml", "--of", "M", "--at", "8"], "needs a unit"),
        (["solve", THREE_HINGED, "--out", "loose.toml"], "not a folder"),
        (["sweep", EXAMPLES / "sweep.toml", "--out", "loose.toml/t.csv"], "not a folder"),
        (["sweep", THREE_HINGED, "--out", "table.csv"], "sweep: this is missing"),
    ],
)
def test_bad_input_has_exit_status_2(run, arguments, message):
    Path("loose.toml").write_text(THREE_HINGED.read_text().replace('"pinned"', '"roller"'))
    status, out, err = run(*arguments)
    assert (status, out) == (2, "") and message in err


def test_the_files_and_text_that_stays_text(run):
    title, case = "<script>alert(1)</script> [/bold] $\\\\frac{$ \\u001b[2J", "=../../1+1 <b>$x^^$ 橋"
    text = THREE_HINGED.read_text().replace('type = "', f'case = "{case}"\ntype = "')
    Path("model.toml").write_text(f'title = "{title}"\n{text}\n[traffic]\nlane = 2', encoding="utf-8")
    status, out, _ = run("envelope", "model.toml", "--out", "out")
    assert status == 0 and "[/bold]" in out and "\x1b" not in out
    assert sorted(path.name for path in Path().iterdir()) == ["model.toml", "out"]

    reactions = pd.read_csv("out/reactions.csv")
    assert list(reactions["case"]) == ["'" + case] * 2 and list(reactions["fy"]) == pytest.approx(
        [14.5, 19.5]
    )
    assert list(json.loads(Path("out/results.json").read_text())["results"]) == [case]
    assert pd.read_csv("out/envelope.csv")["N.min"].min() < -40
    (curved,) = (meshio.read(file) for file in Path("out").glob("*.vtu"))
    assert np.hypot(curved.points[:, 0] - 16, curved.points[:, 1] + 12) == pytest.approx(20)
    assert curved.point_data["displacement"].shape == curved.points.shape

    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "<script" not in report and "<b>" not in report and "&lt;script&gt;" in report
    assert not re.search(r'(src|href)="(?!data:|#)', report)
    assert report.count("<img") == len(list(Path("out").glob("*.png"))) >= 12
    assert all(
        part in report for part in ("Sign conventions", "Equilibrium", "Error estimate", "arch-fenicsx 0.")
    )


def test_a_failed_run_leaves_earlier_output_whole(run, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    Path("out").mkdir()
    Path("out/results.json").write_text("earlier")
    monkeypatch.setattr(grid, "write_case", full)
    status, _, err = run("solve", THREE_HINGED, "--out", "out")
    assert status == 1 and "No space left" in err
    assert [(file.name, file.read_text()) for file in Path("out").iterdir()] == [("results.json", "earlier")]


def test_cases_with_like_names_get_their_own_files(monkeypatch):
    monkeypatch.setattr(export, "_save_figure", lambda path, figure: path.touch() or path)
    loads = [{"type": "self-weight", "case": name} for name in ("a/b", "a?b")]
    written = save(analyse(model(load=loads, section={"area": 1, "inertia": 0.01, "shear_area": 1})), "out")
    assert [path.name for path in written if path.suffix == ".vtu"] == ["case-a-b-2.vtu", "case-a-b.vtu"]


def test_a_diagram_labels_its_peaks():
    results = analyse(model(arch={"span": 10, "rise": 0}))
    assert [text.get_text() for text in plot(results, "M").axes[0].texts] == ["24"]
    with pytest.raises(InputError, match="deflection"):
        plot(results, "deflexion")


def test_the_line_of_thrust_passes_through_the_hinges():
    results = analyse(model(arch={"span": 20, "rise": 4, "hinges": ["crown"]}))
    (outside,) = (
        line for line in plot(results, "thrust").axes[0].lines if line.get_label() == "outside the section"
    )
    x, y = outside.get_xydata()[outside.get_xdata() > 11].T
    assert len(x) > 100 and y == pytest.approx(0.4 * (20 - x))
