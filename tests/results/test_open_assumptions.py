"""What the file never stated, and what the analysis leaves out, is said with its size. In kN and m."""

import re
import tomllib

import numpy as np
import pytest
from bridges import ON_DECK, bowstring
from helpers import REFERENCE, tables
from wobbly import wobbly

from arch_fenicsx import Model, analyse, envelope, load_path
from arch_fenicsx.output.findings.buckling import buckling_findings

pytestmark = pytest.mark.usefixtures("few_sections")


def fault(name):
    return tomllib.loads((REFERENCE / "faults" / f"{name}.toml").read_text())


def with_words(result, words):
    return [warning for warning in result.warnings if words in warning]


def both_numbers(warning):
    return [float(number) for number in re.findall(r"\bis (\d[\d.]*) ", warning)]


def lateral_factor(model):
    asked = model | {"lateral": {"buckling": 1}}
    return envelope(Model(**asked)).lateral["buckling"]["all loads"][0]["factor"]


def stated(model, face, foot):
    """The model with these in place of whatever it says of the faces and of the columns' feet."""

    def with_key(table, key, value):
        return {name: own for name, own in table.items() if name != key} | ({key: value} if value else {})

    model = dict(model)
    if "deck" not in model:
        model["load"] = [with_key(load, "face", face) for load in model["load"]]
        if "traffic" in model:
            model["traffic"] = with_key(model["traffic"], "face", face)
    model["column"] = [
        with_key(column, "lateral", foot if column.get("bottom") == "pinned" else None)
        for column in model.get("column", [])
    ]
    return model


@pytest.mark.parametrize("study", [analyse, envelope])
@pytest.mark.parametrize(
    ("name", "changes", "numbers", "key"),
    [
        ("no-face", {}, [2.28, 0.879], "load[1].face"),
        ("pinned-columns", {}, [11.6, 0.5465], "column[1].lateral"),
        ("pinned-columns", {"lateral": {}}, [11.6, 0.5465], "column[1].lateral"),
    ],
)
def test_a_default_that_matters_is_warned_of_with_both_numbers(study, name, changes, numbers, key):
    model = fault(name) | changes
    (warning,) = with_words(study(Model(**model)), "only the default")
    assert both_numbers(warning) == pytest.approx(numbers, rel=3e-3)
    assert key in warning
    assert not with_words(study(Model(**stated(model, "axis", "rigid"))), "only the default")


@pytest.mark.parametrize(("kind", "seed"), [("girder", 2), ("frame", 4), ("spandrel", 4)])
def test_the_warning_comes_when_the_other_way_is_worse_and_goes_with_its_key(kind, seed):
    model = wobbly(kind, seed) | {"lateral": {}, "analysis": {"tolerance": 1e-5}}
    taken, other = (lateral_factor(stated(model, *way)) for way in (("axis", "rigid"), ("outer", "pinned")))
    warnings = with_words(envelope(Model(**stated(model, None, None))), "only the default")
    assert len(warnings) == (other < min(10, 0.9 * taken))
    for warning in warnings:
        assert both_numbers(warning) == pytest.approx([taken, other], rel=0.01)
        assert not with_words(envelope(Model(**stated(model, "axis", "rigid"))), "only the default")


def test_a_combination_that_only_a_face_makes_the_weakest():
    model = fault("no-face")
    (load,) = model["load"]
    model["load"] = [load | {"case": "hung", "face": "axis"}, load | {"case": "laid"}]
    model["combinations"] = {"first": {"hung": 1}, "second": {"laid": 0.9}}
    (warning,) = with_words(analyse(Model(**model)), "only the default")
    assert both_numbers(warning) == pytest.approx([2.28, 0.879 / 0.9], rel=3e-3)
    assert "under 'second'" in warning and "set load[2].face" in warning


def test_faces_cannot_be_tried_without_a_depth():
    section = {"area": 0.01, "inertia": 1e-3, "lateral_inertia": 1e-5, "torsion_constant": 4e-5}
    model = tables(section=section, lateral={"buckling": 1}, analysis={"theory": "euler-bernoulli"})
    assert with_words(analyse(Model(**model)), "cannot be tried without section.depth")
    assert not with_words(analyse(Model(**stated(model, "axis", None))), "cannot be tried")


def test_half_an_arch_says_that_it_has_only_symmetric_modes():
    half = fault("half-model")
    whole = half | {"arch": {"span": 40, "rise": 8}, "supports": {"left": "clamped", "right": "clamped"}}
    found, true = analyse(Model(**half)), analyse(Model(**whole))
    assert found["default"].buckling[0]["factor"] > 1.5 * true["default"].buckling[0]["factor"]
    assert with_words(found, "may have lower buckling factors") and not with_words(true, "guided")
    assert all("symmetric" in warning for warning in with_words(found, "buckling factor"))
    assert with_words(load_path(Model(**half), until=1), "may have lower critical loads")

    unasked = analyse(Model(**{key: half[key] for key in half if key not in ("analysis", "lateral")}))
    assert any("Only symmetric modes" in note for note in unasked.notes)
    assert "Only symmetric modes" in buckling_findings(unasked.record)["Buckling factor"]


@pytest.mark.parametrize("study", [analyse, envelope])
def test_second_order_without_an_imperfection(study):
    model = fault("perfect-sideways") | {"analysis": {"order": 2, "imperfection": 0.08, "tolerance": 1e-5}}
    assert "is 1.04," in with_words(study(Model(**model)), "Set lateral.imperfection")[0]
    assert not with_words(study(Model(**model | {"lateral": {"imperfection": 0.01}})), "perfect")

    # A pinned strut at a fifth of Euler's load
    force = np.pi**2 * 3e7 * 0.8 * 0.5**3 / 12 / 20**2 / 5
    strut = tables(
        arch={"span": 20, "rise": 0},
        supports={"left": "pinned", "right": "roller"},
        load=[{"type": "point", "at": "right", "fx": -force}],
    )
    analysis = {"order": 2, "theory": "euler-bernoulli"}
    assert "is 5," in with_words(study(Model(**strut, analysis=analysis)), "Set analysis.imperfection")[0]
    assert not with_words(study(Model(**strut, analysis=analysis | {"imperfection": 0.02})), "perfect")


def test_traffic_that_takes_a_perfect_arch_below_10():
    model = fault("slender-leg") | {"analysis": {"order": 2, "tolerance": 1e-3}, "traffic": {"lane": 2}}
    del model["strength"]
    factor = envelope(Model(**model | {"analysis": {"buckling": 1}})).buckling["all loads"][0]["factor"]
    (warning,) = with_words(envelope(Model(**model)), "'all loads' is")
    assert f"is {factor:.3g}," in warning and "Set analysis.imperfection" in warning


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize(("share", "warned"), [(0.019, False), (0.021, True)])
def test_a_lateral_displacement_that_is_not_small(order, share, warned):
    """A cantilever's tip moves by F L³ / 3 EI."""
    force = share * 3 * 3e7 * 0.5 * 0.8**3 / 12 / 10**2
    half = {"type": "point", "at": "right", "fz": force / 2}
    model = tables(
        arch={"span": 10, "rise": 0},
        supports={"left": "clamped", "right": "free"},
        load=[half | {"case": "a"}, half | {"case": "b"}],
        analysis={"order": order, "theory": "euler-bernoulli"},
    )
    combined = Model(**model, combinations={"u": {"a": 1, "b": 1}})
    for found in (analyse(combined), envelope(combined), envelope(Model(**model))):
        assert len(with_words(found, "are not small (2.1 % of the arc length)")) == warned


def test_a_twist_that_is_not_small():
    assert with_words(analyse(Model(**fault("twisted-tube"))), "a twist of 0.087 rad")


@pytest.mark.parametrize("study", [analyse, envelope])
@pytest.mark.parametrize(("factor", "warned"), [(1, False), (30, True)])
def test_a_hanger_is_warned_of_only_if_a_combination_compresses_it(study, factor, warned):
    loads = [ON_DECK | {"value": -20, "case": "dead"}, ON_DECK | {"value": 2, "case": "wind"}]
    model = Model(**bowstring(load=loads, combinations={"u": {"dead": 1, "wind": factor}}))
    assert len(with_words(study(model), "in compression")) == warned
