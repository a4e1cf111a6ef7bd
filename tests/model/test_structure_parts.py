"""Positions, sections, ties, ground, fill and the keys of [analysis], as a structure holds them."""

import math

import numpy as np
import pytest
from helpers import example, model
from hypothesis import given, settings
from hypothesis import strategies as st

from arch_fenicsx import InputError, Model, analyse
from arch_fenicsx.model.loads import to_local
from arch_fenicsx.model.model import structure_of
from arch_fenicsx.numerics.piecewise import spread

GABLE = {"shape": "polygon", "points": [[0, 0], [0, 8], [10, 12], [20, 8], [20, 0]]}
RING = {"arch": {"radius": 3, "angle": 360, "closed": True}, "supports": {"left": "clamped"}, "load": []}


def structure(**changes):
    return structure_of(model(**changes))


def resultant(found, load):
    """The x and y force of a spread load, by Gauss's rule between its kinks."""
    edges = [*found.axis.kinks, *found.axis.stages(), *found.section.kinks, *load.kinks]
    nodes = np.unique(np.clip([0, 1, *edges], load.start, load.end))
    points, weights = np.polynomial.legendre.leggauss(30)
    t = spread(nodes, (points + 1) / 2)
    on_axis = found.axis.at(t)
    parts = to_local(*load.parts(t, on_axis, found.section.at(t, on_axis.slope)), -on_axis.slope)
    return [part @ weights @ np.diff(nodes) * found.axis.length / 2 for part in parts]


def test_every_way_to_name_a_kink_gives_the_same_number():
    arch = {"shape": "polygon", "points": [[0, 0], [0.1, 0.7], [3.3, 2.9], [7.1, 0.3]]}
    corner = structure(arch=arch).axis.corners[1]
    places = ["crown", {"point": 3}, 3.3, {"arc": corner + 3e-14}]
    assert structure(arch=arch, output={"at": places}).stations == [corner] * 4


def test_a_rounded_point_is_the_middle_of_its_rounding():
    found = structure(
        arch={"shape": "polygon", "points": [[0, 0], [0, 5, 2], [9, 5]]}, output={"at": {"point": 2}}
    )
    x, y, _, _ = found.axis.at(np.array(found.stations[0]))
    assert (x, y) == pytest.approx((2 - math.sqrt(2), 3 + math.sqrt(2)))


@pytest.mark.parametrize(
    ("section", "hollow", "webs"),
    [
        ({"shape": "I", "flange": 0.02, "web": 0.01}, (0.14, 0.26), 0.01),
        ({"shape": "box", "wall": 0.02}, (0.11, 0.26), 0.04),
    ],
)
def test_a_flanged_section_is_a_rectangle_less_its_hollow(section, hollow, webs):
    found = structure(section=section | {"depth": 0.3, "width": 0.15}).section
    area, per_inertia, shear_area, depth = found.at(np.array(0.5), np.array(0.0))
    assert area == pytest.approx(0.15 * 0.3 - hollow[0] * hollow[1])
    assert 12 / per_inertia == pytest.approx(0.15 * 0.3**3 - hollow[0] * hollow[1] ** 3)
    assert (shear_area, depth, found.is_rectangle) == (pytest.approx(webs * 0.3), 0.3, False)


def test_ties_and_their_prestress():
    ties = [{"area": 2}, {"from": 20, "to": "crown", "area": 3, "E": 5, "prestress": 7, "case": "jack"}]
    found = structure(tie=ties)
    assert np.array(
        [(tie.start, tie.end, tie.area, tie.stiffness, tie.length) for tie in found.ties]
    ) == pytest.approx(np.array([[0, 1, 2, 6e7, 20], [0.5, 1, 3, 15, math.hypot(10, 4)]]))
    assert {name: case.prestress for name, case in found.cases.items()} == {"default": {}, "jack": {1: 7}}


def test_beds_and_a_ring():
    found = structure(**RING, bedding=[{"tangent": 2}, {"normal": 3, "side": "inner", "to": "crown"}])
    assert found.beds == [(0, 1, 0, 2, 0), (0, 0.5, 3, 0, -1)]
    assert [bearing.stiffness for bearing in found.bearings] == [(math.inf,) * 3, (0,) * 3]


@pytest.mark.parametrize(("level", "submerged"), [(20, 1), (3, 1 / 2), (1.5, 1 / 3 - 3**0.5 / 4 / math.pi)])
def test_water_lifts_a_ring_as_archimedes_says(level, submerged):
    found = structure(**RING | {"load": {"type": "fill", "level": level, "unit_weight": 10, "lateral": 1}})
    (load,) = found.cases["default"].spreads
    assert resultant(found, load) == pytest.approx([0, 10 * 0.8 * 9 * math.pi * submerged], abs=1e-11)


def test_fill_presses_on_a_wall_and_weighs_on_a_roof():
    fill = {"type": "fill", "level": 10, "unit_weight": 20, "lateral": 0.4, "width": 2, "to": "crown"}
    found = structure(arch=GABLE, load=fill)
    (load,) = found.cases["default"].spreads
    assert resultant(found, load) == pytest.approx([0.4 * 40 * 10**2 / 2, -40 * 5 * 2 / 2])


@pytest.mark.parametrize(("direction", "total"), [("y", [0, 20 * 2]), ("x", [24 * 2, 0])])
def test_a_projected_ramp_over_corners_and_legs(direction, total):
    ramp = {"type": "distributed", "direction": direction, "per": "projection", "value": [1, 3]}
    found = structure(arch=GABLE, load=ramp)
    assert resultant(found, found.cases["default"].spreads[0]) == pytest.approx(total, abs=1e-12)


def test_which_loads_follow_and_which_have_mass():
    line = {"type": "distributed", "value": 1, "per": "length"}
    loads = [line | {"direction": direction} for direction in ("normal", "tangent", "x", "y")]
    loads += [loads[0] | {"follows": False}, {"type": "self-weight"}]
    loads += [{"type": "fill", "level": 9, "unit_weight": 1}]
    spreads = structure(load=loads).cases["default"].spreads
    assert [i for i, load in enumerate(spreads) if load.follows] == [0]
    assert [i for i, load in enumerate(spreads) if load.has_mass] == [3, 6]


def test_gravity_converts_both_ways():
    assert (structure().gravity, structure().density) == (None, None)
    found = structure(analysis={"frequencies": 2, "gravity": 10, "mass": "DEFAULT"})
    assert (found.density, found.mass_case) == (2.5, "default")
    assert structure_of(Model(**example("road-bridge"))).density == pytest.approx(25e3 / 9.80665)
    material, load = {"E": 3e7, "nu": 0.2, "density": 2.5}, {"type": "self-weight"}
    found = structure(material=material, load=load, analysis={"gravity": 10})
    weight = 25 * 0.4 * found.axis.length
    assert resultant(found, found.cases["default"].spreads[0]) == pytest.approx([0, -weight], abs=1e-12)


def test_a_hanging_parabola_under_an_even_load_is_a_cable():
    arch = {"shape": "parabolic", "span": 20, "rise": -4, "hinges": ["crown"]}
    load = {"type": "distributed", "direction": "y", "per": "projection", "value": -2}
    (station,) = analyse(model(arch=arch, load=load, output={"at": "crown"}))["default"].stations
    assert (station["y"], station["N"]) == pytest.approx((-4, 2 * 20**2 / 8 / 4))


def at(place, **keys):
    return {"load": {"type": "point", "at": place, "fy": 1} | keys}


STEP = {"shape": "polygon", "points": [[0, 0], [2, 1], [2, 4], [9, 0]]}
SQUARE = {"shape": "polygon", "points": [[0, 0], [0, 2], [2, 2], [2, 0], [0, 0]], "closed": True}
FLANGED = {"shape": "I", "depth": 0.3, "width": 0.15, "flange": 0.02, "web": 0.01}
LIGHT = {"E": 3e7, "nu": 0.2}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (at({"point": 2}), r"load\[1\].at: .*only a polygon or a spline"),
        (at({"point": 6}) | {"arch": GABLE}, r"load\[1\].at: .*has 5"),
        (at({"point": 0}), r"load\[1\].at.point: .*from 1"),
        (at(2) | {"arch": STEP}, r"load\[1\].at: a vertical leg"),
        (at("crown", normal=1) | {"arch": GABLE}, r"load\[1\].normal: .*corner"),
        (RING | at("left", tangent=1) | {"arch": SQUARE}, r"load\[1\].tangent: .*corner"),
        (RING | {"supports": {"left": "free", "right": "free"}}, "supports.right: .*ring"),
        (RING | {"arch": RING["arch"] | {"hinges": "right"}}, r"arch.hinges\[1\]: .*rigidly joined"),
        (RING | {"tie": {"area": 1}}, r"tie\[1\].to: .*no length"),
        ({"tie": {"area": 1, "from": 10, "to": "crown"}}, r"tie\[1\].to: .*no length"),
        ({"tie": {"area": 1, "case": "snow"}}, r"tie\[1\].case"),
        ({"tie": [{"area": 1}] * 101}, "tie: .*limit is 100"),
        ({"bedding": {}}, r"bedding\[1\].normal: this is missing"),
        ({"bedding": {"tangent": 1, "side": "outer"}}, r"bedding\[1\].normal: this is missing"),
        ({"bedding": {"normal": 1, "from": 9, "to": 3}}, r"bedding\[1\].from"),
        ({"bedding": {"normal": "5 MN/m3"}}, r"bedding\[1\].normal: .*times the width"),
        ({"arch": GABLE, "section": FLANGED | {"secant": True}}, "section.secant: .*vertical leg"),
        ({"section": FLANGED | {"flange": 0.2}}, "section.flange: .*half the depth"),
        ({"section": FLANGED | {"web": [[0, 0.1], [20, 0.2]]}}, "section.web: .*the width"),
        ({"section": {"shape": "box", "depth": 1, "width": 0.3, "wall": 0.2}}, "section.wall: .*the width"),
        (
            {
                "section": {"shape": "circle", "diameter": 1},
                "load": {"type": "fill", "level": 1, "unit_weight": 1},
            },
            r"load\[1\].width: this is missing",
        ),
        (
            {"load": {"type": "distributed", "direction": "tangent", "value": 1, "follows": True}},
            r"load\[1\].follows",
        ),
        ({"analysis": {"buckling": 51}}, "analysis.buckling: .*0 to 50"),
        ({"analysis": {"buckling": True}}, "analysis.buckling: .*whole number"),
        ({"analysis": {"order": 1.5}}, "analysis.order"),
        ({"analysis": {"mass": "default"}}, "analysis.mass: .*frequencies"),
        ({"analysis": {"imperfection": 0.1}}, "analysis.imperfection: .*order = 2"),
        ({"analysis": {"imperfection": 60, "order": 2}}, "analysis.imperfection: .*arc length"),
        ({"analysis": {"frequencies": 1}}, "analysis.gravity: .*unit_weight"),
        ({"analysis": {"frequencies": 1, "gravity": 10, "mass": "defalt"}}, "analysis.mass: .*'default'"),
        ({"analysis": {"frequencies": 1}, "material": LIGHT}, "material.density: this is missing"),
        ({"analysis": {"frequencies": 1}, "material": LIGHT | {"density": 0}}, "material.density: .*no mass"),
        (
            {"analysis": {"frequencies": 1, "mass": "default"}, "material": LIGHT | {"density": 1}},
            "analysis.gravity: .*analysis.mass",
        ),
    ],
)
def test_a_fault_of_a_part_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        model(**changes)


def slots(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from slots(value[key])


ODD = [0, -1, 0.5, 400, True, "", "crown", "L/4", "down", "spline", [], {}, [0, 0], [[0, 0]], {"point": 9}]
ODD += [f"{size} {unit}" for size in (1e-40, 1e-9, -3, 3, 1e9, 1e40) for unit in ("m", "deg")]


@settings(max_examples=300)
@given(st.sampled_from(["tied-roof", "tudor-frame", "culvert"]), st.integers(0, 60), st.sampled_from(ODD))
def test_any_value_in_a_new_table_is_read_or_refused(name, slot, value):
    data = example(name)
    places = list(slots(data))
    parent, key = places[slot % len(places)]
    parent[key] = value
    try:
        axis = structure_of(Model(**data)).axis
    except InputError as error:
        assert len(str(error)) > 10
    else:
        assert np.isfinite(axis.at(np.linspace(0, 1, 9))).all()
