"""Round-off decides no place, side, case or sign."""

import tomllib

import pytest
from bridges import bowstring
from helpers import REFERENCE, tables
from round_off import differences, governing, nudged, reported

from arch_fenicsx import Model, analyse, envelope, influence

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

BEAM = {"span": 20, "rise": 0}
SIMPLE = {"left": "pinned", "right": "roller"}
CANTILEVER = {"left": "clamped", "right": "free"}
STRENGTH = {"compression": 1e4, "shear": 3000}
EVEN = {"type": "distributed", "direction": "down", "per": "projection", "value": 10}


def point(at, **keys):
    return {"type": "point", "at": at, "fy": -10} | keys


CHOICES = {
    "load": [point(5, case="a"), point(15, case="b")],
    "combinations": {"uls": {"a": [0, 1.5], "b": [0, 1.5]}},
    "strength": STRENGTH,
}
MODES = {"buckling": 2, "frequencies": 2, "gravity": 9.81}
MODELS = {
    "two loads": (analyse, tables(arch=BEAM, load=[point(5), point(15)], strength=STRENGTH)),
    "halfway digits": (analyse, tables(arch=BEAM, supports=CANTILEVER, **CHOICES)),
    "choices without effect": (envelope, tables(arch=BEAM, supports=CANTILEVER, **CHOICES)),
    "a flat free end": (analyse, tables(arch={"span": 20, "rise": 10}, supports=CANTILEVER, load=[EVEN])),
    "modes": (analyse, tables(load=[EVEN], analysis=MODES, lateral={"buckling": 1})),
    "imperfection": (analyse, tables(load=[EVEN], analysis={"order": 2, "imperfection": 0.02})),
    "a line of 0": (envelope, tables(arch={"span": 20, "rise": 10}, supports=SIMPLE, traffic={"lane": 3})),
    "a hinge": (
        lambda model: influence(model, "M", "crown"),
        tables(arch={"shape": "parabolic", "span": 20, "rise": 4, "hinges": ["crown"]}),
    ),
    "a repeated factor": (analyse, tomllib.loads((REFERENCE / "faults" / "spinning-ring.toml").read_text())),
    "a bridge": (analyse, bowstring(strength=STRENGTH)),
}


@pytest.mark.parametrize("name", MODELS)
def test_all_that_is_reported_stays(name):
    command, model = MODELS[name]
    first, *others = (reported(command(Model(**nudged(model, steps)))) for steps in range(3))
    for other in others:
        assert not differences(first, other)


@pytest.mark.parametrize("steps", range(8))
def test_the_shear_beside_the_greatest_moment_is_that_before_the_load(steps):
    beam = Model(**nudged(tables(arch=BEAM, supports=SIMPLE, load=[point(8)]), steps))
    extremes = governing(analyse(beam))
    assert extremes["M"]["max"]["with"]["V"] == pytest.approx(6)
    assert extremes["V"]["min"]["with"] == pytest.approx({"N": 0, "V": -4, "M": 48})


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("loads", [{"load": [point(10)]}, {"load": [], "traffic": {"axles": [[0, 10]]}}])
def test_an_envelope_gives_the_side_before_a_load_or_an_axle(loads, order, few_sections):
    stiff = {"material": {"E": 3e11, "nu": 0.2}, "analysis": {"order": order, "tolerance": 1e-6}}
    found = envelope(Model(**tables(arch=BEAM, supports=SIMPLE, strength=STRENGTH, **stiff, **loads)))
    for peak in (found.extremes["M"]["max"], found.extremes["stress_outer"]["min"], found.utilisation):
        assert peak["x"] == pytest.approx(10, abs=1e-9)
        assert peak["with"]["V"] == pytest.approx(5, rel=1e-5)


def test_a_level_utilisation_is_placed_where_it_starts():
    shaft = tables(arch=BEAM, supports=CANTILEVER, load=[point(20, torque=500)], strength=STRENGTH)
    shaft["strength"] = {"compression": 1e9, "shear": 3000}
    assert analyse(Model(**shaft)).utilisation["x"] == 0
