"""`limits.deflection`, against the deflections of a simple beam."""

import numpy as np
import pytest
from helpers import model

from arch_fenicsx import InputError, analyse, envelope
from arch_fenicsx.analysis.deflection import envelope_deflection
from arch_fenicsx.analysis.envelope_analysis import EnvelopeAnalysis
from arch_fenicsx.model.frame.scaled_arch import ScaledArch
from arch_fenicsx.model.model import structure_of
from arch_fenicsx.output.terminal import show
from arch_fenicsx.sweeps.model_rows import rows_by_case

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

STIFFNESS = 3e7 * 0.8 * 0.5**3 / 12
# At midspan, under the dead load and under the axle there
DEAD = 5 * 4 * 20**4 / (384 * STIFFNESS)
AXLE = 30 * 20**3 / (48 * STIFFNESS)
SERVICE = {"theory": "euler-bernoulli", "service": ["rare", "live"]}


def beam(limit, order=1, **changes):
    given = {
        "arch": {"span": 20, "rise": 0},
        "supports": {"left": "pinned", "right": "roller"},
        "load": [{"type": "distributed", "direction": "down", "per": "length", "value": 4, "case": "dead"}],
        "traffic": {"axles": [[0, 30]]},
        "combinations": {
            "uls": {"dead": 1.35, "traffic": 1.5},
            "rare": {"dead": [0.9, 1], "traffic": 1},
            "live": {"traffic": 1},
        },
        "analysis": SERVICE | {"order": order},
        "limits": {"deflection": limit},
    }
    return model(**given | changes)


def test_solve_leaves_out_the_traffic_and_says_so(capsys):
    results = analyse(beam("L/400"))
    found = results.to_dict()["deflection"]
    assert [found[key] for key in ("value", "uy", "limit", "x")] == pytest.approx(
        [DEAD / 0.05, -DEAD, 0.05, 10]
    )
    assert (found["case"], found["choice"], found["member"]) == ("rare", {"dead": 1}, "arch")
    assert not any("limit" in warning for warning in results.warnings)
    show(results)
    first = " ".join(capsys.readouterr().out.split())
    assert first.startswith(
        "Deflection: 0.6667 of its limit, at most 1: 0.03333 down against 0.05, at x = 10"
    )
    assert "under rare [1 dead]. The traffic is not counted." in first
    assert "Limit on the deflection in service: L/400." in first
    cells = [row["deflection"] for row in rows_by_case(results.record).values()]
    assert cells == [None, None, pytest.approx(DEAD / 0.05), 0]


@pytest.mark.parametrize(
    ("limit", "case", "value", "order", "tolerance"),
    [
        (0.05, "rare", (DEAD + AXLE) / 0.05, 1, 1e-7),
        ({"live": 0.019}, "live", AXLE / 0.019, 1, 1e-7),
        ({"rare": "L/250", "LIVE": "L / 1200"}, "live", AXLE / (20 / 1200), 1, 1e-7),
        ({"rare": "L/250", "LIVE": "L / 1200"}, "live", AXLE / (20 / 1200), 2, 1e-2),
    ],
)
def test_each_combination_is_held_to_its_own_limit(limit, case, value, order, tolerance):
    given = beam(limit, order)
    found = envelope(given)
    assert found.deflection["value"] == pytest.approx(value, rel=tolerance)
    assert found.deflection["case"] == case
    assert found.deflection["axles"] == pytest.approx([10], abs=20 * np.sqrt(tolerance))
    assert found.warnings[0].startswith(f"The deflection of the arch under '{case}")
    alone = envelope_deflection(EnvelopeAnalysis(ScaledArch(structure_of(given))))
    assert alone.settled
    assert alone.deflection.value == pytest.approx(value, rel=tolerance)


def test_with_a_deck_only_the_deck_counts_and_a_rise_counts_too():
    """The deck is a beam on its own supports, which the arch does not touch."""
    section = {"shape": "rectangle", "width": 0.8, "depth": 0.5}
    lifted = {"type": "distributed", "direction": "y", "per": "length", "value": 4, "on": "deck"}
    bridge = beam(
        "L/400",
        arch={"span": 20, "rise": 0.01},
        deck={"level": 1, "section": section},
        support=[{"on": "deck", "at": 0, "type": "pinned"}, {"on": "deck", "at": 20, "type": "roller"}],
        load=[lifted | {"case": "dead"}, {"type": "point", "at": 10, "fy": -500, "case": "dead"}],
    )
    for found in (analyse(bridge).deflection, envelope(bridge).deflection):
        assert (found["member"], found["uy"]) == ("deck", pytest.approx(DEAD))


def test_both_signs_of_an_imperfection_count():
    """A strut's bow grows by P / (critical − P). The load across it adds to one sign of that."""
    critical = np.pi**2 * STIFFNESS / 20**2
    loads = [{"type": "point", "at": "right", "fx": -critical / 5, "case": "dead"}]
    analysis = SERVICE | {"order": 2, "imperfection": 0.04}
    found = analyse(beam(0.02, load=loads, analysis=analysis)).deflection
    assert found["value"] == pytest.approx(0.04 / 4 / 0.02, rel=1e-3)
    assert found["uy"] * found["imperfection"] > 0


@pytest.mark.parametrize(
    ("limit", "changes", "text"),
    [
        ("L/400", {"analysis": {}}, "limits.deflection: it needs a service combination"),
        ({"uls": 0.1}, {}, "limits.deflection.uls: 'uls' is not for service"),
        ({"rar": 0.1}, {}, "limits.deflection.rar: 'rar' is no combination"),
        ({"rare": "30 mm"}, {}, "has no unit, but limits.deflection.rare is '30 mm'"),
        ({"6": {"14a": 0.1}}, {}, "A name with a dot needs quotes"),
        ({}, {}, "the table is empty"),
        (400, {}, "Write a share of the span"),
        ("L/0", {}, "divides by 0"),
        ("H/400", {}, "must be a length, or a share of the span"),
        (0, {}, "must be positive"),
    ],
)
def test_bad_limits_are_refused(limit, changes, text):
    with pytest.raises(InputError, match=text):
        beam(limit, **changes)
