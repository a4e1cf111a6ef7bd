"""`check`: each way to fail or to be open, and the key that settles it."""

import math
import tomllib

import pytest
from bridges import bowstring, rectangle, spandrel
from helpers import REFERENCE, tables

from arch_fenicsx import MechanismError, Model, analyse, check

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

STRONG = {"compression": 3e4, "shear": 3e3, "radial": 1e3}
HELD = {"held": True}
EULER = math.pi**2 * 3e7 * 0.3**4 / 12 / 10**2


def fault(name, **changes):
    return tomllib.loads((REFERENCE / "faults" / f"{name}.toml").read_text()) | changes


def checked(given):
    return check(Model(**given))


def sound(**changes):
    return tables(strength=STRONG, lateral=HELD) | changes


def strut(*forces, **changes):
    """A pinned strut with a case for each force, which is a share of its Euler load."""
    loads = [
        {"type": "point", "at": "right", "fx": -force * EULER, "case": f"case {number}"}
        for number, force in enumerate(forces)
    ]
    return sound(
        arch={"span": 10, "rise": 0},
        section=rectangle(0.3, 0.3),
        supports={"left": "pinned", "right": "roller"},
        load=loads,
        analysis={"theory": "bending-only"} | changes.pop("analysis", {}),
        **changes,
    )


def statuses(verdict):
    return {name: item["status"] for name, item in verdict.items.items() if item["status"] != "pass"}


@pytest.mark.parametrize(
    ("name", "word", "item", "value", "key"),
    [
        ("unbraced", "open", "lateral", 0.0221, "brace"),
        ("perfect-sideways", "open", "lateral", 1.036, "lateral.imperfection"),
        ("pinned-columns", "open", "lateral", 11.6, "column[1].lateral"),
        ("half-model", "open", "buckling", None, "supports.right"),
        ("cases-alone", "fail", "strength", 1.378, None),
        ("slender-leg", "fail", "buckling", 0.6748, None),
        ("steel-bowstring", "fail", "strength", 1.051, None),
    ],
)
def test_what_once_read_as_safe(name, word, item, value, key):
    verdict = checked(fault(name))
    found = verdict.items[item]
    assert (verdict.verdict, found["status"]) == (word, word)
    assert value is None or found["value"] == pytest.approx(value, rel=2e-3)
    assert key is None or (key in found["keys"] and key in found["reason"])


def test_a_sound_arch_passes_and_has_its_weight():
    verdict = checked(sound())
    assert (verdict.verdict, list(verdict.items), verdict.rating) == ("pass", ["strength", "buckling"], None)
    radius = (10**2 + 4**2) / (2 * 4)
    assert verdict.weight == pytest.approx(25 * 0.8 * 0.5 * 2 * radius * math.asin(10 / radius), rel=1e-10)
    assert any("lateral.held" in text for text in verdict.not_checked)
    assert checked(sound(material={"E": 3e7, "nu": 0.2})).weight is None


def test_the_weight_counts_a_haunch_and_the_deck():
    haunched = {"shape": "rectangle", "width": 0.5, "depth": [["left", 0.8], [3, 0.4], ["right", 0.4]]}
    beam = sound(arch={"span": 10, "rise": 0}, section=haunched)
    assert checked(beam).weight == pytest.approx(25 * 0.5 * (3 * 0.6 + 7 * 0.4))
    bridge = bowstring(lateral=HELD)
    weighed = analyse(Model(**bridge | {"load": [{"type": "self-weight"}]}))["default"]
    assert checked(bridge).weight == pytest.approx(sum(end["fy"] for end in weighed.reactions.values()))


def test_each_case_counts_alone_too():
    """Together the two forces nearly cancel."""
    verdict = checked(strut(0.5, -0.45))
    assert verdict.items["buckling"]["value"] == pytest.approx(2, rel=1e-7)
    assert verdict.items["buckling"]["case"] == verdict.items["strength"]["case"] == "case 0"


@pytest.mark.parametrize(
    ("force", "asked", "status"),
    [
        (0.099, {}, "pass"),
        (0.101, {}, "open"),
        (1.01, {}, "fail"),
        (0.5, {"order": 2}, "open"),
        (0.5, {"order": 2, "imperfection": 0}, "open"),
        (0.5, {"order": 2, "imperfection": 0.02}, "pass"),
        (1.01, {"order": 2}, "fail"),
    ],
)
def test_a_struts_factor_decides(force, asked, status):
    found = checked(strut(force, analysis=asked)).items["buckling"]
    assert found["value"] == pytest.approx(1 / force, rel=1e-7)
    assert found["status"] == status


def test_the_least_factor_among_too_many_choices_to_write_out():
    """Pushes along the strut, each of which may be absent, and one pull."""
    loads = [{"type": "point", "at": 1 + i, "fx": (-1) ** (i != 4) * -20, "case": f"c{i}"} for i in range(8)]
    given = strut(0.01)
    given["load"] += loads
    choices = {"case 0": 1} | {load["case"]: [0, 1] for load in loads}
    worst = {"case 0": 1} | {load["case"]: 1 for load in loads if load["fx"] < 0}
    alone = given | {"combinations": {"uls": worst}, "analysis": given["analysis"] | {"buckling": 1}}
    expected = analyse(Model(**alone))["uls"].to_dict()["buckling"][0]["factor"]
    found = checked(given | {"combinations": {"uls": choices}}).items["buckling"]
    assert found["value"] == pytest.approx(expected, rel=1e-6)


def test_a_snap_is_open_or_fails():
    """As a truss of two bars, it snaps under 2 EA (rise / half span)³ / √27 = 72."""
    shallow = sound(
        arch={"span": 20, "rise": 0.25, "hinges": ["crown"]},
        section=rectangle(0.8, 0.5),
        load=[{"type": "point", "at": "crown", "fy": -12}],
    )
    found = checked(shallow).items["buckling"]
    assert found["value"] > 10
    assert (found["status"], found["keys"]) == ("open", ["analysis.order", "analysis.imperfection"])
    shallow["load"][0]["fy"] = -80
    assert checked(shallow).items["buckling"]["status"] == "fail"


def test_the_lateral_item_fails_only_if_the_bracing_was_given():
    assert statuses(checked(fault("unbraced", lateral={}))) == {"lateral": "fail"}
    assert checked(fault("unbraced", lateral=HELD)).verdict == "pass"
    second = checked(fault("unbraced", lateral={"imperfection": "20 mm"}, analysis={"order": 2}))
    assert statuses(second) == {"strength": "open", "lateral": "fail"}


def test_an_arch_that_topples_or_lacks_constants_is_open():
    semicircle = tables(arch={"span": 20, "rise": 10}, strength=STRONG)
    semicircle["supports"] = {side: {"type": "pinned", "lateral": "free"} for side in ("left", "right")}
    for lateral in ({}, {"lateral": {}}):
        found = checked(semicircle | lateral).items["lateral"]
        assert (found["status"], found["value"]) == ("open", None)
        assert "toppling" in found["reason"]
    bare = tables(section={"area": 0.4, "inertia": 0.01, "shear_area": 0.3})
    assert checked(bare).items["lateral"]["keys"] == ["section.lateral_inertia", "lateral.held"]


def test_a_mechanism_in_the_plane_is_an_error():
    with pytest.raises(MechanismError):
        checked(sound(supports={"left": "roller", "right": "roller"}))


LIVE = {"type": "point", "at": 12, "fy": -10, "case": "live"}
TWO_CASES = [*tables()["load"], LIVE]


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({"strength": None}, ["strength"]),
        ({"strength": {"compression": 3e4, "radial": 1e3}}, ["strength.shear"]),
        ({"tie": [{"area": 1e-3}], "supports": {"left": "pinned", "right": "roller"}}, ["tie[1].strength"]),
        ({"load": []}, ["load"]),
        ({"load": TWO_CASES, "combinations": {"uls": {"default": 1}}}, ["combinations"]),
        ({"traffic": {"lane": 1}, "combinations": {"uls": {"default": 1}}}, ["combinations"]),
        (
            {
                "load": TWO_CASES,
                "combinations": {"uls": {"default": 1}, "sls": {"live": 1}},
                "analysis": {"service": ["sls"]},
            },
            ["combinations"],
        ),
    ],
)
def test_strength_is_open_while_something_is_left_out(changes, keys):
    given = {key: value for key, value in sound(**changes).items() if value is not None}
    assert checked(given).items["strength"].get("keys", []) == keys


@pytest.mark.parametrize(("share", "keys"), [(0.99, []), (1.01, ["strength.radial"])])
def test_radial_tension_needs_a_strength_from_one_percent(share, keys):
    """Statics gives the moment under the force, since there are three hinges."""
    radius = 14.5
    height = math.sqrt(radius**2 - 4**2) - (radius - 4)
    moment = 10 * 0.7 * 6 - 10 * 0.3 * 10 / 4 * height
    radial = 1.5 * moment / (radius * 0.4)
    strength = {"compression": 100 * radial / share, "shear": 3e3}
    found = checked(sound(arch={"span": 20, "rise": 4, "hinges": ["crown"]}, strength=strength))
    assert found.items["strength"].get("keys", []) == keys


def test_a_member_of_another_material_or_section_needs_its_own_strength():
    bridge = spandrel(strength=STRONG, lateral=HELD)
    bridge["deck"]["material"] = {"E": 2e8, "nu": 0.3}
    assert checked(bridge).items["strength"]["keys"] == ["deck.strength"]
    polygon = {"interaction": [[-9e3, 0], [0, 900], [2e3, 0], [0, -900]], "shear": 3e3}
    keys = checked(spandrel(strength=polygon, lateral=HELD)).items["strength"]["keys"]
    assert keys == ["deck.strength", "column[1].strength"]


@pytest.mark.parametrize("order", [1, 2])
def test_a_compressed_bar_is_open(order):
    uplift = sound(
        supports={"left": "clamped", "right": "roller"},
        tie=[{"area": 1e-3, "strength": 3e5}],
        load=[LIVE | {"fy": 1}],
        analysis={"order": order},
    )
    assert checked(uplift).items["buckling"]["keys"] == ["tie[1].tension_only", "tie[1].buckling_resistance"]
    uplift["tie"][0]["tension_only"] = True
    assert checked(uplift).verdict == "pass"


def test_a_rating_covers_stability_only_with_a_margin_of_ten():
    roomy = sound(traffic={"axles": [[0, 100]]})
    verdict = checked(roomy)
    assert verdict.items["buckling"]["value"] > 10 * verdict.rating["factor"] > 10
    assert verdict.rating["covers_stability"]
    verdict = checked(roomy | {"strength": {key: 10 * value for key, value in STRONG.items()}})
    assert verdict.verdict == "pass"
    assert verdict.items["buckling"]["value"] < 10 * verdict.rating["factor"]
    assert not verdict.rating["covers_stability"]
