"""Slips and defaults under which a verdict would pass a structure that fails."""

import pytest
from helpers import tables

from arch_fenicsx import Model, check

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

STRONG = {"compression": 3e4, "shear": 3e3, "radial": 1e3}
TRAFFIC = {"axles": [[0, 10]], "lane": 1}
LIVE = {"type": "point", "at": 12, "fy": -10, "case": "live"}
PROPPED = {
    "support": [{"at": 10, "type": "roller"}],
    "combinations": {"uls": {"default": 1}, "sls": {"default": 1}},
    "analysis": {"service": ["sls"]},
}


def checked(**changes):
    return check(Model(**tables(strength=STRONG, lateral={"held": True}) | changes))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, None),
        (
            {"traffic": TRAFFIC, "combinations": {"a": {"default": 1}, "b": {"traffic": 1}}},
            "acts alone in 'b'",
        ),
        ({"analysis": {"order": 2, "imperfection": 4e-5}}, "all but perfect"),
        ({"analysis": {"order": 2, "imperfection": 0.02}}, None),
        ({"strength": STRONG | {"factors": {"a": 8}}, "combinations": {"a": {"default": 1}}}, "8 times"),
        (
            {
                "strength": STRONG | {"factors": {"a": 0.8}},
                "combinations": {"a": {"default": 1}, "b": {"default": 1.2}},
            },
            "leaves out 'b'",
        ),
        ({"strength": {"interaction": [[9e3, 0], [0, 900], [-1e3, 0], [0, -900]]}}, "N > 0 is tension"),
        (PROPPED | {"limits": {"deflection": "L/400"}}, "L is the whole span"),
        (PROPPED | {"limits": {"deflection": 0.025}}, None),
    ],
)
def test_a_slip_is_warned_of(changes, words):
    warnings = checked(**changes).warnings
    assert [words in text for text in warnings] == ([True] if words else [])


@pytest.mark.parametrize(
    ("factors", "name"),
    [
        ({"live": 0, "traffic": 1}, "'live'"),
        ({"live": 1, "traffic": {"axles": 0, "lane": 1}}, "'axles'"),
        ({"live": [0, 1], "traffic": [0, 1]}, None),
    ],
)
def test_a_factor_of_zero_leaves_a_load_out(factors, name):
    loads = [*tables()["load"], LIVE]
    item = checked(load=loads, traffic=TRAFFIC, combinations={"uls": {"default": 1} | factors}).items[
        "strength"
    ]
    assert item["status"] == ("open" if name else "pass")
    assert (name or "") in item["reason"]


def test_purlins_without_a_face_are_tried_on_the_outer_one():
    """Uplift compresses the flange that they do not hold."""
    beam = tables(
        arch={"span": 12, "rise": 0},
        section={"shape": "I", "depth": 0.4, "width": 0.18, "flange": 0.0135, "web": 0.0086},
        material={"E": 2.1e8, "nu": 0.3},
        supports={"left": "pinned", "right": "roller"},
        load=[{"type": "distributed", "direction": "y", "per": "length", "value": 14, "face": "axis"}],
        strength={"compression": 3.55e5, "shear": 2e5},
    )
    on_the_face = check(Model(**beam, brace=[{"spacing": 1, "face": "outer"}])).items["lateral"]
    assert on_the_face["status"] == "fail"
    unsaid = check(Model(**beam, brace=[{"spacing": 1}])).items["lateral"]
    assert (unsaid["status"], unsaid["keys"]) == ("open", ["brace[1].face"])
    assert f"{on_the_face['value']:.3g}" in unsaid["reason"]
