"""Systems with closed forms, which several test files pose."""

import numpy as np
from scipy.special import erf
from ufl import exp

from arch_fenicsx import System


def held(end):
    return [end.u]


def free(end):
    return [end.s]


def convection(y, c):
    return [c.eps * y.u.dx(0) - y.s, -y.s.dx(0) + y.s / c.eps - c.f]


def reaction(y, c):
    return [c.eps * y.u.dx(0) - y.s, -c.eps * y.s.dx(0) + y.u - 1]


def turning(y, c):
    return [c.eps * y.u.dx(0) - y.s, y.s.dx(0) + c.x * y.s / c.eps]


def bratu(y, c):
    return [y.u.dx(0) - y.s, y.s.dx(0) + c.lam * exp(y.u)]


def string(y, c):
    """−(p u′)′ + (q − λ w) u = f"""
    return [c.p * y.u.dx(0) - y.s, y.s.dx(0) + (c.lam * c.w - c.q) * y.u + c.f]


def string_with(supports=(held, held), interval=(0, 1), joints=None, **values):
    values = {"p": 1, "q": 0, "w": 1, "f": 0, "lam": 0} | values
    return System(string, "u s", supports, values=values, interval=interval, joints=joints or {})


def convection_layer(eps):
    """−ε u″ + u′ = 1, with u = 0 at both ends"""
    scale = -np.expm1(-1 / eps)
    exact = {
        "u": lambda x: x - (np.exp((x - 1) / eps) - np.exp(-1 / eps)) / scale,
        "s": lambda x: eps - np.exp((x - 1) / eps) / scale,
    }
    return System(convection, "u s", (held, held), values={"eps": eps, "f": 1}), exact


def reaction_layer(eps):
    """−ε² u″ + u = 1, with u = 0 at both ends"""
    scale = 1 + np.exp(-1 / eps)
    exact = {
        "u": lambda x: 1 - (np.exp(-x / eps) + np.exp((x - 1) / eps)) / scale,
        "s": lambda x: (np.exp(-x / eps) - np.exp((x - 1) / eps)) / scale,
    }
    return System(reaction, "u s", (held, held), values={"eps": eps}), exact


def turning_point(eps):
    """ε u″ + x u′ = 0, with u = ±1 at x = ±1"""
    width = np.sqrt(2 * eps)
    exact = {
        "u": lambda x: erf(x / width) / erf(1 / width),
        "s": lambda x: width / np.sqrt(np.pi) * np.exp(-((x / width) ** 2)) / erf(1 / width),
    }
    ends = (lambda end: [end.u + 1], lambda end: [end.u - 1])
    return System(turning, "u s", ends, values={"eps": eps}, interval=(-1, 1)), exact


def largest_error(solution, exact):
    """The largest error of any field over its largest value, at several points of every element."""
    nodes = solution.nodes
    x = (nodes[:-1, None] + np.diff(nodes)[:, None] * np.linspace(0, 0.999, 7)).ravel()
    pairs = [(solution.evaluate(name, x), function(x)) for name, function in exact.items()]
    return max(np.abs(found - true).max() / np.abs(true).max() for found, true in pairs)
