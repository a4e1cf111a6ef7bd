"""A bar's `buckling_resistance`, against the statics of a three-hinged arch whose tie is pushed or pulled."""

import pytest
from helpers import model

from arch_fenicsx import InputError, analyse, envelope, influence, load_path

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# A downward force at the crown pulls the tie by the span over four times the rise.
PULL = 20 / (4 * 4)
AREA = 0.01
RESISTANCE = 50


def tied(lift, strength=None, resistance=RESISTANCE, **changes):
    """It is so stiff that second order changes its forces very little."""
    tie = {"area": AREA, "strength": strength, "buckling_resistance": resistance}
    given = {
        "arch": {"span": 20, "rise": 4, "hinges": ["crown"]},
        "supports": {"left": "pinned", "right": "roller"},
        "material": {"E": 3e9, "nu": 0.25},
        "tie": [tie],
        "load": [{"type": "point", "at": "crown", "fy": lift}],
    }
    return model(**given | changes)


@pytest.mark.parametrize(
    ("lift", "strength", "value", "check"),
    [
        (20, None, 20 * PULL / RESISTANCE, "buckling"),
        (20, 2e5, 20 * PULL / RESISTANCE, "buckling"),
        (20, 4e3, 20 * PULL / (4e3 * AREA), "tension"),
        (-20, 2e5, 20 * PULL / (2e5 * AREA), "tension"),
        (-20, None, 0, "buckling"),
    ],
)
def test_the_lesser_limit_of_the_force_s_own_sign_governs(lift, strength, value, check):
    for results in (analyse(tied(lift, strength)), envelope(tied(lift, strength))):
        assert results.utilisation["value"] == pytest.approx(value)
        assert (results.utilisation["check"], results.utilisation["member"]) == (check, "tie[1]")
        assert not any("in compression" in warning for warning in results.warnings)


def test_only_a_bar_without_it_is_warned_of():
    assert "tie[1] is in compression" in " ".join(analyse(tied(20, resistance=None)).warnings)
    assert "tie[1] fails the buckling check" in analyse(tied(80)).warnings[0]
    assert "the stress in tie[1]" in " ".join(analyse(tied(20)).warnings)


@pytest.mark.parametrize("order", [1, 2])
def test_the_traffic_that_pushes_a_strut_is_placed_and_rated(order):
    """Under a hanging arch the bar is a strut."""
    hanging = {"span": 20, "rise": -4, "hinges": ["crown"]}
    traffic = {"axles": [[0, 12]]}
    found = envelope(tied(-10, 2e5, arch=hanging, traffic=traffic, analysis={"order": order}))
    tolerance = 1e-6 if order == 1 else 1e-3
    assert found.utilisation["value"] == pytest.approx(22 * PULL / RESISTANCE, rel=tolerance)
    assert found.rating["factor"] == pytest.approx((RESISTANCE / PULL - 10) / 12, rel=tolerance)
    assert found.utilisation["check"] == found.rating["check"] == "buckling"
    assert not influence(tied(-10, arch=hanging), "tie[1]").warnings


def test_a_path_finds_where_the_strut_is_used_up():
    path = load_path(tied(20), until=3.0)
    assert path.utilisation["factor"] == pytest.approx(RESISTANCE / (20 * PULL), rel=1e-3)
    assert path.utilisation["check"] == "buckling"
    assert not any("in compression" in warning for warning in path.warnings)


def test_a_bar_that_goes_slack_has_none():
    with pytest.raises(InputError, match=r"tie\[1\].buckling_resistance: with tension_only"):
        model(tie=[{"area": AREA, "tension_only": True, "buckling_resistance": 5}])
