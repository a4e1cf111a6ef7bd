"""Three thin layers as a `System`, beside SciPy's `solve_bvp` at equal accuracy, in CPU time.

The peer gets its Jacobian, variables of size 1, the loosest tolerance that is truly enough, and the fastest
of several uniform starts. Making the `System` is timed too.
"""

from timing import report  # isort: skip

import statistics
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_bvp
from scipy.special import erf

from arch_fenicsx import System, solve

ACCURACY = 1e-8
STARTS = (11, 101, 1001)
TOLERANCES = 10 ** -np.arange(3, 10.1, 0.5)
MAX_NODES = 50_000


class Layer(NamedTuple):
    """y′ = (A + x B) y + f for y = (u, s), with u given at both ends."""

    equations: Callable
    aim: float
    interval: tuple
    ends: tuple
    matrix: list
    load: list
    exact: Callable
    slope: float = 0.0  # the last entry of B


def convection(y, c):
    return [c.eps * y.u.dx(0) - y.s, -y.s.dx(0) + y.s / c.eps - 1]


def reaction(y, c):
    return [c.eps * y.u.dx(0) - y.s, -c.eps * y.s.dx(0) + y.u - 1]


def turning_point(y, c):
    return [c.eps**0.5 * y.u.dx(0) - y.s, c.eps * y.s.dx(0) + c.x * y.s]


def layers(eps):
    def right(x):
        return np.exp((x - 1) / eps)

    def convected(x):
        scale = -np.expm1(-1 / eps)
        return [x - (right(x) - right(0)) / scale, eps - right(x) / scale]

    def reacted(x):
        scale = 1 + right(0)
        return [1 - (np.exp(-x / eps) + right(x)) / scale, (np.exp(-x / eps) - right(x)) / scale]

    def turned(x):
        width = np.sqrt(2 * eps)
        return np.array([erf(x / width), np.sqrt(2 / np.pi) * np.exp(-((x / width) ** 2))]) / erf(1 / width)

    rate = 1 / eps
    yield Layer(convection, 10, (0, 1), (0, 0), [[0, rate], [0, rate]], [0, -1], convected)
    yield Layer(reaction, 10, (0, 1), (0, 0), [[0, rate], [rate, 0]], [0, -rate], reacted)
    yield Layer(turning_point, 2, (-1, 1), (-1, 1), [[0, rate**0.5], [0, 0]], [0, 0], turned, slope=-rate)


def with_dpg(layer, eps):
    left, right = layer.ends
    supports = (lambda end: [end.u - left], lambda end: [end.u - right])
    system = System(layer.equations, "u s", supports, values={"eps": eps}, interval=layer.interval)
    solution = solve(system, tolerance=ACCURACY)
    return solution.nodes, lambda x: [solution.evaluate(name, x) for name in "us"]


def with_peer(layer, start, tolerance):
    matrix, load = np.array(layer.matrix, float), np.array(layer.load, float)[:, None]

    def slopes(x, y):
        result = matrix @ y + load
        result[1] += layer.slope * x * y[1]
        return result

    def jacobian(x, y):
        result = np.repeat(matrix[..., None], len(x), axis=2)
        result[1, 1] += layer.slope * x
        return result

    found = solve_bvp(
        slopes,
        lambda left, right: np.array([left[0], right[0]]) - layer.ends,
        np.linspace(*layer.interval, start),
        np.zeros((2, start)),
        fun_jac=jacobian,
        bc_jac=lambda left, right: (np.array([[1.0, 0], [0, 0]]), np.array([[0, 0], [1.0, 0]])),
        tol=tolerance,
        max_nodes=MAX_NODES,
    )
    return found.x, found.sol


def error(layer, nodes, curves):
    """The largest error of either field over its largest value, at several points of every element."""
    x = (nodes[:-1, None] + np.diff(nodes)[:, None] * np.linspace(0, 0.999, 7)).ravel()
    exact = np.array(layer.exact(x))
    return (np.abs(curves(x) - exact).max(axis=1) / np.abs(exact).max(axis=1)).max()


def cpu_seconds(work, *arguments, repeats):
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work(*arguments)
        times.append(time.process_time() - start)
    return statistics.median(times)


def best_of_peer(layer):
    """Its least time and its count of nodes then, or None if it never reaches the accuracy."""
    runs = []
    for start in STARTS:
        for tolerance in TOLERANCES:
            nodes, curves = with_peer(layer, start, tolerance)
            if error(layer, nodes, curves) <= ACCURACY:
                runs.append((cpu_seconds(with_peer, layer, start, tolerance, repeats=3), len(nodes)))
                break
            if len(nodes) > MAX_NODES / 3:  # it has given up, and would at any tighter tolerance
                break
    return min(runs, default=None)


for eps in (1e-5, 1e-2):
    for layer in layers(eps):
        nodes, curves = with_dpg(layer, eps)
        assert error(layer, nodes, curves) <= ACCURACY
        ours, peer = cpu_seconds(with_dpg, layer, eps, repeats=15), best_of_peer(layer)
        what = f"{layer.equations.__name__.replace('_', ' ')}, ε = {eps:.0e}, on {len(nodes) - 1} elements"
        if peer is None:
            report(what, f"{1e3 * ours:.1f} ms; solve_bvp fails")
            continue
        ratio, aim = peer[0] / ours, layer.aim if eps == 1e-5 else 0
        measured = f"{1e3 * ours:.1f} ms, {ratio:.1f} times as fast"
        report(f"{what}; solve_bvp on {peer[1]:,}", measured, f"aim {aim}" if aim else "", ratio >= aim)
