"""Every shape of axis against quadrature and geometry."""

import math

import mpmath
import numpy as np
import pytest
from helpers import model
from scipy.interpolate import CubicSpline

from arch_fenicsx import InputError
from arch_fenicsx.model.axis import make_axis
from arch_fenicsx.model.schema import Arch
from arch_fenicsx.numerics.piecewise import gauss, spread

GABLE = [[0, 0], [0, 8], [10, 12], [20, 8], [20, 0]]
SURVEY = [[0, 0], [2, 1.9], [5, 3.1], [7.5, 3.2], [10, 3.4], [13, 2.3], [15, 0.4]]
SHAPES = {
    "circle": {"span": 20, "rise": 4, "level": 2},
    "horseshoe": {"radius": 5, "angle": 250},
    "ring": {"radius": 3, "angle": 360, "closed": True},
    "hanging circle": {"span": 20, "rise": -4, "level": 2},
    "steep parabola": {"shape": "parabolic", "span": 2, "rise": 9},
    "hanging parabola": {"shape": "parabolic", "span": 20, "rise": -4, "level": 2},
    "hanging catenary": {"shape": "catenary", "span": 20, "rise": -9, "level": -2},
    "pointed": {"shape": "pointed", "span": 8, "rise": 6},
    "drop": {"shape": "pointed", "span": 8, "rise": 3, "radius": 7},
    "ellipse": {"shape": "elliptical", "span": 16, "rise": 4},
    "flat ellipse": {"shape": "elliptical", "span": 16, "rise": 0.5},
    "tall ellipse": {"shape": "elliptical", "span": 2, "rise": 9},
    "basket": {"shape": "arcs", "arcs": [[2, 55], [5, 70], [2, 55]]},
    "ogee": {"shape": "arcs", "arcs": [[3, -40], [2, 120], [3, -40]], "start_slope": 10},
    "gable": {"shape": "polygon", "points": GABLE},
    "tudor": {"shape": "polygon", "points": [[0, 0], [0, 5, 3], [9, 8], [18, 5, 3], [18, 0]]},
    "stepped": {"shape": "polygon", "points": [[0, 0], [2, 1], [2, 4], [6, 4], [6, 2], [9, 0]]},
    "box": {"shape": "polygon", "points": [[0, 0], [0, 2], [4, 2, 1], [4, 0], [0, 0]], "closed": True},
    "survey": {"shape": "spline", "points": SURVEY},
    "hook": {
        "shape": "spline",
        "points": [[0, 0], [-1, 2], [3, 4], [3.4, 3.9], [3.2, 3.5], [3.3, 2], [5, 0]],
    },
}
every_shape = pytest.mark.parametrize("name", SHAPES)


def axis_of(**keys):
    return make_axis(Arch(**keys))


def nodes_of(axis, parts=1):
    nodes = np.unique([0, 1, *axis.kinks, *axis.stages()])
    return np.unique([*spread(nodes, np.arange(parts) / parts).ravel(), 1])


@every_shape
def test_position_slope_and_curvature_are_one_curve_in_arc_length(name):
    axis = axis_of(**SHAPES[name])
    nodes, (points, weights) = nodes_of(axis, 2), np.polynomial.legendre.leggauss(20)
    inside, lengths = axis.at(spread(nodes, (points + 1) / 2)), np.diff(nodes) * axis.length
    start, end = axis.at(nodes[:-1]), axis.at(nodes[1:], "left")
    slack = 1e-14 * axis.length
    assert end.x - start.x == pytest.approx(np.cos(inside.slope) @ weights * lengths / 2, abs=slack)
    assert end.y - start.y == pytest.approx(np.sin(inside.slope) @ weights * lengths / 2, abs=slack)
    assert start.slope - end.slope == pytest.approx(inside.curvature @ weights * lengths / 2, abs=3e-13)
    assert np.hypot(end.x[:-1] - start.x[1:], end.y[:-1] - start.y[1:]) == pytest.approx(0, abs=slack)
    assert (start.x[0], start.y[0]) == pytest.approx((0, 0), abs=slack)
    assert (start.slope[0], end.slope[-1]) == pytest.approx(axis.slopes, abs=1e-13)
    assert list(nodes[1:-1][np.abs(end.slope[:-1] - start.slope[1:]) > 1e-11]) == list(axis.corners)


@every_shape
def test_one_element_resolves_a_stage(name):
    axis = axis_of(**SHAPES[name])
    points, to_series = gauss(24)
    series = axis.at(spread(nodes_of(axis), points)).curvature @ to_series
    assert np.abs(series[:, 11:]).max() <= 1e-8 * np.abs(series).max()


@every_shape
def test_the_landmarks_agree_with_dense_samples(name):
    axis = axis_of(**SHAPES[name])
    t = np.linspace(0, 1, 20001)
    x, y, slope, _ = axis.at(t)
    assert axis.overhangs == (np.diff(x) < -1e-12).any()
    assert axis.turn - abs(axis.seam) == pytest.approx(np.abs(np.diff(slope)).sum(), rel=1e-5)
    sign = -1 if name.startswith("hanging") else 1
    assert sign * axis.at(np.array(axis.crown)).y >= (sign * y).max() - 1e-13
    for coordinate, values in enumerate((x, y)):
        stops = axis.at(np.array([0, *axis.turning_points(coordinate), 1]))[coordinate]
        assert np.abs(np.diff(stops)).sum() == pytest.approx(np.abs(np.diff(values)).sum(), rel=1e-3)
    for share in (0.013, 0.37, 0.58, 0.99):
        there, height = x.min() + share * np.ptp(x), y.min() + share * np.ptp(y)
        for found, values, value in ((axis.passes(there), 0, there), (axis.crossings(height), 1, height)):
            assert len(found) == np.count_nonzero(np.diff((x, y)[values] > value))
            assert axis.at(np.array(found))[values] == pytest.approx(value, abs=1e-14 * axis.length)
    if not axis.overhangs:
        even = np.linspace(0, axis.end[0], 60).reshape(3, 20)
        assert axis.at(axis.share(even)).x == pytest.approx(even, abs=1e-14 * axis.length)
        assert (axis.passes(0), axis.passes(axis.end[0]), axis.passes(-1)) == ([0], [1], [])


@every_shape
def test_any_shape_of_array(name):
    axis = axis_of(**SHAPES[name])
    for shape in ((), (0,), (2, 1, 3)):
        assert {np.shape(part) for part in axis.at(np.full(shape, 0.3))} == {shape}


@pytest.mark.parametrize("rise", [0.16, 4, 8, 1600])
def test_the_length_of_an_ellipse(rise):
    axis = axis_of(shape="elliptical", span=16, rise=rise)
    assert axis.length == pytest.approx(float(16 * mpmath.ellipe(1 - (rise / 8) ** 2)), rel=3e-15)
    x, y, _, _ = axis.at(np.linspace(0, 1, 50))
    assert np.hypot(x / 8 - 1, y / rise) == pytest.approx(1, abs=1e-15)


@pytest.mark.parametrize("points", [SURVEY, SURVEY[:3], SURVEY[:4]])
def test_a_spline_is_in_chord_length(points):
    axis = axis_of(shape="spline", points=points)
    knots = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    x, y = CubicSpline(knots, points)(np.linspace(0, knots[-1], 40)).T
    assert axis.at(axis.share(x)).y == pytest.approx(y, abs=1e-13)
    assert np.column_stack(axis.at(axis.marks)[:2]) == pytest.approx(np.array(points), abs=1e-14)


@pytest.mark.parametrize("shape", ["circular", "parabolic", "catenary"])
def test_a_hanging_arch_is_a_mirror_image(shape):
    standing, hanging = (axis_of(shape=shape, span=20, rise=4 * s, level=3 * s) for s in (1, -1))
    t = np.linspace(0, 1, 9)
    assert np.array(hanging.at(t)) == pytest.approx(np.array(standing.at(t)) * [[1], [-1], [-1], [-1]])
    assert hanging.crown == pytest.approx(standing.crown)


def test_vertical_legs_and_flats():
    gable, stepped = axis_of(**SHAPES["gable"]), axis_of(**SHAPES["stepped"])
    assert gable.share(np.array([0.0, 20.0])) == pytest.approx(gable.marks[[1, 3]])
    assert stepped.share(np.array([2.0, 6.0])) == pytest.approx(stepped.marks[[2, 3]])
    assert stepped.passes(2) == pytest.approx(stepped.marks[1:3])
    assert stepped.at(np.array(stepped.crown))[:2] == pytest.approx((4, 4))
    from_the_roof = [[0, 0], [1, 0], [1, -2], [-3, -2], [-3, 0], [0, 0]]
    ring = axis_of(shape="polygon", points=from_the_roof, closed=True)
    assert ring.at(np.array(ring.crown))[:2] == pytest.approx((-1, 0))
    assert axis_of(**SHAPES["box"]).turn == pytest.approx(2 * math.pi)


@pytest.mark.parametrize("shape", ["polygon", "spline"])
def test_points_in_line_make_a_straight_beam(shape):
    axis = axis_of(shape=shape, points=[[0, 0], [0.1, 0.3], [0.3, 0.9], [0.7, 2.1]])
    assert (axis.turn, len(axis.kinks)) == (0, 0)
    assert axis.marks == pytest.approx([0, 1 / 7, 3 / 7, 1])


def test_roundings_that_just_fit_make_a_semicircle():
    axis = axis_of(shape="polygon", points=[[0, 0], [0, 3, 3], [6, 3, 3], [6, 0]])
    t = np.linspace(0, 1, 9)
    assert np.array(axis.at(t)) == pytest.approx(np.array(axis_of(span=6, rise=3).at(t)), abs=1e-14)
    assert (len(axis.kinks), axis.crown) == (0, 0.5)


@pytest.mark.parametrize("shape", ["polygon", "spline"])
def test_a_ring_of_a_thousand_points(shape):
    angles = np.linspace(0, 2 * math.pi, 1000)
    axis = axis_of(shape=shape, points=np.column_stack([1 - np.cos(angles), np.sin(angles)]), closed=True)
    assert axis.length == pytest.approx(2 * math.pi, rel=2e-6 if shape == "polygon" else 1e-10)


def through(*points, shape="polygon", **keys):
    return {"shape": shape, "points": [[0, 0], *points], **keys}


@pytest.mark.parametrize(
    ("arch", "message"),
    [
        (through([0, 2, 3], [6, 2]), r"arch.points\[2\]: the rounding does not fit.* 1 too much"),
        (through([0, 5, 2], [4, 5, 3], [4, 0]), r"arch.points\[3\]: .*roundings of both take 5"),
        (through([3, 2], [6, 0, 1]), r"arch.points\[3\]: an end cannot be rounded"),
        (through([3, 2, -1], [6, 0]), r"arch.points\[2\]: the radius"),
        (through([3, 2, 1], [6, 0], shape="spline"), r"arch.points\[2\]: .*Only a polygon"),
        (through([3, 2], [3, 2], [6, 0]), r"arch.points\[3\]: this repeats"),
        (through([3, 2], [3, 2], [6, 0], shape="spline"), r"arch.points\[3\]: this repeats"),
        (through([4, 2], [2, 1]), r"arch.points\[2\]: .*doubles back"),
        (through([4, 0], [0, 1e-4], shape="spline"), r"arch.points\[\d\]: .*doubles back"),
        (through([4, 4], [4, 0], [0, 3]), "arch.points: .*crosses.* 1 to 2 .* 3 to 4"),
        (through([4, 0], [4, 2], [2, 0]), "arch.points: .*touches"),
        (through([4, 4], [5, 2], [4, 0], [0, 3], shape="spline"), "arch.points: .*crosses"),
        (through([3]), r"arch.points\[2\]: .*\[x, y\]"),
        (through(), "arch.points: .*two points"),
        (through(*([i + 1, 0] for i in range(1000))), "arch.points: .*limit is 1,000"),
        (through([3, 2], span=3), "arch.span: .*only points"),
        ({"points": GABLE}, "arch.shape: this is missing"),
        ({"shape": "arcs", "arcs": [[5, 40], [1, 320], [5, 40]]}, "arch.arcs: .*crosses"),
        ({"shape": "arcs", "arcs": [[1, 360]] * 1000, "start_slope": 0}, "arch.arcs: .*crosses"),
        ({"shape": "arcs", "arcs": [[5, 40], [1, 0]]}, r"arch.arcs\[2\]: the angle"),
        ({"shape": "arcs", "arcs": [[-5, 40]]}, r"arch.arcs\[1\]\[1\]: .*positive"),
        (through([0, 2], [3, 2], [0.3, 0.4], closed=True), "arch.closed: .*misses its start by 0.5,"),
        ({"radius": 1, "angle": 300, "closed": True}, "arch.closed: .*by 1,"),
        ({"shape": "pointed", "span": 8, "rise": 3}, "arch.rise: .*radius above 4.1666"),
        ({"shape": "pointed", "span": 8, "rise": 3, "radius": 4}, "arch.radius: .*least is 4.1666"),
        ({"shape": "elliptical", "span": 8, "rise": -3}, "arch.rise: .*positive"),
        ({"shape": "elliptical", "span": 8, "rise": 0.01}, "arch.rise: .*1/100"),
        ({"shape": "elliptical", "span": 8, "rise": 3, "level": 1}, "arch.level"),
        ({"span": 8, "radius": 3}, "arch.radius: .*least is 4"),
    ],
)
def test_bad_geometry_is_refused_by_key(arch, message):
    supports = {"left": "clamped"} | ({} if arch.get("closed") else {"right": "free"})
    with pytest.raises(InputError, match=message):
        model(arch=arch, supports=supports, load=[])


@pytest.mark.parametrize("invert", [5.436, 5.437], ids=["gap", "overlap"])
def test_the_radius_that_an_error_gives_closes_the_ring(invert):
    def ring(crown):
        arcs = [[invert, 20], [1.2, 85], [crown, 150], [1.2, 85], [invert, 20]]
        return make_axis(Arch(shape="arcs", arcs=arcs, closed=True))

    with pytest.raises(InputError, match=r"does not close.* in place of 2\.7 ") as error:
        ring(2.7)
    assert ring(float(str(error.value).split("The radius ")[1].split()[0])).closed
