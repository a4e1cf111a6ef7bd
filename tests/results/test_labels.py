"""Each case, combination and choice keeps its own results, however alike their names and labels read.

The beam's left reaction is half of the load at its middle. Models are in kN and m.
"""

import csv
from pathlib import Path

import pytest
from bridges import rectangle

from arch_fenicsx import InputError, Model, analyse, envelope, load_path, sweep
from arch_fenicsx.sweeps.model_file import sweep_model


def beam(weights, **changes):
    loads = [{"case": case, "type": "point", "at": 2, "fy": -weight} for case, weight in weights.items()]
    return Model(
        arch={"span": 4, "rise": 0},
        section=rectangle(0.2, 0.6),
        material={"E": 1e7, "nu": 0.3},
        supports={"left": "pinned", "right": "roller"},
        load=loads,
        **changes,
    )


def reaction_range(model):
    found = envelope(model).reactions["left"]["fy"]
    return found["min"]["value"], found["max"]["value"]


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("twin_is_a_case", [True, False])
def test_a_name_that_is_the_label_of_a_choice(twin_is_a_case, order):
    twin = "u [2 dead]"
    combinations = {"u": {"dead": [1, 2]}}
    if twin_is_a_case:
        weights = {"dead": 10, twin: 1}
        combinations["v"] = {twin: 1}
    else:
        weights = {"dead": 10, "other": 1}
        combinations[twin] = {"other": 1}
    model = beam(weights, combinations=combinations, analysis={"order": order})
    results = analyse(model)
    assert results["u"].choice == {"dead": 2}
    assert results["u"].reactions["left"]["fy"] == pytest.approx(10)
    assert results[twin].choice is None
    assert results[twin].reactions["left"]["fy"] == pytest.approx(0.5)
    assert reaction_range(model) == pytest.approx((0.5, 10))


@pytest.mark.parametrize("order", [1, 2])
def test_factors_that_print_alike(order):
    factors = {"down": [1.000004, 1.000001], "up": 1}
    model = beam({"down": 1e3, "up": -1e3}, combinations={"u": factors}, analysis={"order": order})
    assert analyse(model)["u"].reactions["left"]["fy"] == pytest.approx(2e-3, rel=1e-5)
    assert reaction_range(model) == pytest.approx((5e-4, 2e-3), rel=1e-5)


def test_cases_whose_names_run_together():
    """The heaviest choice and a light one both read: 1 a, 1 b, 1 c."""
    model = beam(
        {"a": 8, "a, 1 b": 2, "b, 1 c": 4, "c": 1},
        alternatives={"first": ["a", "a, 1 b"], "second": ["b, 1 c", "c"]},
        combinations={"u": {"first": 1, "second": 1}},
    )
    assert analyse(model)["u"].reactions["left"]["fy"] == pytest.approx(6)
    assert reaction_range(model) == pytest.approx((1.5, 6))


def test_a_path_takes_the_choice_that_fails_first():
    model = Model(
        arch={"span": 24, "rise": 4},
        section=rectangle(0.16, 0.64),
        material={"E": 1.15e7, "G": 6.5e5},
        supports={"left": "pinned", "right": "pinned"},
        load=[{"case": "dead", "type": "point", "at": 12, "fy": -10}],
        combinations={"u": {"dead": [1, 2]}, "u [2 dead]": {"dead": 0.1}},
    )
    chosen, twin = (load_path(model, name, until="critical") for name in model.combinations)
    assert chosen.choice == {"dead": 2}
    assert 2 * chosen.factor[-1] == pytest.approx(0.1 * twin.factor[-1], rel=1e-5)


def test_a_case_that_is_named_like_all_loads_together():
    assert reaction_range(beam({"all loads": 2, "other": 4}, traffic={"lane": 1})) == pytest.approx((3, 5))


def swept_rows(more):
    Path("model.toml").write_text(f"""
        arch = {{ span = 4, rise = 0 }}
        section = {{ shape = "rectangle", width = 0.2, depth = 0.6 }}
        material = {{ E = 1e7, nu = 0.3 }}
        supports = {{ left = "pinned", right = "roller" }}
        load = [{{ case = "dead", type = "point", at = 2, fy = -10 }}]
        traffic = {{ lane = 1 }}
        sweep = {{ "traffic.face" = ["outer"] }}
        {more}
    """)
    sweep_model(Path("model.toml"), Path("out.csv"), fresh=True)
    return {row["case"]: row for row in csv.DictReader(Path("out.csv").read_text().splitlines())}


def test_a_sweep_keeps_its_rows_apart_and_marks_those_that_lack_their_traffic():
    rows = swept_rows('combinations = { u = { dead = [1, 2], traffic = 1 }, "u [2 dead]" = { dead = 0.1 } }')
    reactions = {name: float(row["left.fy"]) for name, row in rows.items()}
    assert reactions == pytest.approx({"dead": 5, "u": 10, "u [2 dead]": 0.5})
    assert [name for name, row in rows.items() if "traffic is left out" in row["warnings"]] == ["u"]
    assert "traffic is left out" in swept_rows("")["dead"]["warnings"]


def test_a_huge_count_is_refused_in_few_digits():
    weights = {f"c{number}": 1 for number in range(200)}
    factors = {case: list(range(1, 11)) for case in weights}
    with pytest.raises(InputError, match=r"chosen in 1\.0e\+200 ways"):
        analyse(beam(weights, combinations={"u": factors}, analysis={"order": 2}))
    with pytest.raises(InputError, match=r"has 1\.0e\+200 points"):
        sweep(dict, factors)
