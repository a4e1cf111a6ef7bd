"""Out of the plane, against reference values, closed forms and statics. Models are in kN and m."""

import json
import math
import re
import tomllib

import numpy as np
import pytest
from bridges import ON_DECK, bowstring, rectangle, spandrel
from helpers import REFERENCE, assert_matches

from arch_fenicsx import InputError, MechanismError, Model, StabilityError, analyse, envelope, load_path

E, G = 2e8, 8e7
DOWN = {"type": "distributed", "direction": "y", "per": "projection"}
END_MOMENTS = [{"type": "point", "at": "left", "moment": -1}, {"type": "point", "at": "right", "moment": 1}]


def reference(name):
    return tomllib.loads((REFERENCE / "lateral" / f"{name}.toml").read_text())


def member(inertia=2e-5, torsion=5e-7, warping=0, **changes):
    """The large area makes the polar radius of gyration vanish, as the closed forms assume."""
    constants = {"lateral_inertia": inertia, "torsion_constant": torsion, "warping_constant": warping}
    return {
        "arch": {"span": 6, "rise": 0},
        "section": {"area": 1e7, "inertia": 3e-4, "depth": 0.4} | constants,
        "material": {"E": E, "G": G},
        "supports": {"left": "pinned", "right": "roller"},
        "analysis": {"theory": "euler-bernoulli"},
        "lateral": {"buckling": 1},
    } | changes


def lateral(tables):
    return analyse(Model(**tables))["default"].lateral


def factor(tables):
    return lateral(tables).buckling[0]["factor"]


@pytest.mark.parametrize("file", sorted((REFERENCE / "lateral").glob("*.json")), ids=lambda file: file.stem)
def test_reference_values(file):
    results, expected = analyse(Model(**reference(file.stem))), json.loads(file.read_text())["lateral"]
    found = results["default"].lateral | (results.lateral or {})
    if moment := expected.pop("largest_moment", None):
        assert max(abs(end["value"]) for end in found["extremes"]["Mn"].values()) == pytest.approx(
            moment, rel=1e-7
        )
    assert_matches(found, expected, 1e-7)


@pytest.mark.parametrize("warping", [0, 1e-9, 6e-7])
def test_a_beam_in_uniform_bending(warping):
    expected = math.pi / 6 * math.sqrt(E * 2e-5 * (G * 5e-7 + E * warping * (math.pi / 6) ** 2))
    assert factor(member(warping=warping, load=END_MOMENTS)) == pytest.approx(expected, rel=1e-8)


def test_prandtls_cantilever():
    cantilever = member(
        supports={"left": "clamped", "right": "free"}, load=[{"type": "point", "at": "right", "fy": -1}]
    )
    # Twice the first zero of the Bessel function J of order −1/4
    assert factor(cantilever) == pytest.approx(4.012599343 * math.sqrt(E * 2e-5 * G * 5e-7) / 6**2, rel=1e-8)


@pytest.mark.parametrize("degrees", [40, 150])
def test_timoshenkos_circular_arch(degrees):
    angle, bending, torsion, radius = math.radians(degrees), E * 2e-5, G * 5e-7, 5
    arch = {"radius": radius, "angle": degrees}
    pressure = [{"type": "distributed", "direction": "normal", "value": -1, "follows": False}]
    pressed = member(arch=arch, supports={"left": "pinned", "right": "pinned"}, load=pressure)
    expected = (
        bending
        / radius**3
        * (math.pi**2 - angle**2) ** 2
        / angle**2
        / (math.pi**2 + angle**2 * bending / torsion)
    )
    assert factor(pressed) == pytest.approx(expected, rel=1e-6)
    root = math.sqrt((bending - torsion) ** 2 / 4 + bending * torsion * (math.pi / angle) ** 2)
    for sign in (1, -1):
        moments = [load | {"moment": sign * load["moment"]} for load in END_MOMENTS]
        expected = (root - sign * (bending + torsion) / 2) / radius
        assert factor(member(arch=arch, load=moments)) == pytest.approx(expected, rel=1e-7)


def test_a_strut_on_a_continuous_brace_and_on_500_rigid_ones():
    strut = member(load=[{"type": "point", "at": "right", "fx": -1}])
    euler = E * 2e-5 * (math.pi / 6) ** 2
    expected = min(euler * n**2 + 2e4 * (6 / math.pi / n) ** 2 for n in range(1, 9))
    assert factor(strut | {"brace": [{"from": "left", "stiffness": 2e4}]}) == pytest.approx(
        expected, rel=1e-8
    )
    assert factor(strut | {"brace": [{"spacing": 0.5}]}) == pytest.approx(12**2 * euler, rel=1e-8)
    wind = member(
        load=[{"type": "distributed", "direction": "z", "value": 2}],
        brace=[{"spacing": 6 / 499}],
        lateral=None,
    )
    assert lateral(wind).braces[250]["force"] == pytest.approx(-2 * 6 / 499, rel=1e-7)


def test_torsional_buckling_ends_the_list():
    cross = member(torsion=1e-9, load=[{"type": "point", "at": "right", "fx": -1}])
    cross["section"]["area"] = 1e-2
    found = lateral(cross)
    assert found.buckling == []
    assert f"{G * 1e-9 * 1e-2 / 3.2e-4:.7g}" in found.buckling_note


def test_a_member_in_tension_has_no_factor():
    assert (
        lateral(
            member(section=rectangle(0.1, 0.3), load=[{"type": "point", "at": "right", "fx": 100}])
        ).buckling
        == []
    )


def test_a_ring_that_is_curved_in_plan():
    """Under its weight on n columns, the moment over each is w R² (1 − (π/n) cot(π/n))."""
    ring = member(
        arch={"radius": 4, "angle": 360, "closed": True},
        supports={"left": {"type": "clamped", "lateral": "free"}},
        brace=[{"spacing": 8 * math.pi / 6}],
        load=[{"type": "distributed", "direction": "z", "value": -3}],
        lateral=None,
    )
    found = lateral(ring)
    assert [brace["force"] for brace in found.braces] == pytest.approx([3 * 8 * math.pi / 6] * 6)
    assert abs(found.stations[0]["Mn"]) == pytest.approx(3 * 16 * (1 - math.pi / 6 / math.tan(math.pi / 6)))


def test_a_column_is_fixed_to_the_arch_and_pinned_at_the_deck():
    post = {"at": 15, "section": rectangle(0.2, 0.2), "bottom": "pinned", "top": "pinned"}
    ends = [{"on": "deck", "at": 0, "type": "pinned"}, {"on": "deck", "at": 30, "type": "roller"}]
    deck = {"level": 9, "section": rectangle(1, 1), "hinges": [15]}
    stiff = spandrel(
        section=rectangle(30, 2), deck=deck, column=[post], support=ends, lateral={"buckling": 1}
    )
    stiff["analysis"] = {"theory": "euler-bernoulli"}
    (mode,) = lateral(stiff).buckling
    # Fixed at the arch and pinned at the deck: tan kL = kL
    assert mode["member"] == "column[1]"
    assert mode["factor"] == pytest.approx(4.493409458**2 * 3e7 * 0.2**4 / 12 / 3**2 / 300, rel=2e-4)


def random_roof(seed):
    random = np.random.default_rng(seed)
    x, hinge, load_from = np.sort(random.uniform(2, 18, 3)), random.uniform(8, 12), random.uniform(3, 15)
    shape, depth = random.choice(["circular", "parabolic", "pointed"]).item(), random.uniform(0.4, 0.7)
    section = [
        rectangle(0.15, depth),
        {"shape": "I", "depth": depth, "width": 0.2, "flange": 0.015, "web": 0.01},
    ][seed % 2]
    face, stiffness = random.choice(["outer", "inner", "axis"]).item(), 10 ** random.uniform(1, 3)

    def roof(mirrored=False, times=1, load_face="axis"):
        def place(x):
            return (20 - np.array(x) if mirrored else np.array(x)).tolist()

        patch = (
            DOWN
            | {"value": -6, "face": load_face}
            | dict(zip(("from", "to"), sorted(place([load_from, 20])), strict=True))
        )
        return member(
            arch={
                "shape": shape,
                "span": 20,
                "rise": 12 if shape == "pointed" else 5,
                "hinges": place([hinge]),
            },
            section=section,
            supports={"left": "pinned", "right": "pinned"},
            brace=[{"at": place(x), "face": face, "stiffness": times * stiffness}],
            load=[patch, {"type": "point", "at": place(x[0] + 0.7), "fy": -9, "face": load_face}],
            analysis={},
        )

    return roof


@pytest.mark.parametrize("seed", range(6))
def test_stiffer_braces_higher_loads_and_mirrors(seed):
    roof = random_roof(seed)
    found = factor(roof())
    assert factor(roof(times=3)) >= found * (1 - 1e-8)
    assert factor(roof(load_face="outer")) <= found <= factor(roof(load_face="inner"))
    assert factor(roof(mirrored=True)) == pytest.approx(found, rel=1e-7)


def test_the_first_frequency_falls_with_the_compression():
    beam = member(material={"E": E, "G": G, "density": 1e-8}, lateral={"frequencies": 1})
    unloaded = math.pi / 2 / 6**2 * math.sqrt(E * 2e-5 / 0.1)
    assert analyse(Model(**beam)).lateral.frequencies[0]["frequency"] == pytest.approx(unloaded)
    pressed = beam | {"analysis": beam["analysis"] | {"mass": "default", "gravity": 10}}
    loads = [
        {"type": "point", "at": "right", "fx": -share * E * 2e-5 * (math.pi / 6) ** 2}
        for share in (0.75, 1.01)
    ]
    assert analyse(Model(**pressed, load=loads[:1])).lateral.frequencies[0]["frequency"] == pytest.approx(
        unloaded / 2
    )
    with pytest.raises(StabilityError, match="out of its plane"):
        analyse(Model(**pressed, load=loads[1:]))


def test_a_mass_on_a_face_swings_on_bending_and_torsion_in_series():
    weight = [{"type": "point", "at": 3, "fy": -1e-9, "face": "outer"}]
    analysis = {"theory": "euler-bernoulli", "mass": "default", "gravity": 1e-9}
    beam = member(
        material={"E": E, "G": G, "density": 0}, load=weight, analysis=analysis, lateral={"frequencies": 1}
    )
    flexibility = 6**3 / (48 * E * 2e-5) + 0.2**2 * 6 / (4 * G * 5e-7)
    assert analyse(Model(**beam)).lateral.frequencies[0]["frequency"] == pytest.approx(
        flexibility**-0.5 / math.tau
    )


def test_a_bowed_strut():
    force = 0.4 * E * 2e-5 * (math.pi / 6) ** 2
    strut = member(load=[{"type": "point", "at": "right", "fx": -force}], lateral={"imperfection": 0.01})
    found = lateral(strut | {"analysis": strut["analysis"] | {"order": 2}})
    assert found.at(3)["uz"] == pytest.approx(0.01 * 0.4 / 0.6)
    assert abs(found.at(3)["Mn"]) == pytest.approx(force * 0.01 / 0.6)


def test_warnings_and_errors_of_a_low_factor():
    roof = reference("purlins") | {"lateral": None}
    with pytest.warns(UserWarning, match=r"lateral buckling factor of 'default' is 4\.1, below 10"):
        analyse(Model(**roof))
    assert analyse(Model(**roof | {"brace": []})).warnings == []
    with pytest.raises(StabilityError, match=r"out of its plane at the factor 0\."):
        analyse(Model(**roof | {"brace": [], "lateral": {}, "analysis": {"order": 2}}))
    assert any(
        "out of its plane at the factor 4.1" in text
        for text in load_path(Model(**roof), until="critical").warnings
    )


@pytest.mark.parametrize("order", [1, 2])
def test_an_envelope_has_the_factors_and_the_ranges(order):
    wind = {"type": "distributed", "direction": "z", "value": 0.5, "case": "wind"}
    tables = bowstring(
        load=[ON_DECK | {"value": -20}, wind],
        lateral={"buckling": 1},
        analysis={"order": order, "tolerance": 1e-6},
    )
    tables["supports"] = {
        side: {"type": kind, "lateral": "fixed"} for side, kind in tables["supports"].items()
    }
    if order == 1:
        tables["traffic"] = {"lane": 10}
    traffic = {"traffic": 1} if order == 1 else {}
    found = envelope(Model(**tables, combinations={"uls": {"default": 1, "wind": [-1, 2]} | traffic}))
    alone = [
        analyse(Model(**tables, combinations={"uls": {"default": 1.5 if traffic else 1, "wind": factor}}))[
            "uls"
        ].lateral
        for factor in (-1, 2)
    ]
    assert found.lateral.buckling["uls"][0]["factor"] == pytest.approx(
        alone[0].buckling[0]["factor"], rel=1e-5
    )
    for name in ("Mn", "uz"):
        for end, choose in (("min", min), ("max", max)):
            assert found.lateral.extremes[name][end]["value"] == pytest.approx(
                choose(each.extremes[name][end]["value"] for each in alone), rel=1e-5
            )
    assert json.dumps(found.to_dict()["lateral"]["stations"])


@pytest.mark.parametrize(
    ("changes", "motion"),
    [
        ({"arch": {"span": 6, "rise": 3}}, "topple about the level line through x = 0, y = 0"),
        (
            {"supports": {"left": {"type": "clamped", "lateral": "fork"}, "right": "free"}},
            "topple about the upright line",
        ),
        ({"supports": {"left": {"type": "clamped", "lateral": "free"}, "right": "free"}}, "several ways"),
    ],
)
def test_an_arch_that_can_topple_is_refused(changes, motion):
    with pytest.raises(MechanismError, match=motion):
        analyse(Model(**member(**changes)))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"section": {"area": 1, "inertia": 1}}, "section.lateral_inertia: this is missing"),
        (
            {"section": {"area": 1, "inertia": 1, "lateral_inertia": 1}},
            "section.torsion_constant: this is missing",
        ),
        ({"material": {"E": 1}}, "material.nu: this is missing"),
        ({"brace": [{"at": [2, 2]}]}, "brace[1].at[2]: other rigid braces"),
        (
            {"brace": [{"from": 1, "to": 2, "twist": "rigid"}]},
            "brace[1].twist: a continuous brace cannot be rigid",
        ),
        ({"brace": [{"face": "outer"}]}, "brace[1].at: this is missing"),
        ({"brace": [{"spacing": 6 / 500}]}, "brace[1].spacing: 0.012 is so fine"),
        ({"brace": [{"spacing": 1e-30}]}, "brace[1].spacing: 1e-30 is so fine"),
        ({"brace": [{"spacing": 0.02, "stiffness": 1}] * 2}, "brace[2].spacing: with the tables before it"),
        (
            {"lateral": {"imperfection": 0.01}},
            "lateral.imperfection: an imperfection needs analysis.order = 2",
        ),
    ],
)
def test_bad_input_is_refused_by_key(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Model(**member(**changes))
