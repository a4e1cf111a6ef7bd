"""The summaries and the pictures of `solve` and `envelope` say what they leave out."""

import pytest
from helpers import model

from arch_fenicsx import analyse, envelope, plot
from arch_fenicsx.output.terminal import show

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LOADS = [{"type": "self-weight", "case": "dead"}, {"type": "point", "at": 6, "fy": -10, "case": "live"}]
TRAFFIC = {"traffic": {"lane": 5}}
COMBINED = {"combinations": {"uls": {"dead": 1, "traffic": 1}, "still": {"dead": 1, "live": 1}}}


@pytest.mark.parametrize(
    ("command", "changes", "scope"),
    [
        (analyse, {}, "strength alone, each case alone"),
        (analyse, TRAFFIC, "strength alone, each case alone, without traffic"),
        (analyse, TRAFFIC | COMBINED, "strength alone, without traffic"),
        (envelope, TRAFFIC, "strength alone"),
    ],
)
def test_the_first_line_says_what_the_utilisation_covers(capsys, command, changes, scope):
    show(command(model(load=LOADS, strength={"compression": 2e4}, **changes)))
    said = " ".join(capsys.readouterr().out.split())
    first, _ = said.split("run arch-fenicsx check.")
    assert first.startswith("Utilisation: ")
    assert f"at most 1, for {scope}: axial force and bending" in first


def test_a_picture_of_a_combination_without_its_traffic_says_so():
    results = analyse(model(load=LOADS, analysis={"buckling": 1}, **TRAFFIC, **COMBINED))
    for diagram in ("loads", "M", "thrust", "deflection", "buckling[1]"):
        assert plot(results["uls"], diagram).get_suptitle().endswith("\nWithout its traffic"), diagram
    assert "traffic" not in plot(results["still"], "M").get_suptitle()
