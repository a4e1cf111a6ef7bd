"""The keys that settle what holds an arch sideways, and where its traffic acts. Models are in kN and m."""

import csv
import math
from pathlib import Path

import pytest
from bridges import rectangle, spandrel

from arch_fenicsx import InputError, Model, analyse, envelope
from arch_fenicsx.model.model import structure_of
from arch_fenicsx.output.description.overview import overview
from arch_fenicsx.sweeps.model_file import sweep_model

DOWN = {"type": "distributed", "direction": "down", "per": "projection"}
BEAM = {
    "arch": {"span": 6, "rise": 0},
    "section": {"shape": "I", "depth": 0.4, "width": 0.18, "flange": 0.013, "web": 0.009},
    "material": {"E": 2.1e8, "nu": 0.3},
    "supports": {"left": "pinned", "right": "roller"},
    "lateral": {"buckling": 1},
}


def factor(tables):
    return analyse(Model(**tables))["default"].lateral.buckling[0]["factor"]


def test_a_column_that_is_pinned_sideways_is_eulers():
    post = {
        "at": 15,
        "section": rectangle(0.2, 0.2),
        "bottom": "pinned",
        "top": "pinned",
        "lateral": "Hinged",
    }
    stiff = spandrel(
        section=rectangle(30, 2),
        deck={"level": 9, "section": rectangle(1, 1), "hinges": [15]},
        column=[post],
        support=[{"on": "deck", "at": 0, "type": "pinned"}, {"on": "deck", "at": 30, "type": "roller"}],
        lateral={"buckling": 1},
        analysis={"theory": "euler-bernoulli"},
    )
    assert factor(stiff) == pytest.approx(math.pi**2 * 3e7 * 0.2**4 / 12 / 3**2 / 300, rel=1e-7)
    assert "1 column pinned at the arch" in overview(structure_of(Model(**stiff)))[-1]


def test_pinned_columns_push_the_arch_over_in_a_sweep():
    box = 'shape = "box", wall = 0.012'
    Path("model.toml").write_text(f"""
        arch = {{ shape = "parabolic", span = 40, rise = 8 }}
        section = {{ {box}, depth = 0.6, width = 0.35 }}
        material = {{ E = 2.1e8, nu = 0.3 }}
        supports = {{ left = "clamped", right = "clamped" }}
        deck = {{ level = 9, section = {{ shape = "box", depth = 0.8, width = 0.4, wall = 0.015 }} }}
        support = [{{ on = "deck", at = 0, type = "pinned" }}, {{ on = "deck", at = 40, type = "roller" }}]
        load = [{{ type = "distributed", on = "deck", direction = "down", per = "projection", value = 25 }}]
        lateral = {{ buckling = 1 }}
        analysis = {{ theory = "euler-bernoulli" }}
        sweep = {{ "column[1].lateral" = ["rigid", "pinned"] }}
        [[column]]
        at = [8, 16, 24, 32]
        section = {{ {box}, depth = 0.3, width = 0.3 }}
        top = "pinned"
        bottom = "pinned"
    """)
    sweep_model(Path("model.toml"), Path("out.csv"), fresh=True)
    rigid, pinned = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert float(rigid["lateral.buckling[1]"]) == pytest.approx(11.6, abs=0.05)
    assert float(pinned["lateral.buckling[1]"]) == pytest.approx(0.5465, abs=5e-5)


@pytest.mark.parametrize("section", [BEAM["section"], rectangle(0.2, 0.6)], ids=["warping", "solid"])
def test_half_an_arch_has_the_symmetric_mode_of_the_whole(section):
    whole = BEAM | {"section": section, "load": [DOWN | {"value": 1}]}
    whole |= {"arch": {"radius": 29, "angle": 80}, "supports": {"left": "clamped", "right": "clamped"}}
    half = whole | {"arch": {"radius": 29, "angle": 40, "start_slope": 40}}
    half["supports"] = {"left": "clamped", "right": "guided"}
    assert factor(half) == pytest.approx(factor(whole), rel=1e-7)


def test_a_rigid_brace_on_a_plane_of_symmetry_still_holds():
    beam = BEAM | {"load": [DOWN | {"value": 1}]}
    braced = beam | {"supports": {"left": "pinned", "right": {"type": "roller", "lateral": "symmetry"}}}
    braced["brace"] = [{"at": "right", "twist": "rigid"}]
    fixed = beam | {"supports": {"left": "pinned", "right": {"type": "roller", "lateral": "fixed"}}}
    assert factor(braced) == pytest.approx(factor(fixed), rel=1e-7)


@pytest.mark.parametrize(
    ("traffic", "load"),
    [
        ({"lane": 10}, DOWN | {"value": 10}),
        ({"axles": [[0, 30]]}, {"type": "point", "at": 3, "fy": -30}),
        ({"axles": [[0, 30]], "contact": 2}, DOWN | {"value": 15, "from": 2, "to": 4}),
    ],
    ids=["lane", "axle", "spread axle"],
)
def test_traffic_acts_on_its_face(traffic, load):
    model = Model(**BEAM, traffic=traffic | {"face": "extrados"})
    (modes,) = envelope(model).lateral.buckling.values()
    assert modes[0]["factor"] == pytest.approx(factor(BEAM | {"load": [load | {"face": "outer"}]}), rel=1e-2)
    assert modes[0]["factor"] < 0.85 * factor(BEAM | {"load": [load]})


def test_traffic_on_a_face_needs_a_depth():
    section = {"area": 1, "inertia": 1, "lateral_inertia": 1, "torsion_constant": 1}
    tables = BEAM | {"section": section, "analysis": {"theory": "euler-bernoulli"}}
    with pytest.raises(InputError, match=r"section\.depth: this is missing: traffic\.face needs"):
        Model(**tables, traffic={"lane": 1, "face": "outer"})


def test_lateral_keys_on_a_deck_get_a_warning():
    bridge = spandrel(traffic={"lane": 1, "face": "outer"})
    bridge["support"][1]["lateral"] = "free"
    bridge["load"][0]["face"] = "outer"
    idle = [text.split(":")[0] for text in analyse(Model(**bridge)).warnings if "no effect" in text]
    assert idle == ["traffic.face", "support[2].lateral", "load[1].face"]
    assert not any("no effect" in text for text in analyse(Model(**spandrel(traffic={"lane": 1}))).warnings)
