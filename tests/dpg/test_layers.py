"""Thin layers are solved to the tolerance on graded meshes, and the estimate stays true."""

import numpy as np
import pytest
from deforming import beam, point
from helpers import FIELDS, model, worst_error
from scipy.special import erf
from two_fields import error_of, frame_of, solved, u_held

from arch_fenicsx import DPG, Exact, Model, PointLoad, Problem, System, analyse, buckling, solve, vibration
from arch_fenicsx.dpg.meshes import Mesh, even_mesh, first_mesh
from arch_fenicsx.dpg.reading.equations import Equations


def convection(epsilon):
    """−ε u″ + u′ = 1, with s = ε u′"""

    def exact(x):
        layer = np.exp((x - 1) / epsilon)
        return x - layer, epsilon - layer

    return {"us": 1 / epsilon, "ss": 1 / epsilon}, {"f_s": -1}, u_held, exact


def reaction(epsilon):
    """−ε² u″ + u = 1, with s = ε u′"""

    def exact(x):
        left, right = np.exp(-x / epsilon), np.exp((x - 1) / epsilon)
        return 1 - left - right, left - right

    return {"us": 1 / epsilon, "su": 1 / epsilon}, {"f_s": -1 / epsilon}, u_held, exact


def opposite(left, right):
    return [left.u + 1, right.u - 1]


def turning_point(epsilon, centre=0.5):
    """ε u″ + (x − centre) u′ = 0"""
    width = np.sqrt(2 * epsilon)

    def exact(x):
        return erf((x - centre) / width), 2 / np.sqrt(np.pi) * np.exp(-(((x - centre) / width) ** 2))

    return lambda x: {"us": 1 / width, "ss": (centre - x) / epsilon}, {}, opposite, exact


def check(converged, exact, tolerance=1e-8, elements=200):
    # The closed forms lose digits too, as x is rounded beside 1.
    assert error_of(converged, exact) <= converged.error[0] + 1e-11
    assert converged.error[0] <= tolerance
    assert converged.solved.discrete.mesh.size <= elements


@pytest.mark.parametrize("epsilon", [1e-3, 1e-5, 1e-7])
@pytest.mark.parametrize("case", [convection, reaction, turning_point, lambda e: turning_point(e, 0.4871)])
def test_the_three_kinds_of_layer(case, epsilon):
    *problem, exact = case(epsilon)
    check(solved(*problem), exact)


@pytest.mark.parametrize("seed", range(30))
def test_random_layers(seed):
    """u″ = (a + b) u′ − a b u + f, with a layer of its own width and height at each end, and a wave."""
    random = np.random.default_rng(seed)
    a, b = 10 ** random.uniform(0.5, 7, 2) * [-1, 1]
    heights, waves = 10 ** random.uniform(-6, 0, 2), random.uniform(1, 20)
    tolerance, scale = 10 ** random.uniform(-9, -3), max(-a, b)

    def exact(x):
        left, right = heights[0] * np.exp(a * x), heights[1] * np.exp(b * (x - 1))
        return left + right + np.sin(waves * x), (a * left + b * right) / scale + np.cos(waves * x)

    def load(x):
        sine, cosine = np.sin(waves * x), np.cos(waves * x)
        return {"f_u": (waves - scale) * cosine, "f_s": (a * b / scale - waves) * sine - (a + b) * cosine}

    first, last = exact(np.array([0.0, 1.0]))[0].tolist()
    matrix = {"us": scale, "su": -a * b / scale, "ss": a + b}
    converged = solved(matrix, load, lambda left, right: [left.u - first, right.u - last], tolerance)
    # Round-off may keep the estimate above the tolerance. It must then say so.
    check(converged, exact, max(tolerance, 1e-13 * scale))


@pytest.mark.parametrize("height", [1, 1e-5])
def test_a_layer_that_the_first_mesh_misses_is_found(height):
    """The load jumps at a node, unannounced. Neither mesh's polynomials show so thin a layer."""
    epsilon = 1e-7

    def exact(x):
        layer = height * np.exp(-np.abs(x - 0.5) / epsilon)
        return 1 + np.where(x < 0.5, layer, 2 * height - layer), layer

    def load(x):
        return {"f_s": -(1 + 2 * height * (x > 0.5)) / epsilon}

    matrix, mesh = {"us": 1 / epsilon, "su": 1 / epsilon}, Mesh(np.linspace(0, 1, 3), 10)
    converged = solved(matrix, load, lambda left, right: [left.s, right.s], 1e-6, mesh)
    check(converged, exact, 1e-6)


def step(y, c):
    return [c.eps * y.u.dx(0) - y.s, c.eps * y.s.dx(0) - y.u + c.f]


@pytest.mark.parametrize(("epsilon", "tolerance"), [(1e-5, 1e-8), (1e-9, 1e-5), (1e-9, 1e-8)])
def test_the_estimate_counts_how_well_a_jump_is_located(epsilon, tolerance, recwarn):
    values = {"eps": epsilon, "f": lambda x: 1.0 * (x > 0.3)}
    solution = solve(System(step, "u s", lambda a, b: [a.s, b.s], values=values), tolerance=tolerance)
    x = 0.3 + epsilon * np.linspace(-5, 5, 101)
    error = np.abs(solution.evaluate("s", x) - np.exp(-np.abs(x - 0.3) / epsilon) / 2).max()
    assert 2 * error <= solution.error_estimate <= max(tolerance, 1e-13 / epsilon)
    assert len(recwarn) == (solution.error_estimate > tolerance)


def test_a_mesh_without_layers_is_even():
    for matrix in ({"us": 40, "su": 40}, {"us": 1e3, "su": -1e3}):
        frame, none = frame_of(matrix), np.empty(0)
        assert np.array_equal(first_mesh(frame, none, 1e-8).nodes, even_mesh(frame, none, 1e-8).nodes)


def test_both_stiff_beddings_take_few_elements():
    for mu in (3, 1e4):
        solution = solve(Problem(0.1, mu, 1, "cc", f_w=1, bedding=1e10))
        assert len(solution.nodes) <= 201
        assert solution.error_estimate <= 1e-8


@pytest.mark.parametrize("mu", [3, 1e4, 1e6])
def test_a_beam_on_stiff_bedding_that_is_soft_in_shear(mu):
    """Between pins, w − 1/k is a sum of two hyperbolic cosines, and m′ = −q."""
    k, shear = 1e10, mu * 0.1**2
    fast = k * shear / 2 + np.sqrt((k * shear / 2) ** 2 - k)
    roots = np.sqrt([[fast], [k / fast]])
    near = np.geomspace(1e-10, 0.5, 300)
    x = np.append(near, 1 - near)
    shapes = (np.exp(-roots * x) + np.exp(roots * (x - 1))) / (1 + np.exp(-roots))
    weights = np.array([-fast, k / fast]) / (fast - k / fast)
    solution = solve(Problem(0.1, mu, 0, "pp", f_w=1, bedding=k))
    for name, exact in (("w", (1 + weights @ shapes) / k), ("m", -weights @ (shapes / roots**2))):
        assert np.abs(solution.evaluate(name, x) - exact).max() <= 1e-8 * np.abs(exact).max()


def hinge(before, after):
    return [after.u - before.u, after.w - before.w, before.m, after.m, after.n - before.n, after.q - before.q]


@pytest.mark.parametrize("seed", range(6))
def test_random_arches_on_bedding_against_the_series(seed):
    random = np.random.default_rng(seed)
    rate, epsilon = random.uniform(60, 250), 10 ** random.uniform(-2.5, -1)
    mu, bedding = (0, rate**4) if seed % 2 else (3, min(rate**2 / (3 * epsilon**2), rate**4))
    place, step, joint = random.uniform(0.05, 0.95, 3)
    problem = Problem(
        epsilon,
        mu,
        random.uniform(0.3, 4),
        str(random.choice(["cc", "pp", "cf", "pr"])),
        f_w=lambda x: 1 + x * (x > step),
        point_loads=[PointLoad(place, f_u=0.01, f_w=0.02)],
        joints={joint: hinge} if seed % 3 == 0 else {},
        breakpoints=[step] if seed % 4 else [],
        bedding=bedding,
    )
    tolerance = 10 ** random.uniform(-8, -4)
    solution, exact = solve(problem, tolerance=tolerance), solve(problem, Exact())
    x = np.linspace(0, 1, 4001)
    for name in FIELDS:
        values = exact.evaluate(name, x)
        error = np.abs(solution.evaluate(name, x) - values).max() / np.abs(values).max()
        assert error <= solution.error_estimate <= tolerance


@pytest.mark.parametrize(("degree", "tolerance"), [(0, 1e-1), (1, 1e-3), (4, 1e-8), (None, 1e-12)])
def test_any_degree(degree, tolerance):
    problem = Problem(0.02, 3, 1, "cp", f_u=np.cos, f_w=np.sin, bedding=1e7)
    solution = solve(problem, DPG(degree=degree), tolerance=tolerance)
    assert worst_error(solution, solve(problem, Exact())) <= solution.error_estimate <= tolerance


@pytest.mark.parametrize(("edge", "before"), [(0.3, 0), (0.5, 0.5)])
def test_a_step_in_the_bedding_need_not_be_declared(edge, before):
    def bedding(x):
        return 1e10 * np.where(x > edge, 1, before)

    found, declared = (
        solve(Problem(0.1, 30, 2, "cc", f_w=1, bedding=bedding, breakpoints=known)) for known in ([], [edge])
    )
    assert worst_error(found, declared) <= 1e-8


def test_warping_makes_a_layer_at_a_clamped_end():
    """Under a torque T at its tip, a cantilever twists by T (L − tanh(k L) / k) / GJ."""
    rate = 600
    section = {"area": 1, "inertia": 1, "shear_area": 1, "lateral_shear_area": 1, "lateral_inertia": 1}
    section |= {"torsion_constant": 1, "warping_constant": 0.4 / rate**2}
    tables = beam(point(torque=1), order=1, section=section)
    twist = analyse(Model(**tables))["default"].lateral.at("right")["twist"]
    assert abs(twist) == pytest.approx((1 - 1 / rate) / 0.4, rel=1e-8)


def sprung(end):
    return [end.u, end.w, end.m - end.theta]


def test_springs_are_checked_beside_thin_layers():
    solution = solve(Problem(0.1, 1e4, 1, (sprung, "c"), f_w=1, bedding=1e10))
    assert solution.evaluate("m", 0) == pytest.approx(solution.evaluate("theta", 0), rel=1e-6)
    assert len(solution.nodes) <= 201


def test_contact_with_stiff_ground_on_an_arch_that_is_soft_in_shear(monkeypatch):
    """Each edge of contact has a layer, which moves with it. An even mesh resolves it wherever it is."""
    loads = [{"type": "point", "at": 6, "fy": -10}, {"type": "self-weight"}]
    arch = model(bedding=[{"normal": 4e8, "side": "outer"}], load=loads, analysis={"tolerance": 1e-6})
    graded = analyse(arch)["default"].along()
    monkeypatch.setattr(Equations, "layers", None)
    even = analyse(arch)["default"].along()
    for name in ("M", "V", "uy"):
        assert graded[name] == pytest.approx(even[name], abs=1e-6 * np.abs(even[name]).max())


def pinned_roller(end):
    return [end.n, end.w, end.m]


def test_buckling_waves_fill_a_beam_on_stiff_bedding():
    k, waves = 5e7, np.pi * np.arange(1, 100)
    problem = Problem(0.01, 0, 0, ("p", pinned_roller), point_loads=[PointLoad(1, f_u=-1)], bedding=k)
    assert buckling(problem)[0].eigenvalue == pytest.approx((waves**2 + k / waves**2).min(), rel=1e-8)


def test_vibration_on_stiff_bedding_that_is_soft_in_shear():
    """The ground holds w, so the lowest modes stretch the axis or turn the sections."""
    k, shear, waves = 1e10, 100, np.pi * np.arange(3)
    problem = Problem(0.1, 1e4, 0, "pp", bedding=k, rotary_inertia=1)
    stiffness = [[k + waves**2 / shear, waves / shear], [waves / shear, waves**2 + 1 / shear]]
    (ww, wt), (_, tt) = stiffness
    turning = tt - wt**2 / (ww - tt)
    found = [mode.eigenvalue for mode in vibration(problem, count=3)]
    assert found == pytest.approx(turning, rel=1e-8)
