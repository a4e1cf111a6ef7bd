"""Models that once gave unsafe answers, against reference values, closed forms and statics."""

import json
import tomllib

import numpy as np
import pytest
from deforming import asking, largest, reference, solved
from helpers import REFERENCE, tables

from arch_fenicsx import Model, StabilityError, analyse, envelope, load_path

EVEN = {"type": "distributed", "direction": "y", "per": "projection"}


def fault(name):
    return tomllib.loads((REFERENCE / "faults" / f"{name}.toml").read_text())


@pytest.mark.parametrize("file", sorted((REFERENCE / "corrected").glob("*.json")), ids=lambda file: file.stem)
def test_reference_values(file):
    expected, results = json.loads(file.read_text()), analyse(Model(**reference(f"corrected/{file.stem}")[0]))
    result, force = results["default"], max(abs(station["N"]) for station in expected["stations"])
    for side, end in expected["reactions"].items():
        assert result.reactions[side] == pytest.approx(end, abs=1e-7 * force)
    for name in expected["stations"][0]:
        values = [station[name] for station in expected["stations"]]
        assert [row[name] for row in result.stations] == pytest.approx(
            values, abs=1e-7 * np.abs(values).max()
        )
    for holder, key, value in (
        (result, "ties", "force"),
        (result, "buckling", "factor"),
        (results, "frequencies", "frequency"),
    ):
        found = [row[value] for row in getattr(holder, key) or []]
        assert found == pytest.approx([row[value] for row in expected.get(key, [])], rel=1e-7)


def test_ground_without_pressure_does_not_hold_a_strut():
    strut = fault("strut-on-ground")
    assert solved(strut).buckling[0]["factor"] == pytest.approx(0.8176208, rel=1e-7)
    assert load_path(Model(**strut), until="critical").critical["factor"] == pytest.approx(0.8176, rel=1e-3)
    with pytest.raises(StabilityError, match=r"0\.81"):
        solved(asking(strut, order=2))


def test_ground_under_no_pressure_changes_nothing():
    bare = asking(tables(load=[EVEN | {"value": -30}]), buckling=2, frequencies=2, mass="default", gravity=10)
    # The crown sinks, away from this ground.
    above = bare | {"bedding": [{"normal": 1e5, "side": "outer", "from": 8, "to": 12}]}
    expected, found = analyse(Model(**bare)), analyse(Model(**above))
    assert found["default"].at(7)["M"] == pytest.approx(expected["default"].at(7)["M"], rel=1e-7)
    for key, lists in (
        ("factor", [results["default"].buckling for results in (found, expected)]),
        ("frequency", [found.frequencies, expected.frequencies]),
    ):
        assert [mode[key] for mode in lists[0]] == pytest.approx([mode[key] for mode in lists[1]], rel=1e-7)


def test_a_shallow_arch_warns_that_it_snaps():
    shallow = Model(**fault("snap-unwarned"))
    assert load_path(shallow, until="critical").critical["factor"] == pytest.approx(3.66, abs=0.005)
    for command in (analyse, envelope):
        with pytest.warns(UserWarning, match=r"snaps through .* at the factor 3\.66"):
            command(shallow)


@pytest.mark.parametrize("seed", range(8))
def test_a_critical_point_below_7_is_warned_of_and_none_above_20(seed):
    random = np.random.default_rng(seed)
    ends = {"type": "pinned", "kx": 10 ** random.uniform(4.5, 7)}
    arch = {"span": 20, "rise": random.uniform(0.6, 2), "hinges": ["crown"][: seed % 2]}

    def loaded(size):
        loads = [EVEN | {"value": -size}, {"type": "point", "at": 10 - 2 * (seed % 3), "fy": -4 * size}]
        section = {"shape": "rectangle", "width": 1, "depth": 0.25}
        supports = {"left": "pinned", "right": ends}
        return Model(**tables(arch=arch, section=section, supports=supports, load=loads))

    critical = load_path(loaded(1), until="critical").critical["factor"]
    for factor, warned in ((6.9, True), (20.1, False)):
        warnings = analyse(loaded(critical / factor)).warnings
        assert any("buckl" in warning for warning in warnings) == warned


def test_a_deep_arch_does_not_pay_for_a_path(monkeypatch):
    monkeypatch.setattr("arch_fenicsx.analysis.deformed.snapping.giving_way", pytest.fail)
    assert not analyse(Model(**tables(load=[EVEN | {"value": -100}]))).warnings


def test_water_follows_the_wall_unless_told_not_to():
    pipe = reference("corrected/water-pipe")[0]
    dead = pipe | {"load": [pipe["load"][0] | {"follows": False}]}
    assert solved(dead).buckling[0]["factor"] / solved(pipe).buckling[0]["factor"] == pytest.approx(
        4 / 3, 1e-2
    )
    with pytest.warns(UserWarning, match="buckles under"):
        solved(asking(pipe, buckling=0))


def test_soil_that_lifts_a_ring_gets_a_warning():
    tunnel = reference("corrected/dry-tunnel")[0]
    weight, soil = tunnel["load"]
    assert not any("uplift" in warning for warning in analyse(Model(**tunnel)).warnings)
    unsaid = {key: value for key, value in soil.items() if key != "uplift"}
    held = tunnel | {"supports": {"left": "clamped"}, "bedding": []}
    with pytest.warns(UserWarning, match="uplift = false"):
        lifted = solved(held | {"load": [unsaid]})
    assert lifted.reactions["left"]["fy"] == pytest.approx(-20 * np.pi * 3**2)
    # The soil above the upper half
    assert solved(held | {"load": [soil]}).reactions["left"]["fy"] == pytest.approx(20 * (36 - np.pi * 4.5))
    assert not analyse(Model(**held | {"load": [weight, unsaid | {"uplift": True}]})).warnings


def test_prestress_alone_in_the_deformed_shape():
    result = solved(fault("prestress-only"))
    assert result.ties[0]["force"] == pytest.approx(45) and largest(result) == 0


def test_a_rigid_spin_is_no_imperfection():
    results = analyse(Model(**fault("spinning-ring")))
    result = results["default"]
    # The mode has k waves, and the load adds 1 / (factor - 1) of it.
    waves = np.count_nonzero(np.diff(np.sign(result.mode(2)["rotation"] + 1e-9))) // 2
    bent = 3.3e7 * 0.3**3 / 12 * (waves**2 - 1) / 3.2**2 * 0.03 / (result.buckling[1]["factor"] - 1)
    assert largest(result) == pytest.approx(bent, rel=0.1)
    assert any("slides the axis along itself" in note for note in results.notes)


def test_a_case_that_cannot_stand_alone_leaves_its_combination():
    beam = tables(
        arch={"span": 10, "rise": 0},
        supports={"left": "axially-fixed", "right": "free"},
        bedding=[{"normal": 1e4, "side": "inner"}],
        load=[EVEN | {"value": -10, "case": "dead"}, EVEN | {"value": 4, "case": "uplift"}],
        combinations={"both": {"dead": 1, "uplift": 1}},
    )
    with pytest.warns(UserWarning, match="Under 'uplift' the arch lifts off"):
        results = analyse(Model(**beam))
    assert list(results) == ["dead", "both"]
    assert results["both"].at(3)["uy"] == pytest.approx(-6e-4)
    with pytest.raises(KeyError, match="lifts off"):
        results["uplift"]


@pytest.mark.parametrize(
    "more",
    [
        {"analysis": {"buckling": 1}},
        {"analysis": {"order": 2, "imperfection": 0.02}},
        {"bedding": [{"normal": 1e4, "side": "outer"}]},
        {"bedding": [{"normal": 1e4, "side": "outer"}], "analysis": {"order": 2}},
        {"tie": [{"area": 1e-3, "from": 3, "to": 17, "tension_only": True}], "analysis": {"order": 2}},
    ],
    ids=["linear", "imperfect", "ground", "both", "wire"],
)
def test_loads_that_cancel_or_stand_on_a_support(more):
    loads = [
        *({"type": "point", "at": 7, "fy": fy, "case": case} for fy, case in ((-0.3, "a"), (0.1, "b"))),
        *(EVEN | {"value": value, "case": case} for value, case in ((-0.3, "a"), (0.1, "b"))),
        {"type": "point", "at": "left", "fx": 3, "fy": -10, "case": "on the pin"},
    ]
    results = analyse(Model(**tables(load=loads, combinations={"none": {"a": 1, "b": 3}}, **more)))
    assert largest(results["none"]) < 1e-12 * largest(results["a"])
    assert largest(results["on the pin"]) < 1e-12
    assert results["on the pin"].reactions["left"] == pytest.approx({"fx": -3, "fy": 10, "moment": 0})
