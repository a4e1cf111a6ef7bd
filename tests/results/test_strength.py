"""Utilisation, rating, choices and spread axles, against statics and written-out models. In kN and m."""

import itertools
import math
import re

import numpy as np
import pytest
from bridges import bowstring, rectangle
from helpers import tables
from placed_by_hand import placed, random_placement
from scipy.optimize import minimize_scalar

from arch_fenicsx import InputError, Model, analyse, envelope, load_path

DOWN = {"type": "distributed", "direction": "y", "per": "projection"}
AREA, MODULUS = 0.4, 0.8 * 0.5**2 / 6
POLYGON = [[-5000, 0], [-3500, 350], [-1500, 420], [600, 0], [-1500, -300], [-3500, -280]]
TRAFFIC = {"axles": [[0, 60], [1.5, 40]], "lane": 5}


def three_hinged(**changes):
    """A parabola of span 20 and rise 4, on which the even load causes no moment."""
    arch = {"shape": "parabolic", "span": 20, "rise": 4, "hinges": ["crown"]}
    return (
        tables(arch=arch, load=[DOWN | {"value": -30}], strength={"compression": 1e4, "bending": 1.2e4})
        | changes
    )


def by_statics(x, force):
    """At x in the left half: the even load's part of the utilisation, and that of a force just right of x."""
    slope = math.atan(0.8 * (1 - x / 10))
    thrust, left = force * x / 8, force * (1 - x / 20)
    axial = thrust * math.cos(slope) + left * math.sin(slope)
    moment = left * x - thrust * 0.04 * x * (20 - x)
    return 375 / math.cos(slope) / AREA / 1e4, axial / AREA / 1e4 + moment / MODULUS / 1.2e4


def least(function):
    found = minimize_scalar(function, bounds=(1, 9), options={"xatol": 1e-9})
    return found.fun, found.x


def test_utilisation_and_rating_against_statics():
    found = envelope(Model(**three_hinged(traffic={"axles": [[0, 100]]})))
    value, x = least(lambda x: -sum(by_statics(x, 100)))
    assert found.utilisation["value"] == pytest.approx(-value, rel=1e-7)
    assert [found.utilisation[key] for key in ("check", "member", "case")] == ["stress", "arch", "all loads"]
    assert [found.utilisation["x"], *found.utilisation["axles"]] == pytest.approx([x, x], abs=1e-2)
    rating, x = least(lambda x: (1 - by_statics(x, 100)[0]) / by_statics(x, 100)[1])
    assert (found.rating["factor"], found.rating["x"]) == (
        pytest.approx(rating, rel=1e-7),
        pytest.approx(x, abs=1e-2),
    )

    results = analyse(
        Model(**three_hinged(load=[DOWN | {"value": -30}, {"type": "point", "at": 4, "fy": -100}]))
    )
    assert results.utilisation["value"] == pytest.approx(sum(by_statics(4, 100)), rel=1e-7)
    assert results["default"].at(4)["before"]["utilisation"] == pytest.approx(results.utilisation["value"])
    assert results["default"].along()["utilisation"].max() == pytest.approx(results.utilisation["value"])


@pytest.mark.parametrize(
    ("section", "stress"),
    [
        (rectangle(0.2, 0.5), 1.5 / 0.1),
        ({"shape": "circle", "diameter": 0.4}, 4 / 3 / (math.pi * 0.04)),
        ({"shape": "tube", "diameter": 0.4, "wall": 1e-5}, 2 / (math.pi * 0.4e-5)),
        ({"shape": "box", "width": 0.3, "depth": 0.3, "wall": 1e-5}, 9 / 4 / 1.2e-5),
        ({"area": 1, "inertia": 1, "depth": 1, "shear_area": 0.25}, 4),
    ],
)
def test_the_greatest_shear_stress(section, stress):
    beam = tables(arch={"span": 20, "rise": 0}, section=section, strength={"compression": 1e15, "shear": 100})
    found = analyse(Model(**beam)).utilisation
    assert (found["check"], found["value"]) == ("shear", pytest.approx(7 * stress / 100, rel=1e-4))


def test_radial_tension_the_lateral_moment_a_polygon_and_a_tie():
    moments = [{"type": "point", "at": "left", "moment": -20}, {"type": "point", "at": "right", "moment": 20}]
    curved = tables(
        arch={"radius": 8, "angle": 60}, supports={"left": "pinned", "right": "roller"}, load=moments
    )
    found = analyse(Model(**curved, strength={"compression": 1e6, "radial": 50})).utilisation
    assert (found["check"], found["value"]) == ("radial", pytest.approx(1.5 * 20 / 8 / AREA / 50))
    # The polygon crosses N = 0 at M = 420 × 600 / 2100.
    assert analyse(Model(**curved, strength={"interaction": POLYGON})).utilisation["value"] == pytest.approx(
        20 / 120
    )

    loads = [{"type": "point", "at": 10, "fy": -8, "fz": 3}, {"type": "point", "at": "right", "fx": 50}]
    beam = curved | {
        "arch": {"span": 20, "rise": 0},
        "load": loads,
        "strength": {"compression": 1e4, "tension": 2e3, "bending": 1e4},
    }
    expected = 50 / AREA / 2e3 + (40 / MODULUS + 15 / (0.5 * 0.8**2 / 6)) / 1e4
    for command in (analyse, envelope):
        assert command(Model(**beam)).utilisation["value"] == pytest.approx(expected)

    tied = three_hinged(
        supports=curved["supports"], tie=[{"area": 1e-3, "strength": 3e5}], traffic={"lane": 10}
    )
    with pytest.warns(UserWarning, match=r"1\.67, above 1: tie\[1\]"):
        found = envelope(Model(**tied))
    assert found.warnings[0].startswith("The utilisation")
    assert found.rating["factor"] == 0 and "permanent load alone" in found.rating["note"]
    tied["tie"][0]["strength"], tied["strength"] = 6e5, None
    assert envelope(Model(**tied)).rating["factor"] == pytest.approx((600 - 375) / 125)


def test_a_spread_axle_against_statics():
    traffic = {"axles": [[0, 100]], "level": 4.5, "spread": 0.6, "contact": 0.4}
    found = envelope(Model(**three_hinged(load=[], traffic=traffic, output={"at": [4]})))
    # The reaction peaks at a kink, where the footprint's left edge reaches the support: length = 2x.
    x = np.append(np.linspace(-4, 24, 280_001), np.roots([0.048, -2.96, 5.8]).min())
    length = 0.4 + 1.2 * (4.5 - 0.04 * np.clip(x, 0, 20) * (20 - np.clip(x, 0, 20)))

    def greatest(integral):
        start, end = np.clip([x - length / 2, x + length / 2], 0, 20)
        return (100 * (integral(end) - integral(start)) / length).max()

    def of_triangle(x, peak):
        """The integral of a line that rises from 0 to 1 at the peak, and falls to 0 at x = 20."""
        return np.where(x < peak, x**2 / 2 / peak, 10 - (20 - x) ** 2 / 2 / (20 - peak))

    reaction = found.reactions["left"]
    assert reaction["fx"]["max"]["value"] == pytest.approx(
        greatest(lambda x: 1.25 * of_triangle(x, 10)), rel=1e-7
    )
    assert reaction["fy"]["max"]["value"] == pytest.approx(greatest(lambda x: x - x**2 / 40), rel=1e-7)
    moment = greatest(lambda x: 3.2 * of_triangle(x, 4) - 2.56 * 1.25 * of_triangle(x, 10))
    assert found.stations[0]["M"]["max"]["value"] == pytest.approx(moment, rel=1e-7)


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("start", "end"), [(9, 11), (3, 20), (12, 17)])
def test_an_axle_spreads_past_the_stretch_that_it_can_reach(start, end, order, few_sections):
    traffic = {"axles": [[0, 100]], "level": 6, "spread": 0.4, "from": start, "to": end}
    stiff = three_hinged(material={"E": 3e13, "nu": 0.2}, load=[], traffic=traffic, analysis={"order": order})
    reaction = envelope(Model(**stiff | {"strength": None})).reactions["left"]["fy"]["max"]
    assert reaction["value"] == pytest.approx(100 * (1 - start / 20), rel=1e-6)
    assert reaction["axles"] == pytest.approx([start])


def test_a_spread_axle_on_a_stiff_arch_is_the_same_to_second_order(few_sections):
    traffic = {"axles": [[0, 100], [2, 50]], "level": 4.5, "spread": 1}
    stiff = tables(material={"E": 3e11, "nu": 0.2}, load=[DOWN | {"value": -30}], traffic=traffic)
    first, second = (
        envelope(Model(**stiff, analysis={"order": order, "tolerance": 1e-6})).extremes["M"]
        for order in (1, 2)
    )
    assert [end["value"] for end in second.values()] == pytest.approx(
        [end["value"] for end in first.values()], rel=5e-4
    )


def patches(count, seed):
    random = np.random.default_rng(seed)
    return [
        {"type": "point", "case": f"p{i}", "at": random.uniform(1, 19), "fy": random.uniform(-60, 20)}
        for i in range(count)
    ]


def values(tree):
    if isinstance(tree, dict):
        return (
            [tree["value"]]
            if "value" in tree
            else [value for part in tree.values() for value in values(part)]
        )
    return [value for part in tree for value in values(part)] if isinstance(tree, list) else []


@pytest.mark.parametrize(("seed", "order"), [(0, 1), (1, 1), (2, 2)])
def test_the_short_form_equals_the_combinations_written_out(seed, order, few_sections):
    model = tables(load=patches(4, seed), strength={"interaction": POLYGON}, analysis={"order": order})
    traffics = [{"axles": 0.75, "lane": 0.4}, {"axles": 0.3, "lane": 1.2}] if order == 1 else [0]
    model |= {"traffic": TRAFFIC}
    short = Model(
        **model,
        alternatives={"snow": ["p2", "P3"]},
        combinations={"uls": {"p0": [1.35, 1], "p1": 1.1, "snow": [1.5, 0], "traffic": traffics}},
    )
    ways = itertools.product([1.35, 1], ["p2", "p3"], [1.5, 0], traffics)
    written = {
        f"c{i}": {"p0": a, "p1": 1.1, snow: b, "traffic": traffic}
        for i, (a, snow, b, traffic) in enumerate(ways)
    }
    found, expected = envelope(short), envelope(Model(**model, combinations=written))
    for key in ("reactions", "stations", "extremes", "utilisation"):
        assert values(getattr(found, key)) == pytest.approx(
            values(getattr(expected, key)), rel=1e-6, abs=1e-9
        )
    chosen = {case: factor for case, factor in written[expected.utilisation["case"]].items() if factor}
    assert found.utilisation["case"] == "uls"
    assert {case: factor for case, factor in found.utilisation["choice"].items() if factor} | {
        "p1": 1.1
    } == chosen
    assert not found.rating or found.rating["factor"] == pytest.approx(expected.rating["factor"], rel=1e-6)
    assert analyse(short)["uls"].utilisation["value"] == pytest.approx(
        expected.results.utilisation["value"], rel=1e-7
    )


def test_twenty_choices_are_not_written_out():
    model = tables(
        load=patches(20, 3),
        strength={"compression": 1e4},
        combinations={"uls": {f"p{i}": [0, 1] for i in range(20)}},
    )
    found, results = envelope(Model(**model)), analyse(Model(**model))
    moments = np.array([results[f"p{i}"].stations[1]["M"] for i in range(20)])
    greatest = found.stations[1]["M"]["max"]
    assert greatest["value"] == pytest.approx(moments.clip(0).sum())
    assert list(greatest["choice"].values()) == (moments > 0).tolist()
    assert results.utilisation["value"] == pytest.approx(found.utilisation["value"], rel=1e-6)
    with pytest.raises(InputError, match=r"combinations\.uls: .* 1,048,576 ways.* limit is 64"):
        envelope(Model(**model, analysis={"order": 2}))


@pytest.mark.parametrize("order", [1, 2])
def test_service_combinations_give_the_displacements_alone(order, few_sections):
    model = tables(traffic={"lane": 2}, strength={"compression": 1e4})
    both = {"sls": {"default": 3, "traffic": 3}, "uls": {"default": 1.5, "traffic": 1.5}}
    found = envelope(
        Model(**model, combinations=both, analysis={"service": ["SLS"], "order": order, "tolerance": 1e-5})
    )
    for row in (found.extremes, *found.along):
        assert {name: {end["case"] for end in row[name].values()} for name in ("M", "uy", "utilisation")} == {
            "M": {"uls"},
            "uy": {"sls"},
            "utilisation": {"uls"},
        }
    assert found.results.utilisation["case"] == found.rating["case"] == "uls"


@pytest.mark.parametrize(("seed", "order"), [(0, 1), (1, 1), (2, 1), (3, 2)])
def test_the_utilisation_covers_any_placement_and_the_rating_makes_it_1(seed, order, request):
    if order == 2:
        request.getfixturevalue("few_sections")
    random = np.random.default_rng(seed)
    strength = (
        {"interaction": POLYGON}
        if seed % 2
        else {"compression": 1.5e4, "tension": 3e3, "shear": 500, "radial": 150}
    )
    model = tables(
        arch={"shape": "parabolic", "span": 20, "rise": random.uniform(3, 6)},
        supports={"left": "clamped", "right": "pinned"},
        load=[DOWN | {"value": [-30, -random.uniform(25, 35)]}],
        traffic=TRAFFIC,
        strength=strength,
        analysis={"order": order, "tolerance": 1e-7},
    )
    found, slack = envelope(Model(**model)), 1e-6 if order == 1 else 1e-3
    rows = found.along[::9] if order == 1 else found.along
    shares = [row["s"] / found.along[-1]["s"] for row in rows]
    bound = np.array([row["utilisation"]["max"]["value"] for row in rows])
    for _ in range(8):
        result = placed(model, *random_placement(model, random))
        assert result.utilisation["value"] <= found.utilisation["value"] * (1 + slack)
        assert (np.array([result.at({"arc": t})["utilisation"] for t in shares]) <= bound + 10 * slack).all()
    times = found.rating["factor"]
    rated = {
        "axles": [[x, times * weight] for x, weight in TRAFFIC["axles"]],
        "lane": times * TRAFFIC["lane"],
    }
    assert envelope(Model(**model | {"traffic": rated})).utilisation["value"] == pytest.approx(1, abs=slack)


def test_every_member_of_a_bridge_is_checked_or_named(few_sections):
    bridge = bowstring(strength={"compression": 2e4}, traffic=TRAFFIC)
    bridge["deck"] |= {"material": {"E": 2e7, "nu": 0.2}}
    with pytest.warns(UserWarning, match=r"No strength is given for deck, hanger\[1\]"):
        assert "utilisation" not in envelope(Model(**bridge)).deck.extremes
    bridge["deck"] |= {"strength": {"compression": 1e4}}
    found = envelope(Model(**bridge))
    assert found.utilisation["member"] == found.rating["member"] == "deck"
    stress = max(
        abs(end["value"])
        for name in ("stress_outer", "stress_inner")
        for end in found.deck.extremes[name].values()
    )
    assert found.utilisation["value"] == pytest.approx(stress / 1e4)


def test_first_order_forces_do_not_cover_stability():
    with pytest.warns(UserWarning, match="does not cover stability"):
        analyse(Model(**three_hinged(section=rectangle(0.8, 0.2))))


def test_a_path_gives_its_critical_state_and_where_the_strength_ends():
    model = tables(
        strength={"compression": 3e4},
        load=[DOWN | {"value": [-30, -50]}],
        analysis={"order": 2, "imperfection": 0.04},
    )
    path = load_path(Model(**model), until="critical")
    total = sum(end["fy"] for end in path.state.reactions.values())
    assert total == pytest.approx(800 * path.critical["factor"], rel=1e-6)
    assert path.state.at("crown")["uy"] == pytest.approx(path.uy[-1], rel=1e-5)
    at_that = Model(**model, combinations={"raised": {"default": path.utilisation["factor"]}})
    assert envelope(at_that).utilisation["value"] == pytest.approx(1, abs=1e-6)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"strength": {"interaction": [[-9, 0], [3, 5], [0, 1], [9, 0], [0, -5]]}},
            "strength.interaction: from corner 2 to corner 3 the polygon does not go on around",
        ),
        (
            {"strength": {"interaction": [[-9, 0], [-5, 5], [-1, 0], [-5, -5]]}},
            "strength.interaction: the polygon must hold the origin",
        ),
        (
            {"strength": {"interaction": [[0, 9], [6, -8], [-9, 3], [9, 3], [-6, -8]]}},
            "strength.interaction: the polygon goes 2 times around",
        ),
        ({"strength": {"tension": 1}}, "strength.compression: this is missing"),
        (
            {"strength": {"compression": 1}, "section": {"area": 1, "inertia": 1, "shear_area": 1}},
            "section.depth: this is missing",
        ),
        ({"alternatives": {"snow": ["default", "lef"]}}, "alternatives.snow[2]: 'lef' is no load case"),
        ({"combinations": {"uls": {"default": []}}}, "combinations.uls.default: [] must be a factor"),
        (
            {"combinations": {"uls": {"traffic": {"axles": 1}}}, "traffic": TRAFFIC},
            "combinations.uls.traffic.lane: this is missing",
        ),
        ({"analysis": {"service": ["sls"]}}, "analysis.service[1]: 'sls' is no combination"),
        ({"traffic": TRAFFIC | {"spread": 1}}, "traffic.level: this is missing"),
        ({"traffic": TRAFFIC | {"spread": 1, "level": 3}}, "traffic.level: 3 is below the arch's axis"),
    ],
)
def test_bad_input_is_refused_by_key(changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Model(**tables(**changes))
