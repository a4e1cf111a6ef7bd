"""Buckling factors against the reference files and closed forms."""

import json
import tomllib

import numpy as np
import pytest
from columns import column, factors, push, waves
from helpers import REFERENCE, ROOT, model, package_with_own_forms, python, tables
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from arch_fenicsx import Model, analyse, envelope

FILES = [
    *sorted((REFERENCE / "modes").glob("*.toml")),
    *(REFERENCE / "structures" / f"{name}.toml" for name in ("lining", "tied", "tudor")),
]
PRESSURE = {"type": "distributed", "direction": "normal", "value": -1}
HEAT = {"type": "temperature", "uniform": 10}


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_reference_values(file):
    expected = json.loads(file.with_suffix(".json").read_text())
    results = analyse(Model(**tomllib.loads(file.read_text())))
    for found, name, key in (
        (results["default"].buckling, "buckling", "factor"),
        (results.frequencies, "frequencies", "frequency"),
    ):
        values = [mode[key] for mode in expected.get(name, [])]
        assert [mode[key] for mode in found or []] == pytest.approx(values, rel=1e-6)


@pytest.mark.parametrize(
    ("left", "right", "length"),
    [
        ("clamped", "free", 2),
        ("pinned", "roller", 1),
        ("clamped", "roller", np.pi / brentq(lambda x: np.tan(x) - x, 4, 4.6)),
        ("clamped", "sliding", 0.5),
    ],
)
def test_eulers_columns(left, right, length):
    result = analyse(Model(**column(left, right, buckling=1)))["default"]
    assert result.buckling[0]["factor"] == pytest.approx((np.pi / length) ** 2, rel=1e-8)
    assert result.critical_force["value"] == pytest.approx(-((np.pi / length) ** 2), rel=1e-8)
    assert result.critical_force["length"] == pytest.approx(length, rel=1e-8)


def test_modes_are_sines_of_size_one():
    result = analyse(Model(**column(buckling=3)))["default"]
    for number in (1, 2, 3):
        mode = result.mode(number)
        assert np.abs(mode["uy"]) == pytest.approx(np.abs(np.sin(number * np.pi * mode["x"])), abs=1e-7)


@pytest.mark.parametrize(("count", "tolerance"), [(50, 1e-8), (6, 1e-3), (6, 1e-12)])
def test_counts_and_tolerances(count, tolerance):
    found = factors(column(buckling=count, tolerance=tolerance))
    assert found == pytest.approx(waves(count) ** 2, rel=tolerance)


@pytest.mark.parametrize("share", [1e-6, 1e6])
def test_the_size_of_the_load_does_not_matter(share):
    found = factors(column(load=[push(share * np.pi**2)], buckling=3))
    assert share * found == pytest.approx([1, 4, 9], rel=1e-8)


@pytest.mark.parametrize(("shear", "count"), [(100, 3), (0.5, 25)])
def test_engessers_column(shear, count):
    """The last of the 25 are within 1e-4 of shear buckling."""
    expected = 1 / (waves(count) ** -2 + 1 / shear)
    assert factors(column(shear=shear, buckling=count)) == pytest.approx(expected, rel=1e-8)


def test_the_list_ends_at_shear_buckling():
    """A cantilever under its weight. Prüfer's angle at the top passes (j − ½)π at the j-th factor."""
    shear = 30

    def half_waves(factor):
        def rate(x, angle):
            return np.cos(angle) ** 2 + np.sin(angle) ** 2 / (1 / (factor * (1 - x) + 1e-300) - 1 / shear)

        return solve_ivp(rate, (0, 1), [0], "DOP853", rtol=1e-11, atol=1e-12).y[0, -1] / np.pi + 0.5

    weight = {"type": "distributed", "direction": "tangent", "value": -1}
    result = analyse(Model(**column("clamped", "free", [weight], shear, buckling=5)))["default"]
    found = [half_waves(mode["factor"]) for mode in result.buckling]
    assert found == pytest.approx(range(1, int(half_waves(shear * (1 - 1e-6))) + 1), abs=1e-6)
    assert "shear buckling: at the factor 30 " in result.buckling_note


@pytest.mark.parametrize(("length", "compression"), [(1e-2, 1), (0.4, 1e-3)])
def test_a_short_or_weak_compression_beside_tension(length, compression):
    """θ is a sine in the compressed foot of a cantilever, and decays above it."""

    def mismatch(turn):
        decay = turn / length / np.sqrt(compression)
        return turn / length * np.cos(turn) + decay * np.tanh(decay * (1 - length)) * np.sin(turn)

    turns = np.array([brentq(mismatch, end - np.pi / 2, end, xtol=1e-14) for end in waves(2)])
    found = factors(column("clamped", "free", [push(-1), push(1 + compression, length)], buckling=2))
    assert found == pytest.approx((turns / length) ** 2 / compression, rel=1e-8)


def test_a_compression_near_round_off_is_found_and_doubted():
    """The tension clamps the compressed part. On the mesh it makes the operator far from symmetric."""
    results = analyse(Model(**column(load=[push(-1), push(1 + 1e-11, 0.4)], buckling=1, tolerance=5e-5)))
    assert results["default"].buckling[0]["factor"] == pytest.approx((4.493409 / 0.4) ** 2 * 1e11, rel=1e-4)
    assert any("ound-off" in text for text in results.warnings)


@pytest.mark.parametrize("count", [3, 6])
def test_a_rings_factors_come_in_pairs(count):
    ring = {
        "arch": {"radius": 1, "angle": 360, "closed": True},
        "supports": {"left": "clamped"},
    }
    found = factors(column(load=[PRESSURE], theory="bending-only", buckling=count) | ring)
    assert found == pytest.approx([3, 3, 8, 8, 15, 15][:count], rel=1e-8)


@pytest.mark.parametrize("bedding", [36 * np.pi**4, 1e6])
def test_equal_and_close_factors_on_bedding(bedding):
    expected = np.sort(waves(30) ** 2 + bedding / waves(30) ** 2)[:4]
    found = factors(column(buckling=4) | {"bedding": [{"normal": bedding}]})
    assert found == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("spring", [1e-5, 20, 1e14])
def test_a_column_on_a_spring_tilts_or_bends(spring):
    found = factors(column(right={"type": "roller", "ky": spring}, buckling=3))
    assert found == pytest.approx(np.sort([spring, *waves(3) ** 2])[:3], rel=1e-8)


def test_heat_settlement_and_prestress_are_scaled():
    """Each compresses the column by 1. A tie to the foot makes a cantilever buckle as if it were pinned."""
    for case in (
        column(right="pinned", load=[HEAT], buckling=1),
        column(right={"type": "pinned", "dx": -1e-4}, load=[], buckling=1),
        column("clamped", "free", [], buckling=1) | {"tie": [{"area": 1e4, "prestress": 2}]},
    ):
        assert factors(case) == pytest.approx([np.pi**2], rel=1e-8)


@pytest.mark.parametrize(
    "case",
    [
        column(load=[push(-1)]),
        column("clamped", "free", [PRESSURE]) | {"arch": {"span": 1, "rise": 0, "level": 0.7}},
        tables(arch={"span": 20, "rise": 4, "hinges": [10]}, load=[HEAT]),
        tables(supports={"left": "pinned", "right": {"type": "pinned", "dy": -0.02}}, load=[]),
        # The tie is compressed, but the bar's equal tension always wins.
        column(load=[push(-1), push(1, 0.5), HEAT | {"uniform": -100}])
        | {"tie": [{"from": 0.5, "area": 1e3}]},
    ],
)
def test_no_factor(case):
    results = analyse(Model(**case | {"analysis": case.get("analysis", {}) | {"buckling": 2}}))
    assert (results["default"].buckling, results["default"].buckling_note) == ([], None)


def test_a_compressed_tie_alone_gives_one_factor():
    """The value is from a dense Galerkin solution in Cartesian components."""
    frame = tables(
        arch={"shape": "polygon", "points": [[0, 0], [5, 5], [10, 0]]},
        supports={"left": "clamped", "right": "free"},
        tie=[{"area": 0.1}],
        load=[HEAT | {"uniform": -30}],
        analysis={"buckling": 3},
    )
    assert factors(frame) == pytest.approx([124663.5755], rel=1e-8)


def test_flutter_ends_the_list_and_the_warning_goes_by_a_dead_pressure():
    def cantilever(follows=True, **analysis):
        load = [PRESSURE | {"value": -100, "follows": follows}]
        return tables(supports={"left": "clamped", "right": "free"}, load=load, analysis=analysis)

    asked = analyse(Model(**cantilever(buckling=3)))
    assert asked["default"].buckling == []
    assert "Flutter is not checked" in asked["default"].buckling_note
    (dead,) = factors(cantilever(follows=False, buckling=1))
    for results in (asked, analyse(Model(**cantilever()))):
        assert any(f"factor of 'default' is {dead:.3g}," in text for text in results.warnings)


def test_the_envelope_places_the_traffic_for_the_crown():
    """In a three-hinged arch that is the axle at the crown and the lane everywhere."""
    lane = {"type": "distributed", "direction": "y", "per": "projection", "value": -1.5 * 80}
    dead = {"type": "self-weight"}
    arch = {"span": 20, "rise": 4, "hinges": ["crown"]}
    placed = tables(arch=arch, load=[dead, lane, {"type": "point", "at": "crown", "fy": -1.5 * 900}])
    expected = factors(placed | {"analysis": {"buckling": 2}})
    bridge = {
        "arch": arch,
        "load": [dead],
        "traffic": {"axles": [[0, 900]], "lane": 80},
        "combinations": {"uls": {"default": 1, "traffic": 1.5}},
    }
    found = envelope(model(**bridge, analysis={"buckling": 2})).buckling["uls"]
    assert [mode["factor"] for mode in found] == pytest.approx(expected, rel=1e-7)
    assert any(f"'uls' is {expected[0]:.3g}," in text for text in envelope(model(**bridge)).warnings)


def test_an_edit_of_the_form_changes_the_results(tmp_path):
    package_with_own_forms()
    form = tmp_path / "arch_fenicsx" / "forms" / "stability.py"
    text = form.read_text(encoding="utf-8").replace("moment=-sideways", "moment=-2 * sideways")
    form.write_text(text.replace("f_w=inertia.mass", "f_w=9 * inertia.mass"), encoding="utf-8")
    script = (
        "from columns import *; print(*factors(column(buckling=1)), *omegas(column(load=[], frequencies=1)))"
    )
    run = python("-c", script, PYTHONPATH=str(ROOT / "tests"))
    assert np.array(run.stdout.split(), float) == pytest.approx([np.pi**2 / 2, np.pi**2 / 3]), run.stderr
