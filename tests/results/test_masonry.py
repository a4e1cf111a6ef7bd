"""The limit analysis of masonry, against references, closed forms and the statics of blocks."""

import json
import re

import numpy as np
import pytest
from masonry_arches import (
    MASONRY,
    WEIGHT,
    circle,
    collapse,
    factor_of_blocks,
    patch,
    point,
    reference,
    solved,
    vault,
)

from arch_fenicsx import InputError, Model, analyse, envelope

pytestmark = pytest.mark.filterwarnings("ignore")

FILL = {"type": "fill", "cover": 0.3, "unit_weight": 18}
FLAT = {"span": 4, "rise": 0}
WEIGHTLESS = {"E": 4e6, "nu": 0.2, "unit_weight": 0}


def expected(name):
    return json.loads((MASONRY / f"{name}.json").read_text())["masonry"]


def test_the_semicircle_has_its_least_depth_and_thrusts():
    found = solved(reference("semicircle"))
    assert found["least_depth"] == pytest.approx(expected("semicircle")["least_depth"], rel=1e-5)
    assert found["thrust"] == pytest.approx(expected("semicircle")["thrust"], rel=1e-5)
    assert "collapse" not in found


@pytest.mark.parametrize(("name", "tolerance"), [("tilted", 1e-5), ("tied", 1e-5), ("passive", 2e-3)])
def test_a_rising_case_has_the_reference_factor(name, tolerance):
    found = solved(reference(name))
    assert found["collapse"]["factor"] == pytest.approx(expected(name)["collapse"]["factor"], rel=tolerance)
    assert list(found) == ["collapse"]


def test_a_tie_yields_under_one_hinge_at_the_crown():
    found = collapse(reference("tied"))
    assert [(hinge["x"], hinge["face"]) for hinge in found["hinges"]] == [
        (pytest.approx(3.5, abs=1e-3), "outer")
    ]
    assert found["ties"][0]["force"] == pytest.approx(5e-4 * 1.6e5)


def test_a_flat_arch_crushes_with_half_of_each_joint():
    found = collapse(vault(patch(0, 4, 1), arch=FLAT, masonry={"rising": "live", "strength": 3000}))
    assert (8 + found["factor"]) * 4**2 / 8 == pytest.approx(3000 * 0.4**2 / 4, rel=1e-6)
    assert [(hinge["kind"], hinge["face"]) for hinge in found["hinges"]] == [
        ("crushing", face) for face in ("inner", "outer", "inner")
    ]


def test_a_flat_arch_that_never_crushes_has_no_limits():
    found = collapse(vault(arch=FLAT))
    assert (found["factor"], found["hinges"]) == (None, [])
    assert found["permanent"] == {
        "least_depth": 0,
        "thrust": {"min": pytest.approx(8 * 4**2 / 8 / 0.4), "max": None},
    }


def test_a_flat_arch_slides_at_its_ends():
    strength, friction = 3000, 0.05
    results = analyse(
        Model(
            **vault(
                patch(0, 4, 1),
                arch=FLAT,
                masonry={"rising": "live", "strength": strength, "friction": friction},
            )
        )
    )
    # The load is 2·friction·H / span, and load·span²/8 = H (depth − H / strength).
    thrust = strength * (0.4 - friction * 4 / 4)
    found = results["both"].masonry["collapse"]
    assert 8 + found["factor"] == pytest.approx(2 * friction * thrust / 4, rel=1e-6)
    assert "sliding" in {hinge["kind"] for hinge in found["hinges"]}
    assert any("Sliding governs" in text for text in results.warnings)


def test_a_three_hinged_gable_crushes_along_its_legs():
    gable = {"shape": "polygon", "points": [[0, 0], [4, 3], [8, 0]], "hinges": ["crown"]}
    supports = {"left": "pinned", "right": "pinned"}
    masonry = {"rising": "live", "strength": 2000}
    found = collapse(
        vault(point("crown", 1), arch=gable, supports=supports, material=WEIGHTLESS, masonry=masonry)
    )
    assert found["factor"] == pytest.approx(2 * 0.6 * 2000 * 0.4, rel=1e-6)


@pytest.mark.parametrize(
    ("left", "hinges", "friction"),
    [("clamped", [], None), ("pinned", [], None), ("clamped", [3], None), ("clamped", [], 0.45)],
)
def test_a_tapered_polygon_agrees_with_its_blocks(left, hinges, friction):
    corners = np.array([0, 1 + 1.3j, 2.6 + 2.3j, 4.5 + 2.5j, 6.6 + 1.9j, 8 + 0.6j])
    points = np.append(np.linspace(corners[:-1], corners[1:], 100, endpoint=False).T, corners[-1])
    s = np.append(0, np.abs(np.diff(points)).cumsum())
    pins = [100 * number for number in hinges] + [0] * (left == "pinned")
    by_blocks = factor_of_blocks(points, 0.8 - 0.2 * s / s[-1], 20, 150, pins, friction)

    arch = {"shape": "polygon", "points": [[each.real, each.imag] for each in corners]}
    tables = vault(
        point(1.8, 1),
        arch=arch | {"hinges": [{"point": number + 1} for number in hinges]},
        section={"shape": "rectangle", "width": 1, "depth": [["left", 0.8], ["right", 0.6]]},
        supports={"left": left, "right": "clamped"},
        masonry={"rising": "live", "friction": friction},
    )
    assert collapse(tables)["factor"] == pytest.approx(by_blocks, rel=2e-4)


def test_a_horseshoe_agrees_with_its_blocks():
    points, _, _ = circle(4, 2.6, 801)
    tables = vault(
        point({"arc": 0.4}, 1), arch={"span": 4, "rise": 2.6}, section=vault()["section"] | {"depth": 0.6}
    )
    by_blocks = factor_of_blocks(points, np.full(801, 0.6), 20, 320)
    assert collapse(tables)["factor"] == pytest.approx(by_blocks, rel=5e-3)


def test_stiffness_springs_heat_and_settlement_change_nothing():
    tables = vault(masonry={"rising": "live", "strength": 4000})
    altered = tables | {
        "supports": {
            "left": {"type": "clamped", "kx": 10, "kr": 1e5},
            "right": {"type": "clamped", "dy": -0.5},
        },
        "load": [*tables["load"], {"type": "temperature", "outer": 80, "inner": -20}],
        "analysis": {"theory": "bending-only"},
    }
    assert collapse(altered)["factor"] == pytest.approx(collapse(tables)["factor"], rel=1e-6)


def test_a_prop_under_the_load_makes_it_unlimited():
    assert collapse(vault(support=[{"at": 2, "type": "roller"}]))["factor"] is None


def test_a_catenary_needs_no_depth_for_its_weight():
    tables = vault(arch={"shape": "catenary", "span": 8, "rise": 3})
    assert collapse(tables)["permanent"]["least_depth"] == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize(
    ("changes", "least_depth"),
    [
        (
            {"section": {"shape": "rectangle", "width": 1, "depth": 0.5}},
            pytest.approx(0.107426 * 5 / 0.5, rel=1e-5),
        ),
        ({"supports": {"left": "clamped", "right": "free"}}, None),
        ({"masonry": {"rising": "quake", "friction": 0.1}}, None),
    ],
)
def test_an_arch_that_cannot_stand_has_the_factor_0(changes, least_depth):
    results = analyse(Model(**reference("tilted", **changes)))
    found = results["both"].masonry["collapse"]
    assert (found["factor"], found["permanent"]) == (0, {"least_depth": least_depth, "thrust": None})
    assert "cannot stand" in found["note"]
    assert any("cannot stand under 'both'" in text for text in results.warnings)


def test_a_tie_takes_no_compression():
    """Between fixed abutments, a tie that pulled only would leave the greatest thrust as it is."""
    alone = solved(reference("semicircle"))["thrust"]
    tied = solved(reference("semicircle", tie=[{"area": 1e-4, "strength": 1e5}]))["thrust"]
    assert tied == pytest.approx({"min": alone["min"] - 10, "max": alone["max"]}, rel=1e-6)


def test_passive_pressure_does_not_help_the_arch_to_stand():
    def standing(**keys):
        return collapse(vault(load=[WEIGHT, FILL | keys, point(2) | {"case": "live"}]))["permanent"]

    assert standing(passive=3) == standing()


def test_the_least_over_the_choices_governs():
    loads = [WEIGHT, point(2) | {"case": "near"}, point(3.5) | {"case": "far"}]
    tables = vault(load=loads, alternatives={"live": ["far", "near"]})
    found = collapse(tables | {"combinations": {"uls": {"default": [1.35, 0.9], "live": [0, 1.5]}}})
    assert found["choice"] == {"default": 0.9, "near": 1.5}
    assert found["factor"] == pytest.approx(collapse(vault())["factor"] * 0.9 / 1.5, rel=1e-6)


def test_the_range_of_thrust_suits_every_choice():
    found = solved(reference("semicircle", combinations={"uls": {"default": [1, 1.2]}}))["thrust"]
    alone = expected("semicircle")["thrust"]
    assert found == pytest.approx({"min": 1.2 * alone["min"], "max": alone["max"]}, rel=1e-5)


def test_only_combinations_have_masonry_where_there_are_any():
    results = analyse(Model(**vault()))
    assert [name for name, each in results.to_dict()["results"].items() if "masonry" in each] == ["both"]
    assert envelope(Model(**vault())).to_dict()["masonry"] == {"both": results["both"].masonry}
    assert any("rigid abutments" in note and "spandrel walls" in note for note in results.notes)


def test_an_envelope_takes_all_loads_together():
    found = envelope(Model(**vault(combinations={}))).masonry
    assert found["all loads"]["collapse"]["factor"] == pytest.approx(collapse(vault())["factor"])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"deck": {"level": 3, "section": vault()["section"]}}, "deck: [masonry] takes no deck"),
        ({"bedding": [{"normal": 1e4}]}, "bedding: [masonry] takes no bedding"),
        (
            {"arch": {"radius": 3, "angle": 360, "closed": True}, "supports": {"left": "clamped"}},
            "arch.closed:",
        ),
        ({"section": {"shape": "circle", "diameter": 0.4}}, "section.shape: [masonry] needs"),
        ({"analysis": {"order": 2}}, "analysis.order: [masonry] assumes"),
        (
            {"load": [{"type": "point", "at": 2, "fz": 1}]},
            "load[1]: [masonry] takes no load out of the plane",
        ),
        ({"masonry": {"rising": "life"}}, "masonry.rising: 'life' is no load case"),
        ({"masonry": {"friction": 0}}, "masonry.friction: 0 must be positive"),
        ({"load": [FILL | {"lateral": 0.5, "passive": 0.3}]}, "load[1].passive: 0.3 is less than lateral"),
        ({"load": [WEIGHT, FILL | {"passive": 2, "case": "live"}]}, "load[2].passive: a fill that resists"),
        ({"strength": {"compression": 1, "tension": 0}}, "use the table [masonry]"),
    ],
)
def test_what_it_cannot_take_is_refused_by_key(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Model(**vault(**changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"masonry": {"friction": 30}}, "masonry.friction: 30 lets no joint slide"),
        (
            {"masonry": None, "combinations": {}, "load": [FILL | {"passive": 2}]},
            "load[1].passive: it has no effect",
        ),
    ],
)
def test_likely_slips_get_a_warning(changes, message):
    assert any(text.startswith(message) for text in analyse(Model(**vault(**changes))).warnings)
