"""What is printed and saved of a check of strength, in the plane and out of it."""

import csv

import pytest
from bridges import ON_DECK, rectangle, spandrel
from helpers import tables

from arch_fenicsx import Model, analyse, envelope, load_path, save
from arch_fenicsx.output.terminal import show
from arch_fenicsx.sweeps.model_file import sweep_model

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

SNOW = {"type": "distributed", "direction": "down", "per": "projection", "value": 20}


def printed(result, capsys):
    show(result)
    return " ".join(capsys.readouterr().out.split())


def test_every_member_that_fails_is_named(capsys):
    found = envelope(Model(**spandrel(strength={"compression": 1500}, load=[ON_DECK | {"value": -60}])))
    by_member = printed(found, capsys).partition("By member: ")[2].partition("Parabolic")[0]
    members = {"arch": found.extremes, "deck": found.deck["extremes"]}
    members |= {f"column[{i}]": column["extremes"] for i, column in enumerate(found.columns, 1)}
    failing = {
        name: value for name, own in members.items() if (value := own["utilisation"]["max"]["value"]) > 1
    }
    assert len(failing) > 3
    assert all(f"{name} {value:.4g}" in by_member for name, value in failing.items())


def test_the_files_of_a_roof_that_is_checked_out_of_its_plane(tmp_path, capsys):
    wind = {"type": "point", "at": "crown", "fz": 1}
    roof = tables(load=[SNOW | {"value": 2}, wind], strength={"compression": 2e4}, lateral={"buckling": 1})
    results = analyse(Model(**roof))
    names = {file.name for file in save(results, tmp_path)}
    assert {f"case-default.{name}.png" for name in ("utilisation", "interaction", "sway", "Mn")} <= names
    assert "units.csv" in names
    with (tmp_path / "stations.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert max(float(row["utilisation"]) for row in rows) <= results.utilisation["value"] * (1 + 1e-9)
    factor = results["default"].lateral.buckling[0]["factor"]
    assert factor > 10
    assert f"Buckling factor out of it: {factor:.5g}, the least, under 'default'. Notes" in printed(
        results, capsys
    )
    assert f"{results.utilisation['value']:.4g}, at most 1" in (tmp_path / "report.html").read_text()


def test_a_paths_report_says_when_the_strength_is_used_up(tmp_path):
    roof = tables(load=[SNOW], section=rectangle(0.3, 0.3), strength={"compression": 2e4})
    path = load_path(Model(**roof), until="critical")
    (report,) = (file for file in save(path, tmp_path) if file.suffix == ".html")
    assert f"The utilisation reaches 1 at the factor {path.utilisation['factor']:.5g}" in report.read_text()


@pytest.mark.parametrize(("key", "reactions"), [("dead[1]", [2, 4]), ("traffic.axles", [1.5, 1.5])])
def test_parts_of_a_combination_are_swept(tmp_path, key, reactions):
    (tmp_path / "model.toml").write_text(f"""
        arch = {{ span = 20, rise = 4 }}
        section = {{ shape = "circle", diameter = 0.5 }}
        material = {{ E = 3e7, nu = 0.2 }}
        supports = {{ left = "pinned", right = "pinned" }}
        load = [{{ type = "point", at = "crown", fy = -2, case = "dead" }}]
        traffic = {{ axles = [[0, 10]], lane = 1 }}
        combinations.u = {{ dead = [1.5, 1], traffic = 1.35 }}
        sweep."combinations.u.{key}" = [2, 4]
    """)
    rows = sweep_model(tmp_path / "model.toml", tmp_path / "sweep.csv", True)
    assert [row["left.fy"] for row in rows if row["case"] == "u"] == pytest.approx(reactions)
