"""A lane that keeps clear of the vehicle, against closed forms and against placements by hand."""

import numpy as np
import pytest
from helpers import model, tables
from placed_by_hand import placed
from scipy.integrate import cumulative_trapezoid

from arch_fenicsx import InputError, Model, envelope, influence

pytestmark = [pytest.mark.filterwarnings("ignore"), pytest.mark.usefixtures("few_sections")]

BEAM = {"arch": {"span": 20, "rise": 0}, "supports": {"left": "pinned", "right": "roller"}, "load": []}
LM71 = {"axles": [[0, 250], [1.6, 250], [3.2, 250], [4.8, 250]], "lane": 80, "clear": 0.8}
TRAIN = {"axles": [[0, 90], [2.5, 50]], "lane": 14, "clear": 1.2}


def test_load_model_71_on_a_beam():
    midspan, end = envelope(model(**BEAM, traffic=LM71, output={"at": [10, 0]})).stations
    found = midspan["M"]["max"]
    assert found["value"] == pytest.approx(6075.2, rel=1e-9)
    assert found["axles"] == pytest.approx([11.6, 10, 8.4, 6.8])
    assert np.ravel(found["lane"]) == pytest.approx([0, 6, 12.4, 20])
    shear = 250 * (20 + 18.4 + 16.8 + 15.2) / 20 + 80 * 14.4**2 / 40
    assert abs(end["V"]["max"]["value"] - end["V"]["min"]["value"]) == pytest.approx(shear, rel=1e-9)


def test_a_vehicle_that_is_lighter_than_the_lane_it_displaces_stays_away():
    combinations = {"uls": {"traffic": {"axles": 0.4, "lane": 1}}}
    found = envelope(model(**BEAM, traffic=LM71 | {"clear": 1.5}, combinations=combinations))
    assert found.extremes["M"]["max"]["value"] == pytest.approx(80 * 20**2 / 8)
    assert "axles" not in found.extremes["M"]["max"]


def by_brute_force(x, line, factors):
    """Return the greatest effect of the train on a line, with its first axle at every centimetre."""
    lane = cumulative_trapezoid(np.maximum(line, 0), x, initial=0)
    behind, weights = np.array(TRAIN["axles"]).T
    first = np.arange(-500, 2500)[:, None] / 100
    axles = np.concatenate([first - behind, first + behind])
    gaps = np.interp([axles.min(axis=1) - TRAIN["clear"], axles.max(axis=1) + TRAIN["clear"]], x, lane)
    of_lane = TRAIN["lane"] * (lane[-1] - gaps[1] + gaps[0])
    return (factors["axles"] * np.interp(axles, x, line, 0, 0) @ weights + factors["lane"] * of_lane).max()


def test_the_vehicle_and_the_lane_are_at_their_worst_together():
    factors = [{"axles": 1.5, "lane": 0.5}, {"axles": 0.8, "lane": 1.3}]
    arch = {"supports": {"left": "clamped", "right": "pinned"}, "load": [], "output": {"at": [0, 5, 13]}}
    found = envelope(model(**arch, traffic=TRAIN, combinations={"uls": {"traffic": factors}}))
    for station in found.stations:
        for name in ("M", "N", "uy"):
            line = influence(model(**arch), name, at=station["x"])
            for end, sign in (("min", -1), ("max", 1)):
                worst = max(by_brute_force(line.x, sign * line.value, each) for each in factors)
                size = 100 * np.abs(line.value).max()
                assert sign * station[name][end]["value"] == pytest.approx(worst, abs=3e-3 * size + 1e-12)


def standing(first):
    """Return the train with its lane over the left half, as far as that keeps clear."""
    lane = [(0, first - 2.5 - 1.2), (first + 1.2, 10)]
    return [first, first - 2.5], [(start, end) for start, end in lane if start < end]


def assert_keeps_clear(found):
    for start, end in found["lane"]:
        assert end <= min(found["axles"]) - 1.2 + 1e-9 or start >= max(found["axles"]) + 1.2 - 1e-9


def test_the_rating_multiplies_the_traffic_with_its_gap():
    strength = {"compression": 2e4, "tension": 2e4}
    rating = envelope(model(traffic=TRAIN, strength=strength)).rating
    assert_keeps_clear(rating)
    factored = {"uls": {"default": 1, "traffic": rating["factor"]}}
    reached = envelope(model(traffic=TRAIN, strength=strength, combinations=factored)).utilisation
    assert reached["value"] == pytest.approx(1, rel=1e-6)


def test_the_search_to_second_order_keeps_the_lane_clear():
    arch = tables(traffic=TRAIN, analysis={"order": 2, "tolerance": 1e-5})
    found = envelope(Model(**arch)).extremes["M"]["max"]
    assert_keeps_clear(found)
    moments = [
        placed(arch, *placement).extremes["M"]["max"]["value"]
        for placement in [(found["axles"], found["lane"]), *map(standing, (5, 6))]
    ]
    assert moments[0] == pytest.approx(found["value"], rel=1e-4)
    assert max(moments) <= 1.01 * found["value"]


def test_the_searches_for_buckling_keep_the_lane_clear():
    arch = tables(traffic=TRAIN | {"face": "axis"}, analysis={"buckling": 1}, lateral={"buckling": 1})
    found = envelope(Model(**arch)).to_dict()
    at_the_crown = placed(arch, [11, 8.5], [(0, 7.3), (12.2, 20)]).to_dict()
    for plane in (lambda result: result["buckling"], lambda result: result["lateral"]["buckling"]):
        (first,) = plane(found)["all loads"]
        assert_keeps_clear(first)
        (there,) = plane(placed(arch, first["axles"], first["lane"]).to_dict())
        assert there["factor"] == pytest.approx(first["factor"], rel=1e-5)
        assert first["factor"] <= 1.01 * plane(at_the_crown)[0]["factor"]


@pytest.mark.parametrize(
    ("traffic", "key"),
    [
        ({"lane": 5, "clear": 1}, "axles"),
        ({"axles": [[0, 5]], "clear": 1}, "lane"),
        (LM71 | {"clear": -1}, "clear"),
    ],
)
def test_clear_needs_both_parts(traffic, key):
    with pytest.raises(InputError, match=f"traffic.{key}"):
        model(traffic=traffic)
