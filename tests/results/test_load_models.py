"""Several load models in one file. Each result must be the worst of those of files with one."""

import csv

import numpy as np
import pytest
from helpers import model, tables

from arch_fenicsx import InputError, Model, analyse, envelope, influence, load_path
from arch_fenicsx.sweeps.model_file import sweep_model

pytestmark = [pytest.mark.filterwarnings("ignore"), pytest.mark.usefixtures("few_sections")]

LORRY = {"axles": [[0, 120], [1.5, 80]], "from": 2, "to": 17}
CROWD = {"lane": 22}
BOTH = [LORRY | {"name": "lorry"}, CROWD | {"name": "Crowd"}]
ALONE = {"lorry": LORRY, "Crowd": CROWD}
BEAM = {"arch": {"span": 20, "rise": 0}, "supports": {"left": "pinned", "right": "roller"}}
SLENDER = {"shape": "rectangle", "width": 0.25, "depth": 0.25}


def test_each_load_model_is_tried_in_turn_and_the_one_that_governs_is_named():
    strength = {"compression": 2e4, "tension": 2e4}
    found = envelope(model(traffic=BOTH, strength=strength))
    alone = {name: envelope(model(traffic=table, strength=strength)) for name, table in ALONE.items()}
    named = set()
    for number, row in enumerate(found.stations):
        for quantity in ("N", "V", "M", "uy"):
            for end, sign in (("min", -1), ("max", 1)):
                own = {name: each.stations[number][quantity][end] for name, each in alone.items()}
                reached = row[quantity][end]
                worst = max(sign * each["value"] for each in own.values())
                assert sign * reached["value"] == pytest.approx(worst, rel=1e-7, abs=1e-12)
                if name := reached.get("traffic"):
                    named.add(name)
                    assert reached["with"] == pytest.approx(own[name]["with"], abs=1e-6)
                    assert ("axles" in reached, "lane" in reached) == (name == "lorry", name == "Crowd")
    assert named == set(ALONE)
    weakest = min(alone, key=lambda name: alone[name].rating["factor"])
    assert found.rating["factor"] == pytest.approx(alone[weakest].rating["factor"], rel=1e-7)
    assert found.rating["traffic"] == weakest
    assert found.utilisation["traffic"] == max(alone, key=lambda name: alone[name].utilisation["value"])
    assert "traffic" not in alone["lorry"].rating


def midspan_moment(combination, **changes):
    beam = BEAM | {"load": [{"type": "point", "at": 10, "fy": -10, "case": "snow"}], "output": {"at": [10]}}
    found = envelope(model(**beam | {"traffic": BOTH, "combinations": {"uls": combination}} | changes))
    return found.stations[0]["M"]["max"]


# At midspan the lorry gives 120 × 5 + 80 × 4.25 = 940, the crowd 22 × 50 = 1100, and the snow 50.
@pytest.mark.parametrize(
    ("combination", "value", "name"),
    [
        ({"snow": 1, "LORRY": 1.5}, 1460, "lorry"),
        ({"lorry": 1.5, "crowd": 0}, 1410, "lorry"),
        ({"crowd": {"axles": 3, "lane": 0.5}}, 550, "Crowd"),
        ({"road": [1, 2]}, 2200, "Crowd"),
        ({"road": {"axles": 2, "lane": 1}}, 1880, "lorry"),
        ({"traffic": 1}, 1100, "Crowd"),
        ({"variable": 2}, 1880, "lorry"),
    ],
)
def test_combinations_and_alternatives_name_load_models(combination, value, name):
    found = midspan_moment(
        combination, alternatives={"road": ["lorry", "crowd"], "variable": ["snow", "lorry"]}
    )
    assert (found["value"], found["traffic"]) == (pytest.approx(value), name)


@pytest.mark.parametrize("order", [1, 2])
def test_a_case_that_is_an_alternative_to_traffic_never_acts_with_it(order):
    found = midspan_moment(
        {"variable": 1},
        alternatives={"variable": ["snow", "crowd"]},
        load=[{"type": "point", "at": 10, "fy": -4, "case": "snow"}],
        traffic={"name": "crowd", "lane": 0.3},
        analysis={"order": order},
    )
    assert (found["value"], found["choice"]) == (pytest.approx(20, rel=1e-4), {"snow": 1})
    assert "traffic" not in found


@pytest.mark.parametrize(
    "changes",
    [{"analysis": {"order": 2, "tolerance": 1e-6}}, {"tie": [{"area": 0.002, "tension_only": True}]}],
    ids=["second order", "contact"],
)
def test_each_load_model_is_searched_where_effects_do_not_add_up(changes):
    found = envelope(model(traffic=BOTH, **changes))
    alone = {name: envelope(model(traffic=table, **changes)) for name, table in ALONE.items()}
    for quantity, end, worse in (("M", "max", max), ("N", "min", min)):
        values = {name: each.extremes[quantity][end]["value"] for name, each in alone.items()}
        reached = found.extremes[quantity][end]
        assert reached["value"] == pytest.approx(worse(values.values()), rel=1e-2)
        assert reached["traffic"] == worse(values, key=values.get)


def test_each_load_model_buckles_the_arch_on_its_own_face():
    faces = {"lorry": "outer", "Crowd": "inner"}
    own = {name: table | {"face": faces[name]} for name, table in ALONE.items()}
    common = {"section": SLENDER, "load": [], "analysis": {"buckling": 1}, "lateral": {"buckling": 1}}
    combinations = {"one": {"lorry": 1}, "either": {"traffic": 1}}
    named = [table | {"name": name} for name, table in own.items()]
    found = envelope(model(traffic=named, combinations=combinations, **common)).to_dict()
    alone = {name: envelope(model(traffic=table, **common)).to_dict() for name, table in own.items()}
    for plane in (lambda result: result["buckling"], lambda result: result["lateral"]["buckling"]):
        factors = {name: plane(each)["all loads"][0]["factor"] for name, each in alone.items()}
        for combination, name in (("one", "lorry"), ("either", min(factors, key=factors.get))):
            (first,) = plane(found)[combination]
            assert (first["factor"], first["traffic"]) == (pytest.approx(factors[name], rel=1e-2), name)


def test_the_other_commands_take_a_file_with_several():
    several = model(traffic=BOTH, combinations={"uls": {"default": 2, "lorry": 1}})
    thrust = analyse(model())["default"].reactions["left"]["fx"]
    assert analyse(several)["uls"].reactions["left"]["fx"] == pytest.approx(2 * thrust)
    assert np.allclose(influence(several, "H").value, influence(model(), "H").value)
    assert any("traffic is left out" in text for text in load_path(several, "uls", until=1).warnings)
    assert any("the load model 'Crowd'" in text for text in envelope(several).warnings)


def test_one_table_is_read_as_before():
    assert model(traffic=LORRY).traffic.axles == ((0, 120), (1.5, 80))
    assert [table.name for table in model(traffic=BOTH).traffic] == ["lorry", "Crowd"]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"combinations": {"c": {"lorry": 1, "crowd": [0, 1]}}}, r"c\.crowd: .*cannot act together"),
        ({"combinations": {"c": {"any": 1, "crowd": 1}}, "alternatives": {"any": ["lorry"]}}, "together"),
        ({"combinations": {"c": {"lory": 1}}}, "no load case or load model.*lorry"),
        ({"combinations": {"c": {"default": {"axles": 1, "lane": 1}}}}, "has axles and a lane"),
        ({"alternatives": {"lorry": ["default"]}}, "has this name already"),
        ({"load": [{"type": "self-weight", "case": "crowd"}]}, r"load\[1\]\.case: .*name of a load model"),
        ({"traffic": [BOTH[0], CROWD]}, r"traffic\[2\]\.name: this is missing"),
        ({"traffic": [BOTH[0], CROWD | {"name": "LORRY"}]}, r"traffic\[2\]\.name: another"),
        ({"traffic": [BOTH[0], BOTH[1] | {"lane": -1}]}, r"traffic\[2\]\.lane"),
        ({"traffic": [BOTH[0], BOTH[1] | {"to": 30}]}, r"traffic\[2\]\.to"),
    ],
)
def test_faults_name_their_key(changes, message):
    with pytest.raises(InputError, match=message):
        Model(**tables(traffic=BOTH) | changes)


def test_a_sweep_varies_a_load_model_and_its_factors(tmp_path):
    file = tmp_path / "model.toml"
    file.write_text("""
        arch = { span = 20, rise = 4 }
        section = { shape = "rectangle", width = 0.8, depth = 0.5 }
        material = { E = 3e7, nu = 0.25 }
        supports = { left = "pinned", right = "pinned" }
        load = [{ type = "point", at = 6, fy = -10 }]
        traffic = [{ name = "lorry", axles = [[0, 100]] }, { name = "crowd", lane = 5 }]
        combinations = { uls = { default = 1, crowd = 1.5 } }
        sweep = { "traffic[2].lane" = [4, -4], "combinations.uls.crowd.lane" = [1] }
    """)
    sweep_model(file, tmp_path / "table.csv", fresh=False)
    with (tmp_path / "table.csv").open() as table:
        good, bad = (row for row in csv.DictReader(table) if row["case"] == "uls")
    assert good["status"] == "ok" and good["combinations.uls.crowd.lane"] == "1"
    assert "traffic[2].lane" in bad["message"]
