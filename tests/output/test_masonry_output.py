"""The verdict on masonry, and its summaries, pictures, reports and rows."""

import copy
import csv

import numpy as np
import pytest
from masonry_arches import MASONRY, WEIGHT, checked_reference, collapse, point, reference, vault
from typer.testing import CliRunner

from arch_fenicsx import Model, analyse, check, plot, save
from arch_fenicsx.cli import app
from arch_fenicsx.output.display import Display
from arch_fenicsx.output.terminal import show
from arch_fenicsx.output.verdict.collapse import collapse_section

pytestmark = pytest.mark.filterwarnings("ignore")

SOUND = {"rising": "live", "strength": 5000}
FILL = {"type": "fill", "level": 2.5, "unit_weight": 18}


@pytest.fixture
def covered():
    return checked_reference("covered")


def test_the_item_replaces_strength_and_buckling(covered):
    assert (covered.verdict, list(covered.items), covered.warnings) == ("pass", ["collapse"], [])
    assert covered.rating["factor"] == covered.items["collapse"]["value"]
    assert not covered.rating["covers_stability"]
    assert any("masonry.friction" in text for text in covered.not_checked)
    assert any("rigid abutments" in text for text in covered.assumed)
    assert copy.deepcopy(covered).to_dict() == covered.to_dict()


@pytest.mark.parametrize(
    ("changes", "status", "keys"),
    [
        ({}, "pass", None),
        ({"combinations": {"both": {"default": 1, "live": 20}}}, "fail", None),
        ({"supports": {"left": "pinned", "right": "roller"}}, "fail", None),
        ({"masonry": {"rising": "live"}}, "open", ["masonry.strength"]),
        ({"tie": [{"area": 1e-4}]}, "open", ["tie[1].strength"]),
        ({"masonry": SOUND | {"friction": 0.2}}, "open", ["masonry.friction"]),
        ({"load": [*vault()["load"], FILL]}, "open", ["load[3].level"]),
        ({"combinations": {"dead": {"default": 1}}}, "open", ["combinations"]),
    ],
)
def test_an_open_item_names_the_key_that_settles_it(changes, status, keys):
    item = check(Model(**vault(masonry=SOUND) | changes)).items["collapse"]
    assert (item["status"], item.get("keys")) == (status, keys)


def test_without_a_rising_load_the_value_is_the_geometric_factor():
    verdict = check(Model(**reference("semicircle")))
    assert verdict.items["collapse"]["value"] == pytest.approx(0.15 / 0.107426, rel=1e-5)
    assert (verdict.rating, verdict.warnings) == (None, [])


def test_without_combinations_each_case_acts_alone_with_the_weight():
    loads = [WEIGHT, point(2, 40) | {"case": "left"}, point(6, 40) | {"case": "right"}]
    verdict = check(Model(**vault(load=loads, combinations={}, masonry={"strength": 5000})))
    assert (verdict.verdict, verdict.items["collapse"]["case"]) in [
        ("fail", "default + left"),
        ("fail", "default + right"),
    ]


def test_a_fill_on_the_axis_is_tried_under_its_own_worst_traffic():
    tables = reference("covered")
    weight, fill = tables["load"]
    on_the_axis = tables | {"load": [weight, fill | {"cover": None, "level": 2.5 + 0.28 + 0.52}]}
    assert (
        "It is 1.53 with the fill on the outer face"
        in check(Model(**on_the_axis)).items["collapse"]["reason"]
    )


def test_the_tables_of_the_report_add_up_to_the_work(covered):
    record = covered.record
    work = covered.items["collapse"]["masonry"]["collapse"]["work"]
    hinges, traffic = collapse_section(record.items["collapse"], record, Display(record.structure)).tables
    assert sum(float(row[-1]) for row in traffic.rows) == pytest.approx(work["rising"], rel=5e-4)
    axial, _, eccentricity, limit, turn = np.array([row[3:] for row in hinges.rows], float).T
    block = -axial / 5000
    assert np.abs(eccentricity) == pytest.approx(limit, abs=1e-4)
    assert limit == pytest.approx((0.56 - block) / 2, abs=1e-4)
    assert np.abs(axial * turn) @ block / 2 == pytest.approx(work["dissipated"], rel=1e-3)


def test_the_report_leads_with_the_collapse(covered, tmp_path):
    names = {file.name for file in save(covered, tmp_path)}
    assert {f"check.{kind}.png" for kind in ("collapse", "mechanism", "thrust_range", "crossing")} < names
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.index("Diagram: collapse") < page.index("The model as understood")


@pytest.mark.parametrize(("diagram", "lines"), [("collapse", 1), ("thrust_range", 2)])
def test_a_line_of_thrust_is_drawn_within_the_ring_and_touches_it(diagram, lines):
    figure = plot(analyse(Model(**vault()))["both"], diagram)
    drawn = [line.get_xydata() for line in figure.axes[0].lines if "thrust" in line.get_label()]
    assert len(drawn) == lines
    for points in drawn:
        outside_the_axis = np.hypot(*(points - [4, -3]).T) - 5
        assert (outside_the_axis.min(), outside_the_axis.max()) == pytest.approx((-0.2, 0.2), abs=1e-5)


def test_the_summary_begins_with_the_factor(capsys):
    show(analyse(Model(**reference("tied"))))
    text = " ".join(capsys.readouterr().out.split())
    assert text.startswith("Collapse factor: 5.323 times the factored 'floor', under both.")
    assert "tie[1] yields at 80" in text


def test_a_sweep_has_the_factor_of_each_combination(tmp_path):
    file = tmp_path / "tied.toml"
    file.write_text((MASONRY / "tied.toml").read_text() + 'sweep = { "masonry.strength" = [3000] }')
    run = CliRunner().invoke(app, ["sweep", str(file), "--out", str(tmp_path / "rows.csv")])
    assert run.exit_code == 0, run.output
    with (tmp_path / "rows.csv").open() as rows:
        factors = {row["case"]: row["collapse"] for row in csv.DictReader(rows)}
    assert factors["default"] == ""
    assert float(factors["both"]) == pytest.approx(collapse(reference("tied"))["factor"])
