"""Equilibrium in the deformed shape, against reference values, closed forms and collocation."""

from pathlib import Path

import numpy as np
import pytest
from deforming import asking, beam, largest, point, reference, solved, times
from helpers import package_with_own_forms, python, tables
from scipy.integrate import solve_bvp
from scipy.optimize import brentq
from scipy.special import ellipk

from arch_fenicsx import Model, StabilityError, analyse, envelope

EULER = np.pi**2 / 4


@pytest.mark.parametrize(
    "name",
    [
        "second-order/drifted-snow",
        "second-order/elastica",
        "structures/tied-deflecting",
        "structures/culvert",
    ],
)
def test_reference_values(name):
    model, expected = reference(name)
    result = solved(model)
    for key in ("N", "V", "M", "ux", "uy", "rotation"):
        found, true = ([station[key] for station in some] for some in (result.stations, expected["stations"]))
        assert found == pytest.approx(true, abs=1e-6 * np.abs(true).max())
    for side, reactions in expected["reactions"].items():
        assert result.reactions[side] == pytest.approx(reactions, rel=1e-6, abs=1e-9)
    ties = [tie["force"] for tie in expected.get("ties", [])]
    assert [tie["force"] for tie in result.ties] == pytest.approx(ties, rel=1e-6)
    assert result.equilibrium["relative"] < 1e-9


def test_the_worse_sign_of_an_imperfection_is_reported():
    model, expected = reference("second-order/imperfect")
    result = solved(model)
    assert largest(result) == pytest.approx(expected["largest_moment"], rel=1e-4)
    assert abs(result.imperfection) == 0.06


@pytest.mark.parametrize(("turns", "tolerance"), [(1, 1e-3), (1, 1e-12), (2, 1e-8)])
def test_a_cantilever_rolls_into_a_circle(turns, tolerance):
    curvature = 2 * np.pi * turns
    along = solved(asking(beam(point(moment=curvature)), tolerance=tolerance)).along()
    circle = (np.exp(1j * curvature * along["x"]) - 1) / (1j * curvature)
    assert along["x"] + along["ux"] + 1j * along["uy"] == pytest.approx(circle, abs=tolerance)


def test_the_secant_formula():
    force, eccentricity = 0.8 * EULER, 1e-6
    result = solved(beam(point(fx=-force, moment=force * eccentricity)))
    assert largest(result) == pytest.approx(force * eccentricity / np.cos(force**0.5), rel=1e-8)
    assert result.amplification == pytest.approx(1 / np.cos(force**0.5), rel=1e-8)


def test_an_imperfect_column_follows_southwell():
    result = solved(asking(beam(point(fx=-0.75 * EULER)), imperfection=1e-6))
    assert largest(result) == pytest.approx(0.75 * EULER * 1e-6 / (1 - 0.75), rel=1e-8)


def test_a_nudged_column_takes_the_elastica_on_the_side_of_the_nudge():
    modulus = brentq(lambda m: ellipk(m) ** 2 - 1.2 * EULER, 0, 0.9)
    tip = solved(beam(point(fx=-1.2 * EULER, fy=-1e-3))).at("right")
    assert tip["rotation"] == pytest.approx(-2 * np.arcsin(modulus**0.5), rel=2e-3)


@pytest.mark.parametrize("theory", ["timoshenko", "euler-bernoulli", "bending-only"])
def test_small_loads_give_the_linear_result(theory):
    small = asking(times(tables(), 1e-8), theory=theory)
    linear, deformed = solved(small), solved(asking(small, order=2))
    assert deformed.at(11) == pytest.approx(linear.at(11), rel=1e-8, abs=0)


def test_a_case_without_a_load():
    assert largest(solved(asking(beam(point(fy=0)), imperfection=0.01))) == 0


def test_heat_bedding_and_a_pressure_at_a_free_end_against_collocation():
    area, heat, normal, tangent, pressure, curvature = 300, 0.05, 20, 5, -25, -np.radians(60)

    def rate(s, values):
        """In Cartesian components, with the force as that of the part ahead."""
        ux, uy, rotation, fx, fy, moment = values
        unloaded = np.exp(1j * curvature * (s - 0.5))
        section, force = unloaded * np.exp(1j * rotation), fx + 1j * fy
        inner, moved = force / section, (ux + 1j * uy) / unloaded
        axis = section * (1 + heat + inner.real / area + 1j * inner.imag / (0.4 * area))
        load = 1j * pressure * axis - (tangent * moved.real + 1j * normal * moved.imag) * unloaded
        change = axis - unloaded
        return [change.real, change.imag, moment, -load.real, -load.imag, -(axis.conj() * force).imag]

    s = np.linspace(0, 1, 201)
    true = solve_bvp(rate, lambda a, b: [*a[:3], *b[3:]], s, np.zeros((6, len(s))), tol=1e-9, max_nodes=10**5)
    model = beam(
        {"type": "temperature", "uniform": heat},
        {"type": "distributed", "direction": "normal", "value": pressure},
        theory="timoshenko",
        area=area,
        arch={"radius": -1 / curvature, "angle": 60},
        bedding=[{"normal": normal, "tangent": tangent}],
    )
    result = solved(model)
    along = result.along()
    for name, values in zip(("ux", "uy", "rotation"), true.sol(along["s"]), strict=False):
        assert along[name] == pytest.approx(values, abs=1e-8)
    assert largest(result, "rotation") > 1
    assert result.equilibrium["relative"] < 1e-10


def test_a_slender_hanging_arch_becomes_a_cable():
    span, sag, weight, stiffness = 100, 2, 1, 2.1e8 * 0.05**2
    cable = tables(
        arch={"shape": "parabolic", "span": span, "rise": -sag},
        section={"shape": "rectangle", "width": 0.05, "depth": 0.05},
        material={"E": 2.1e8, "nu": 0.3},
        load=[{"type": "distributed", "direction": "y", "per": "projection", "value": -weight}],
        analysis={"order": 2},
    )

    def slack(pull):
        """Of a shallow parabola"""
        return ((weight * span**2 / (8 * pull)) ** 2 - sag**2) * 8 / (3 * span) - pull * span / stiffness

    assert solved(cable).reactions["right"]["fx"] == pytest.approx(brentq(slack, 1, 1e5), rel=5e-3)


@pytest.mark.parametrize(
    ("name", "words"),
    [("shallow-snap", "limit point"), ("sideways", "bifurcation"), ("euler", "bifurcation")],
)
def test_no_state_beyond_a_critical_point_is_an_answer(name, words):
    if name == "euler":
        model, critical = beam(point(fx=-1)), EULER
    else:
        model, expected = reference(f"paths/{name}")
        model, critical = asking(model, order=2), expected["critical"]["factor"]
    assert solved(times(model, critical * (1 - 1e-6))).error_estimate <= 1e-8
    for excess, factor in (1 + 1e-6, "0.999999"), (1e6, "1e-06"):
        with pytest.raises(StabilityError, match=rf"'default'.*{words} at the factor {factor}\.$"):
            solved(times(model, critical * excess))


def test_an_axis_that_is_crushed_is_refused():
    with pytest.raises(StabilityError, match=r"crushed to no length at the factor 0\.6\."):
        solved(beam(point(fx=-5), theory="euler-bernoulli", area=3))


def test_combinations_are_solved_and_not_added():
    loads = point(fx=-1, case="axial"), point(moment=1e-6, case="bent")
    results = analyse(Model(**beam(*loads, combinations={"both": {"axial": 2, "bent": 1}})))
    assert largest(results["both"]) == pytest.approx(1e-6 / np.cos(2**0.5), rel=1e-8)


@pytest.mark.parametrize(
    "changes",
    [{"analysis": {"order": 2, "imperfection": 0.04}}, {"bedding": [{"normal": 2e3, "side": "outer"}]}],
    ids=["second order", "contact"],
)
def test_an_envelope_is_what_its_stated_placement_gives(changes, few_sections):
    dead = {"type": "distributed", "direction": "y", "per": "projection", "value": -200}
    model = tables(load=[dead], output={"at": ["left"]}, **changes)
    model = asking(model, tolerance=1e-6)
    peak = envelope(Model(**model, traffic={"axles": [[0, 300]]})).extremes["M"]["max"]
    (axle,) = peak["axles"]
    by_hand = solved(model | {"load": [dead, point(axle, fy=-300)]})
    assert peak["value"] == pytest.approx(by_hand.extremes["M"]["max"]["value"], rel=1e-5)
    assert peak.get("imperfection") == by_hand.imperfection


def test_editing_the_nonlinear_form_changes_the_results():
    package_with_own_forms()
    file = Path("arch_fenicsx/forms/nonlinear.py")
    text = file.read_text(encoding="utf-8")
    file.write_text(text.replace("- slope * fields.n", "- 2 * slope * fields.n"), encoding="utf-8")
    model = beam(point(fx=-1, moment=1e-6))
    script = f"import arch_fenicsx as af; print(af.analyse(af.Model(**{model}))['default'].amplification)"
    run = python("-c", script)
    assert float(run.stdout) == pytest.approx(1 / np.cos(2**0.5), rel=1e-8), run.stderr


def test_an_envelope_where_tension_stiffens(few_sections):
    taut = beam(point(fx=100), left="pinned", right="roller", traffic={"axles": [[0, 0.01]]})
    peak = envelope(Model(**asking(taut, tolerance=1e-6))).extremes["M"]["max"]
    assert (peak["value"], peak["x"]) == pytest.approx((0.01 * np.tanh(5) / 20, 0.5), rel=1e-5)
