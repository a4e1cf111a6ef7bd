"""A smoothed survey keeps the corners that its points clearly have, and invents none."""

import math

import numpy as np
import pytest
from helpers import model, tables

from arch_fenicsx import InputError, analyse
from arch_fenicsx.model.model import structure_of
from arch_fenicsx.output.description.overview import overview

DEAD = [{"type": "self-weight"}]
# An equilateral arch: each side has its centre at the other springing.
SPAN = 6


def pointed(count, outward=0.0):
    """Return points at equal steps, on a face that lies so far outside the axis."""
    radius = SPAN + outward
    angles = math.acos(SPAN / 2 / radius) * (1 - np.abs(np.linspace(-1, 1, count)))
    left = SPAN - radius * np.exp(-1j * angles)
    return np.where(np.arange(count) < count / 2, left, SPAN - left.conj())


def noisy(points):
    return points + np.random.default_rng(0).normal(0, 0.003, (len(points), 2)) @ [1, 1j]


def surveyed(points, **keys):
    arch = {"shape": "spline", "points": np.column_stack([points.real, points.imag]), **keys}
    return structure_of(model(arch=arch, load=DEAD))


@pytest.mark.parametrize(("face", "side", "count"), [("axis", 0, 24), ("inner", -1, 25), ("outer", 1, 60)])
def test_a_surveyed_pointed_arch_is_the_pointed_arch(face, side, count):
    points = pointed(count, side * tables()["section"]["depth"] / 2)
    structure = surveyed(points, accuracy=0.002, face=face)
    exact = model(arch={"shape": "pointed", "span": SPAN, "rise": SPAN * math.sqrt(3) / 2}, load=DEAD)
    assert structure.axis.corners.tolist() == [structure.axis.crown] == pytest.approx([0.5], abs=1e-6)
    found = analyse(structure.model)["default"].reactions["left"]
    assert found == pytest.approx(analyse(exact)["default"].reactions["left"], rel=1e-4)


@pytest.mark.parametrize("accuracy", [0.005, 0.05])
def test_noise_and_a_generous_accuracy_leave_the_apex(accuracy):
    structure = surveyed(noisy(pointed(25)), accuracy=accuracy)
    apex = structure.axis.at(np.array(structure.axis.crown))
    assert apex.y + structure.axis.surveyed.origin.imag == pytest.approx(SPAN * math.sqrt(3) / 2, abs=0.006)
    assert "The fit keeps a corner of 60° near point 13." in " ".join(overview(structure))
    assert structure.warnings == []


def test_an_arch_on_legs_keeps_both_corners():
    arc = 5 * np.exp(1j * (math.pi / 2 + np.linspace(1, -1, 40)))
    leg = 1j * np.linspace(-2, 0, 8, endpoint=False)
    axis = surveyed(noisy(np.concatenate([arc[0] + leg, arc, arc[-1] + leg[::-1]])), accuracy=0.005).axis
    assert axis.corners * axis.length == pytest.approx([2, 12], abs=0.03)


def test_a_stray_is_named_beside_a_corner():
    points = noisy(pointed(61))
    points[45] += 0.1
    with pytest.raises(InputError, match=r"points\[46\]: this point lies"):
        surveyed(points, accuracy=0.005)


def test_a_corner_that_cannot_be_fitted_is_named_and_no_accuracy_is_advised():
    with pytest.raises(InputError, match=r'points\[4\]: .*corner.*"pointed"') as refusal:
        surveyed(pointed(7), accuracy=0.005)
    assert "accuracy" not in str(refusal.value)


def test_a_spline_through_every_point_warns_of_the_corner():
    (warning,) = surveyed(pointed(25), face="inner").warnings
    assert warning.startswith("arch.points[13]: the points have a corner here")


def test_the_crown_of_a_steep_parabola_is_no_corner():
    x = np.linspace(0, 6, 17)
    assert not len(surveyed(noisy(x + 1j * x * (6 - x) / 2), accuracy=0.1).axis.corners)
