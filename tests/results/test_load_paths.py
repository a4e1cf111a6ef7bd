"""Critical points and whole paths, against reference values and closed forms."""

from itertools import groupby

import numpy as np
import pytest
from deforming import asking, beam, point, reference, solved, times

from arch_fenicsx import Model, StabilityError, load_path


def critical(tables):
    return load_path(Model(**tables), until="critical").critical


def a_point(factor, kind, tolerance=1e-8):
    return {"factor": pytest.approx(factor, rel=tolerance), "kind": kind}


def stretches(path):
    return [stable for stable, _ in groupby(path.stable.tolist())]


@pytest.mark.parametrize("name", ["deep-215", "shallow-snap", "sideways"])
def test_reference_values(name):
    model, expected = reference(f"paths/{name}")
    assert critical(model) == a_point(**expected["critical"])


def test_a_snap_is_unstable_exactly_while_the_load_falls():
    model, _ = reference("paths/shallow-snap")
    path = load_path(Model(**model))
    assert stretches(path) == [True, False, True]
    assert (np.diff(path.factor)[~path.stable[1:] & ~path.stable[:-1]] < 0).all()
    assert (np.diff(path.factor)[path.stable[1:] & path.stable[:-1]] > 0).all()
    assert path.factor[-1] > path.critical["factor"]
    crown = solved(asking(times(model, path.factor[3]), order=2)).at("crown")
    assert path.uy[3] == pytest.approx(crown["uy"], rel=1e-7)


@pytest.mark.parametrize("factor", [1, 2, 3])
def test_the_states_are_close_enough_to_draw(factor):
    model, _ = reference("paths/shallow-snap")
    path = load_path(Model(**model), until="critical")
    crown = solved(asking(times(model, factor), order=2)).at("crown")
    assert np.interp(factor, path.factor, path.uy) == pytest.approx(crown["uy"], abs=0.01 * -path.uy[-1])


def test_the_last_state_is_not_repeated():
    model, _ = reference("paths/shallow-snap")
    assert np.diff(load_path(Model(**model), until=0.001).factor).min() > 1e-5


@pytest.mark.parametrize("until", [2, 3.8537, 4.5])
def test_a_path_ends_at_its_factor(until):
    model, expected = reference("paths/sideways")
    path = load_path(Model(**model), until=until)
    assert path.factor[-1] == until
    assert path.stable[-1] == (path.critical is None) == (until < expected["critical"]["factor"])


def test_lees_frame_snaps_back():
    frame = Model(
        arch={"shape": "polygon", "points": [[0, 0], [0, 120], [120, 120]]},
        section={"area": 6, "inertia": 2},
        material={"E": 720},
        supports={"left": "pinned", "right": "pinned"},
        load=[point({"arc": 0.6}, fy=-1)],
        analysis={"theory": "euler-bernoulli"},
    )
    path = load_path(frame, at={"arc": 0.6})
    assert path.critical == a_point(1.856, "limit", 1e-3)
    assert stretches(path) == [True, False, True]
    assert np.diff(path.uy).max() > 0


@pytest.mark.parametrize("rise", [0.995, 1.005])
def test_an_arch_that_barely_snaps_and_one_that_barely_does_not(rise):
    """A shallow sine arch under a sine load snaps if its rise is above twice the radius of gyration."""
    x = np.linspace(0, 1, 13)
    height = 2e-4 * rise * np.sin(np.pi * x) * (x < 1)
    model = beam(
        *(point(at, fy=-1e-3 * np.sin(np.pi * at)) for at in x[1:-1]),
        left="pinned",
        right="pinned",
        theory="euler-bernoulli",
        area=1e8,
        arch={"shape": "spline", "points": np.column_stack([x, height]).tolist()},
    )
    path = load_path(Model(**model), until=6)
    assert stretches(path) == ([True, False, True] if rise > 1 else [True])


def test_a_ring_with_two_modes_at_one_pressure():
    pressure = {"type": "distributed", "direction": "normal", "value": -1}
    ring = beam(pressure, arch={"radius": 1, "angle": 360, "closed": True}, supports={"left": "clamped"})
    assert critical(ring) == a_point(3, "bifurcation")


@pytest.mark.parametrize("bedding", [4, 4.0001, 3.9999, 1e4])
def test_equal_and_close_factors_of_a_column_on_bedding(bedding):
    column = beam(point(fx=-1), left="pinned", right="roller", bedding=[{"normal": bedding * np.pi**4}])
    least = min(waves**2 + bedding / waves**2 for waves in range(1, 20)) * np.pi**2
    assert critical(column) == a_point(least, "bifurcation")


def test_a_funicular_arch_bifurcates_at_its_linear_factor_and_an_imperfect_one_before():
    model, _ = reference("second-order/imperfect")
    model |= {"load": model["load"][:1], "analysis": {"theory": "bending-only"}}
    linear = solved(asking(model, buckling=1)).buckling[0]["factor"]
    assert critical(model) == a_point(linear, "bifurcation")
    imperfect = critical(asking(model, order=2, imperfection=0.06))
    assert imperfect["kind"] == "limit"
    assert imperfect["factor"] < 0.95 * linear


@pytest.mark.parametrize(
    ("load", "why"),
    [({"fy": 1}, "no sign"), ({"at": "left", "fy": 1}, "no sign"), ({"moment": 1}, "two full turns")],
)
def test_a_path_without_a_critical_point_ends(load, why):
    path = load_path(Model(**beam(point(**load))))
    assert path.critical is None
    assert path.stable.all()
    assert why in path.notes[0]


def test_three_hinges_that_are_pulled_into_line():
    supports = {"left": "pinned", "right": {"type": "pinned", "dx": 0.1}}
    arch = {"span": 1, "rise": 0.1, "hinges": ["crown"]}
    model = beam(theory="euler-bernoulli", arch=arch, supports=supports)
    flat = (2 * np.hypot(0.5, 0.1) - 1) / 0.1
    path = load_path(Model(**model))
    assert path.factor[-1] == pytest.approx(flat, rel=1e-4)
    assert "lost its stiffness" in path.warnings[-1]
    with pytest.raises(StabilityError, match=f"at the factor {flat:.3g}"):
        solved(model)


def test_high_tension_is_not_taken_for_instability():
    model, _ = reference("paths/shallow-snap")
    path = load_path(Model(**model | {"arch": {"span": 10, "rise": -1}}), until=1e4)
    assert path.factor[-1] == 1e4
    assert path.stable.all()
