"""A road that lies a cover above the outer face, to which its axles spread."""

import math

import pytest
from helpers import model

from arch_fenicsx import InputError, analyse, envelope

ROAD = {"axles": [[0, 100]], "cover": 0.4, "spread": 0.5, "contact": 0.3}


def test_an_axle_spreads_down_to_the_outer_face_of_its_section():
    found = envelope(model(load=[], traffic=ROAD)).extremes["M"]["max"]
    (x,) = found["axles"]
    # The circle has the radius 14.5, and its outer face 14.75.
    cosine = math.sqrt(1 - ((x - 10) / 14.5) ** 2)
    length = 0.3 + 0.4 + 14.75 * (1 - cosine)
    footprint = {"value": -100 / length, "from": x - length / 2, "to": x + length / 2}
    load = {"type": "distributed", "direction": "y", "per": "projection"} | footprint
    by_hand = analyse(model(load=[load]))["default"].extremes["M"]["max"]
    assert found["value"] == pytest.approx(by_hand["value"], rel=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"traffic": ROAD | {"level": 5}}, "traffic.level: give level or cover"),
        ({"traffic": {"axles": [[0, 100]], "cover": 0.4}}, "traffic.spread: this is missing"),
        ({"traffic": ROAD | {"cover": -0.1}}, "traffic.cover: .*zero or positive"),
        ({"section": {"area": 1, "inertia": 1, "shear_area": 1}}, "section.depth: .*traffic.cover"),
        ({"deck": {"section": {"shape": "rectangle", "width": 1, "depth": 1}}}, "traffic.cover: .*deck"),
    ],
)
def test_a_cover_that_has_no_meaning_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        model(**{"traffic": ROAD} | changes)
