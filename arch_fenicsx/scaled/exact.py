"""The solution for constant coefficients, from the differential equations and not from the forms.

It is y(x) = exp(Ax) y(0) plus the load's convolution with exp(Ax). Both are summed as series on short
panels, in extended precision where the processor has it. Where bedding makes solutions grow, the arch is
cut into stretches, and y(0) becomes y at the start of each.
"""

import math
from itertools import pairwise

import numpy as np

from ..errors import AccuracyError, InputError, MechanismError
from ..piecewise import Array, Piecewise, gauss, spread
from .mechanisms import shooting_matrix
from .names import FIELDS, LOADS, balance, shallowness
from .points import distinct
from .posing import Posed
from .problem import Problem, data_of, support_matrix
from .sampling import resolve

PANELS = 16
# No solution turns or grows by more than this on a panel, so the terms left out are below 1e-25.
PANEL_TURN = 0.4
TERMS = 24
# On a stretch, solutions grow by at most e to this power.
GROWTH = 3.0
MAX_STRETCHES = 300


def _matrix(problem: Problem) -> tuple[Array, Array]:
    """A in y′ = Ay − (0, 0, 0, δ f_u, f_w, 0) for the balanced fields y, and their sizes."""
    numbers, functions = data_of(problem)
    for name in [*(name for name in functions if name not in ("f_u", "f_w")), *(problem.extra or {})]:
        why = "is a function" if name in ("epsilon", "mu", "lam", "bedding") else "is not among its terms"
        raise InputError(
            f"Exact() solves the paper's equations with constant coefficients, but {name} {why}."
        )
    epsilon, mu, lam, k = (np.longdouble(numbers[name]) for name in ("epsilon", "mu", "lam", "bedding"))
    matrix = np.array(
        [
            [0, -lam, 0, epsilon**2, 0, 0],
            [lam, 0, 1, 0, mu * epsilon**2, 0],
            [0, 0, 0, 0, 0, 1],
            [0, 0, 0, 0, -lam, 0],
            [0, k, 0, lam, 0, 0],
            [0, 0, 0, 0, -1, 0],
        ],
        dtype=np.longdouble,
    )
    size = balance(shallowness(float(epsilon), float(lam)))
    return matrix * size / size[:, None], size


def _transfer(matrix: Array, lengths: Array) -> Array:
    """exp(Ah) for each short length h."""
    step = lengths[:, None, None] * matrix
    result = np.eye(6) + step / TERMS
    for k in range(TERMS - 1, 0, -1):
        result = np.eye(6) + step @ result / k
    return result


def _integrate(series: Array, lengths: Array) -> Array:
    """Integrate from each panel's left end: ∫P_k = (P_k+1 − P_k−1) / (2k + 1), and ∫P_0 = P_1 + P_0."""
    scaled = series * (lengths[:, None, None] / (4 * np.arange(TERMS) + 2))
    result = np.concatenate([scaled[..., :1], scaled[..., :-1]], axis=-1)
    result[..., :-1] -= scaled[..., 1:]
    return result


def _march(matrix: Array, lengths: Array, start: Array, force: Array) -> Array:
    """Legendre coefficients (panels, 6, TERMS) of y = start + ∫(Ay + force), by Picard's iteration."""
    term = _integrate(force, lengths)
    term[..., 0] += start
    total = term.copy()
    for _ in range(TERMS):
        term = _integrate(matrix @ term, lengths)
        total += term
        if (np.abs(term).max(axis=(0, 2)) <= 1e-21 * np.abs(total).max(axis=(0, 2))).all():
            break
    return total


def exact_fields(problem: Problem, posed: Posed) -> Piecewise:
    """The six fields. Of `posed`, only the loads are used."""
    matrix, size = _matrix(problem)
    roots = np.linalg.eigvals(matrix.astype(float))
    if roots.real.max() > GROWTH * MAX_STRETCHES:
        raise InputError("bedding is too stiff for Exact() on an arch so soft in shear or along its axis.")
    nodes = _panels(problem, posed, np.abs(roots).max())
    lengths = np.diff(nodes.astype(np.longdouble))
    force = _force(posed, nodes) / size[:, None]
    jumps = posed.loading.at_nodes(nodes)
    jumps = np.zeros((len(nodes), 6)) if jumps is None else jumps[:, 0] / size
    gained = _march(matrix, lengths, np.zeros(6), force).sum(axis=-1) + jumps[1:]
    transfers = _transfer(matrix, lengths)

    # On the right of each node of a stretch, y is its state @ (the stretch's unknowns, 1).
    inner = np.flatnonzero(np.diff(nodes[:-1] * max(roots.real.max(), 0) // GROWTH)) + 1
    stretches = []
    for first, last in pairwise([0, *inner, len(lengths)]):
        states = [np.column_stack([np.eye(6, dtype=np.longdouble), jumps[0] * (first == 0)])]
        for transfer, gain in zip(transfers[first:last], gained[first:last], strict=True):
            states.append(transfer @ states[-1])
            states[-1][:, 6] += gain
        stretches.append(np.array(states))

    unknowns = _shoot([states[-1] for states in stretches], support_matrix(problem) * [*size, *size, 1])
    starts = [states[:-1] @ np.append(y, 1) for states, y in zip(stretches, unknowns, strict=True)]
    series = _march(matrix, lengths, np.concatenate(starts), force) * size[:, None]
    return Piecewise(nodes, np.moveaxis(series, 1, 0).astype(float))


def _panels(problem: Problem, posed: Posed, rate: float) -> Array:
    breakpoints = distinct(np.concatenate([posed.loading.breakpoints, problem.breakpoints]))
    grid = np.linspace(0, 1, max(PANELS, math.ceil(rate / PANEL_TURN)) + 1)
    grid = grid[np.abs(grid[:, None] - breakpoints).min(axis=1) > 1e-6]
    nodes, left_over = resolve(posed.functions, distinct(np.concatenate([grid, breakpoints])), 1e-18)
    if left_over > 1e-10:
        raise AccuracyError(f"f_u or f_w is singular: it could be integrated only to {left_over:.1e}.")
    return nodes


def _force(posed: Posed, nodes: Array) -> Array:
    """The Legendre coefficients (panels, 6, TERMS) of (0, 0, 0, −f_u, −f_w, 0)."""
    assert posed.loading.spread is not None
    points, to_series = gauss(TERMS)
    loads = posed.loading.spread(spread(nodes, points))[:, 0].astype(np.longdouble)
    force = np.zeros((len(nodes) - 1, 6, TERMS), np.longdouble)
    for load, field in (("f_u", "n"), ("f_w", "q")):
        values, series = loads[..., LOADS.index(load)], force[:, FIELDS.index(field)]
        series[:] = (values[:, :1] - values) @ to_series  # a constant load stays exactly constant
        series[:, 0] -= values[:, 0]
    return force


def _shoot(ends: list[Array], supports: Array) -> Array:
    """The six unknowns of each stretch, from the states at their ends."""
    lhs = shooting_matrix([end[:, :6] for end in ends], supports[:, :-1])
    at_supports = supports[:, -1] + supports[:, 6:-1] @ ends[-1][:, 6]
    rhs = -np.concatenate([at_supports, *(end[:, 6] for end in ends[:-1])])
    rows = np.abs(lhs).max(axis=1)
    scaled, unknowns = (lhs / rows[:, None]).astype(float), np.zeros(len(rhs), np.longdouble)
    try:
        for _ in range(4):  # LAPACK has no extended precision; iterative refinement supplies it
            unknowns += np.linalg.solve(scaled, ((rhs - lhs @ unknowns) / rows).astype(float))
    except np.linalg.LinAlgError:
        raise MechanismError(
            "In the paper's equations, which Exact() solves, the arch is a mechanism."
        ) from None
    return unknowns.reshape(-1, 6)
