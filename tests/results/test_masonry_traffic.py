"""The worst traffic on a masonry arch."""

import json

import pytest
from masonry_arches import (
    MASONRY,
    WEIGHT,
    checked_reference,
    collapse,
    patch,
    point,
    solved,
    under_traffic,
    vault,
)

from arch_fenicsx import InputError, Model, check, envelope

pytestmark = pytest.mark.filterwarnings("ignore")


def crossed(traffic, **changes):
    return vault(load=[WEIGHT], combinations={}, masonry={}, traffic=traffic) | changes


@pytest.mark.parametrize("name", ["bridge", "covered"])
def test_a_bridge_has_the_reference_factor(name):
    found = checked_reference(name).items["collapse"]
    expected = json.loads((MASONRY / f"{name}.json").read_text())["masonry"]["collapse"]
    assert found["value"] == pytest.approx(expected["factor"], rel=1e-5)
    crossings = found["masonry"]["collapse"]["crossings"]
    assert len(crossings) == {"bridge": 2, "covered": 1}[name]
    for crossing in crossings:
        assert min(filter(None, crossing["factor"])) == pytest.approx(found["value"], rel=1e-5)


def test_the_worse_of_two_load_models_governs():
    models = [{"name": "crowd", "lane": 2}, {"name": "cart", "axles": [[0, 10]]}]
    found = under_traffic(crossed(models))
    assert (found["traffic"], found["choice"]) == ("cart", {"cart": 1})
    assert found["factor"] == pytest.approx(collapse(vault(point(*found["axles"])))["factor"], rel=1e-6)


def test_a_lane_alone_ends_where_the_mechanism_turns_upward():
    found = under_traffic(crossed({"lane": 10}))
    ((start, end),) = found["lane"]
    # The first block turns about the inner edge of the springing.
    assert start == pytest.approx(0.2 * 0.8, abs=1e-4)
    by_hand = [collapse(vault(patch(start, end + shift)))["factor"] for shift in (-0.05, 0, 0.05)]
    assert min(by_hand) == by_hand[1] == pytest.approx(found["factor"], rel=1e-6)


def test_traffic_that_does_not_rise_stands_where_it_is_worst():
    traffic = {"axles": [[0, 5]], "from": 1, "to": 3}
    combinations = {"up": {"default": 1, "live": 1, "traffic": 1}, "still": {"default": 1, "traffic": 1}}
    found = envelope(Model(**vault(traffic=traffic, combinations=combinations))).masonry

    def with_axle_at(x, **changes):
        return vault(load=[*vault()["load"], point(x, 5)], **changes)

    # On the rising force, the axle takes the place of half of it.
    assert found["up"]["collapse"]["factor"] == pytest.approx(collapse(vault())["factor"] - 0.5, rel=1e-4)
    by_hand = solved(with_axle_at(*found["still"]["axles"], combinations={"still": {"default": 1}}))
    assert found["still"]["least_depth"] == pytest.approx(by_hand["least_depth"], rel=1e-5)
    assert found["still"]["thrust"]["min"] >= by_hand["thrust"]["min"] * (1 - 1e-6)
    assert found["still"]["thrust"]["max"] <= by_hand["thrust"]["max"] * (1 + 1e-6)


def test_traffic_on_a_horseshoe_is_refused():
    with pytest.raises(InputError, match="traffic: the arch overhangs"):
        check(Model(**crossed({"lane": 1}, arch={"span": 4, "rise": 2.6})))


def test_a_lane_that_helps_does_not_hide_the_vehicle():
    """On these straight legs, a lane load laid for the left one would make the right one unlimited."""
    frame = {
        "arch": {"shape": "polygon", "points": [[0, 0], [0.62, 0.27], [1.7, 0.39], [3.09, 0]]},
        "section": {
            "shape": "rectangle",
            "width": 1,
            "depth": [[{"arc": 0.3}, 0.263], [{"arc": 0.3}, 0.176]],
        },
    }
    traffic = {"axles": [[0, 50]], "lane": 97, "clear": 0.25, "contact": 0.15, "from": 0.62, "to": 2.78}
    by_hand = collapse(vault(patch(2.5, 2.65, 50 / 0.15), **frame))["factor"]
    assert under_traffic(crossed(traffic, **frame))["factor"] <= by_hand


def test_a_lane_is_laid_where_it_makes_the_joints_slide():
    masonry = {"strength": 5000, "friction": 0.15}
    found = under_traffic(crossed({"lane": 10}, masonry=masonry))
    assert "sliding" in {hinge["kind"] for hinge in found["hinges"]}
    for end in (2.7, 3.3, 3.7):
        by_hand = collapse(vault(patch(0, end), masonry=masonry | {"rising": "live"}))["factor"]
        assert found["factor"] <= by_hand * (1 + 1e-5)
