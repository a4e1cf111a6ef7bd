"""The worse sign of an imperfection governs at any tolerance, and the positive one if they are equal."""

import pytest
from helpers import model

from arch_fenicsx import Model, analyse, envelope, load_path


def nearly_symmetric(at, weight, tolerance):
    """Return an arch on which a small weight makes one sign worse, by a few parts in a thousand."""
    return model(
        arch={"shape": "parabolic", "span": 20, "rise": 4},
        section={"shape": "rectangle", "width": 0.3, "depth": 0.2},
        load=[
            {"type": "distributed", "direction": "down", "per": "projection", "value": 10},
            {"type": "point", "at": at, "fy": -weight},
        ],
        analysis={"order": 2, "imperfection": 0.05, "tolerance": tolerance},
    )


def by_solve(arch):
    result = analyse(arch)["default"]
    return result.imperfection, max(abs(end["value"]) for end in result.extremes["M"].values())


def by_path(arch):
    path = load_path(arch, until="critical")
    return path.imperfection, path.critical["factor"]


@pytest.mark.parametrize(("command", "weight"), [(by_solve, 0.01), (by_path, 0.1)])
def test_a_loose_tolerance_takes_the_sign_that_a_tight_one_does(command, weight):
    sign, value = command(nearly_symmetric(5, weight, 1e-8))
    assert sign == -0.05
    for at in (5, 15):
        assert command(nearly_symmetric(at, weight, 1e-3)) == pytest.approx((sign, value), rel=1e-4)


@pytest.mark.parametrize("tolerance", [1e-3, 1e-8])
@pytest.mark.parametrize("command", [by_solve, by_path])
def test_equal_signs_give_the_positive_one(command, tolerance):
    assert command(nearly_symmetric(10, 1, tolerance))[0] == 0.05


def test_solve_and_envelope_give_a_mode_one_sign_at_a_loose_tolerance():
    """The mode's two peaks are equal, and each command finds it on a mesh of its own."""
    arch = Model(
        arch={"shape": "parabolic", "span": 20, "rise": 4},
        section={"shape": "rectangle", "width": 0.3, "depth": 0.3},
        material={"E": 3e7, "nu": 0.2},
        supports={"left": "pinned", "right": "pinned"},
        load=[{"type": "distributed", "direction": "down", "per": "projection", "value": 16.2}],
        analysis={"tolerance": 1e-3, "order": 2, "imperfection": 0.04},
    )
    solved = analyse(arch)["default"]
    greatest = envelope(arch).extremes["M"]["max"]
    is_same_side = (greatest["x"] < 10) == (solved.extremes["M"]["max"]["x"] < 10)
    assert (greatest["imperfection"] == solved.imperfection) == is_same_side
