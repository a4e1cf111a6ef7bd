"""Valid input that leaves little of the load, or far too much of the strength, is warned of by its key."""

import pytest
from masonry_arches import WEIGHT, patch, vault

from arch_fenicsx import Model, analyse, check, envelope, influence, load_path
from arch_fenicsx.model.model import structure_of
from arch_fenicsx.output.display import Display
from arch_fenicsx.output.findings.verdict import other_findings

pytestmark = pytest.mark.filterwarnings("ignore")

FILL = {"type": "fill", "cover": "500 mm", "unit_weight": "19 kN/m3"}
AXLE = {"axles": [["0 m", "100 kN"]], "spread": 0.5, "contact": "300 mm"}
ROAD = AXLE | {"cover": "500 mm"}
ELASTIC = {
    "arch": {"span": "10 m", "rise": "2.5 m"},
    "section": {"shape": "rectangle", "width": "1 m", "depth": "680 mm"},
    "material": {"E": "5 GPa", "nu": 0.2, "unit_weight": "21 kN/m3"},
    "supports": {"left": "clamped", "right": "clamped"},
    "load": [WEIGHT, FILL],
    "traffic": ROAD,
}
SITE_FILL = {"type": "fill", "level": "64.2 m", "unit_weight": "19 kN/m3"}


def keys_of(warnings):
    return [text.split(":")[0] for text in warnings]


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({}, []),
        ({"traffic": AXLE | {"cover": "1.1 m"}}, []),
        ({"traffic": AXLE | {"cover": "3.34 m"}, "load": [WEIGHT]}, []),
        ({"traffic": AXLE | {"cover": "12 m"}, "load": [FILL | {"cover": "12 m"}]}, []),
        ({"traffic": None, "load": [SITE_FILL]}, []),
        ({"traffic": AXLE | {"cover": "3.34 m"}}, ["traffic.cover"]),
        ({"traffic": AXLE | {"level": "64.2 m"}}, ["traffic.level"]),
        ({"traffic": AXLE | {"level": "20 m"}, "load": [WEIGHT]}, ["traffic.level"]),
        ({"traffic": AXLE | {"level": "64.2 m"}, "load": [SITE_FILL]}, ["load[1].level", "traffic.level"]),
        ({"traffic": ROAD | {"contact": "300 m"}}, ["traffic.contact"]),
        ({"traffic": ROAD | {"axles": [["0 m", "1 kN"], ["1300 m", "1 kN"]]}}, ["traffic.axles"]),
        ({"load": [FILL | {"lateral": 30}]}, ["load[1].lateral"]),
        ({"load": [FILL | {"passive": 30}], "masonry": {}}, ["load[1].passive"]),
        ({"masonry": {"strength": "5 GPa"}}, ["masonry.strength"]),
        ({"strength": {"compression": "5 GPa", "tension": "1 MPa"}}, ["strength.compression"]),
        ({"tie": [{"area": "3 cm2", "E": "200 GPa", "strength": "1800 MPa"}]}, []),
        ({"tie": [{"area": "3 cm2", "E": "200 GPa", "strength": "355 GPa"}]}, ["tie[1].strength"]),
    ],
)
def test_a_slip_is_named_by_its_key(changes, keys):
    tables = {name: table for name, table in (ELASTIC | changes).items() if table is not None}
    assert keys_of(structure_of(Model(**tables)).warnings) == keys


@pytest.mark.parametrize("command", [check, analyse, envelope])
def test_every_assessment_warns_of_what_misleads_it(command):
    fill = {"type": "fill", "cover": 0.5, "unit_weight": 18, "width": 8}
    supports = {"left": {"type": "clamped", "dy": -1e-3}, "right": {"type": "roller", "kx": 1e5, "kr": 0}}
    model = Model(**vault(load=[fill], supports=supports, combinations={}, masonry={}))
    wanted = {"material.unit_weight", "load[1].width", "supports.right.kx", "supports.left.dy"}
    assert wanted <= set(keys_of(command(model).warnings))


@pytest.mark.parametrize("loads", [[patch(0, 8)], [patch(0, 8), WEIGHT]])
def test_an_elastic_verdict_says_if_the_weight_is_no_load(loads):
    verdict = check(Model(**vault(load=loads, combinations={}, masonry=None, lateral={"held": True})))
    findings = other_findings(verdict.record, Display(verdict.record.structure))
    for text in (findings["Weight of the members"], " ".join(verdict.assumed)):
        assert ("No load is the self-weight" in text) == (WEIGHT not in loads)
    assert not any("self-weight" in text for text in verdict.warnings)


def test_a_path_and_an_influence_line_say_that_they_take_tension():
    model = Model(**vault())
    for result in (load_path(model, "both", until=1), influence(model, "left.fx")):
        assert any("takes tension" in text for text in result.warnings)
