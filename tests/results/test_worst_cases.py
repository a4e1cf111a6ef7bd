"""What governs is not passed over: another span, bay, choice, member or sign. In kN and m."""

import copy

import pytest
from bridges import ON_DECK, bowstring, rectangle, spandrel

from arch_fenicsx import InputError, Model, analyse, envelope, load_path

pytestmark = [pytest.mark.filterwarnings("ignore::UserWarning"), pytest.mark.usefixtures("few_sections")]

DOWN = {"type": "distributed", "direction": "down", "per": "projection"}
STEEL = {"E": 2.1e8, "nu": 0.3}


def parabola(**changes):
    return {
        "arch": {"shape": "parabolic", "span": 20, "rise": 4},
        "section": rectangle(0.3, 0.6),
        "material": {"E": 3e7, "nu": 0.25},
        "supports": {"left": "pinned", "right": "pinned"},
        "load": [DOWN | {"value": 20}],
    } | changes


def point(at, force, case="default"):
    return {"type": "point", "at": at, "fy": -force, "case": case}


def moving_and_fixed(tables, force, at):
    moving = envelope(Model(**tables, traffic={"axles": [[0, force]]}))
    return moving, analyse(Model(**tables | {"load": [*tables["load"], point(at, force)]}))["default"]


def test_the_traffic_buckles_a_span_that_has_not_the_crown():
    two_gables = parabola(
        arch={"shape": "polygon", "points": [[0, 0], [3, 3], [6, 0], [16, 3], [26, 0]]},
        section={"shape": "tube", "diameter": 0.15, "wall": 0.006},
        material=STEEL,
        support=[{"at": 6, "type": "pinned"}],
        load=[DOWN | {"value": 0.1}],
        analysis={"buckling": 1},
    )
    moving, fixed = moving_and_fixed(two_gables, 100, at=16)
    assert moving.buckling["all loads"][0]["factor"] == pytest.approx(fixed.buckling[0]["factor"], rel=0.01)
    assert len([warning for warning in moving.warnings if "buckl" in warning]) == 1


def test_the_traffic_tips_the_bay_that_has_no_braces():
    three_spans = parabola(
        arch={"span": 30, "rise": 0},
        section={"shape": "I", "depth": 0.6, "width": 0.2, "flange": 0.015, "web": 0.01},
        material=STEEL,
        supports={"left": "pinned", "right": "roller"},
        support=[{"at": [10, 20], "type": "roller"}],
        brace=[{"at": [2, 4, 6, 8, 22, 24, 26, 28], "twist": "rigid"}],
        load=[DOWN | {"value": 0.5}],
        lateral={"buckling": 1},
    )
    moving, fixed = moving_and_fixed(three_spans, 90, at=15)
    found = moving.lateral["buckling"]["all loads"][0]["factor"]
    assert found == pytest.approx(fixed.lateral.buckling[0]["factor"], rel=0.01)
    assert any("lateral buckling factor" in warning for warning in moving.warnings)


def test_the_utilisation_is_that_of_the_worse_sign_of_the_imperfection():
    model = Model(
        **bowstring(
            section=rectangle(0.5, 0.3),
            deck={"section": rectangle(0.6, 0.4)},
            load=[ON_DECK | {"value": -20}, ON_DECK | {"value": -10, "to": 12}],
            strength={"compression": 2e4},
            analysis={"order": 2, "imperfection": 0.06, "tolerance": 1e-6},
        )
    )
    assert analyse(model).utilisation["value"] == pytest.approx(
        envelope(model).utilisation["value"], rel=1e-5
    )


CHOICES = {
    "load": [DOWN | {"value": 20, "case": "even"}, point(5, 200, "one")],
    "alternatives": {"either": ["even", "one"]},
}


def test_a_path_warns_of_the_choice_that_first_buckles_sideways():
    model = Model(**parabola(**CHOICES, combinations={"u": {"either": 1}}, lateral={"buckling": 1}))
    results, path = analyse(model), load_path(model, "u", until=2)
    factor = results["even"].lateral.buckling[0]["factor"]
    assert path.choice == {"one": 1}
    assert any(f"at the factor {factor:.3g} under 'u [1 even]'" in warning for warning in path.warnings)
    assert len([warning for warning in results.warnings if "lateral" in warning and "'u " in warning]) == 1


def test_in_service_the_choice_that_moves_most_is_shown():
    loads = [point(10, 100, "crown"), DOWN | {"value": 10, "to": 10, "case": "half"}]
    combinations = {"u": {"either": 1}, "s": {"either": 1}}
    tables = parabola(load=loads, alternatives={"either": ["crown", "half"]}, combinations=combinations)
    results = analyse(Model(**tables, analysis={"service": ["s"]}))
    assert results["crown"].extremes["M"]["max"]["value"] > results["half"].extremes["M"]["max"]["value"]
    assert results["crown"].extremes["uy"]["min"]["value"] > results["half"].extremes["uy"]["min"]["value"]
    assert (results["u"].choice, results["s"].choice) == ({"crown": 1}, {"half": 1})


def test_a_case_that_counts_twice_is_warned_of():
    results = analyse(Model(**parabola(**CHOICES, combinations={"u": {"either": 1, "even": 1}})))
    assert "combinations.u: it counts 'even' twice, and the factors add up." in results.warnings


def test_traffic_in_service_alone_is_warned_of():
    combinations = {"u": {"default": 1.35}, "s": {"default": 1, "traffic": 1}}
    model = Model(**parabola(traffic={"lane": 5}, combinations=combinations, analysis={"service": ["s"]}))
    assert any("Only service combinations" in warning for warning in envelope(model).warnings)


def test_shear_that_is_not_checked_is_named():
    column = {"at": [3, 27], "section": rectangle(0.5, 0.3), "strength": {"compression": 2e4}}
    results = analyse(Model(**spandrel(column=[column], strength={"compression": 2e4, "shear": 1e3})))
    assert any("No shear strength is given for column[1], column[2]" in each for each in results.warnings)
    assert any(
        "Shear is not" in note for note in analyse(Model(**parabola(strength={"compression": 2e4}))).notes
    )


def test_a_deck_along_the_arch_is_refused():
    frame = {"shape": "polygon", "points": [[0, 0], [6, 5], [24, 5], [30, 0]]}
    with pytest.raises(InputError, match=r"deck\.level: the deck would lie along a level piece"):
        analyse(Model(**bowstring(arch=frame, deck={"level": 5, "section": rectangle(1, 0.5)}, hanger=[])))


@pytest.mark.parametrize(("depth", "warned"), [(0.3, False), (0.06, True)])
@pytest.mark.parametrize("study", [analyse, envelope, lambda model: load_path(model, until=1)])
def test_an_imperfection_that_leaves_the_arch_perfect(study, depth, warned):
    columns = [{"at": [3, 27], "section": rectangle(0.5, depth), "top": "pinned", "bottom": "pinned"}]
    found = study(
        Model(
            **spandrel(
                column=[*columns, {"at": [10, 20], "section": rectangle(0.5, 0.3)}],
                load=[ON_DECK | {"value": -3}],
                analysis={"order": 2, "imperfection": 0.03},
            )
        )
    )
    assert any("The arch is nearly perfect" in warning for warning in found.warnings) == warned


def test_a_lateral_imperfection_that_leaves_the_arch_perfect():
    tables = spandrel(
        column=[{"at": [3, 27], "section": rectangle(0.08, 0.5)}],
        load=[ON_DECK | {"value": -3}],
        lateral={"imperfection": 0.03},
        analysis={"order": 2},
    )
    assert "first lateral mode lies in another member" in " ".join(analyse(Model(**tables)).warnings)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"alternatives": {"snow": ["default"]}}, "alternatives.snow: it has no effect"),
        (
            {"traffic": {"axles": [[0, 100]], "level": 5, "spread": 45}},
            "traffic.spread: 45 spreads the axles",
        ),
    ],
)
def test_a_slip_that_would_lighten_the_load(changes, words):
    assert any(warning.startswith(words) for warning in envelope(Model(**parabola(**changes))).warnings)


def test_a_path_warns_that_its_utilisation_leaves_out_the_wind():
    still = parabola(strength={"compression": 1e4})
    windy = still | {"load": [*still["load"], {"type": "distributed", "direction": "z", "value": 1}]}
    for tables, warned in ((still | {"lateral": {"buckling": 1}}, False), (windy, True)):
        warnings = " ".join(load_path(Model(**tables), until=1).warnings)
        assert ("leaves out the moment out of the plane" in warnings) == warned


def test_a_path_can_be_copied_with_its_state():
    path = load_path(Model(**parabola()), until=1)
    copied = copy.deepcopy(path)
    assert copied.state.reactions["left"]["fy"] == pytest.approx(200)
    assert copied.to_dict() == path.to_dict()
