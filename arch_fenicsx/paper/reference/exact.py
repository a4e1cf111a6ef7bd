"""The solution for constant coefficients, from the differential equations and not from the forms.

It is y(x) = exp(Ax) y(0) plus the load's convolution with exp(Ax). Both are summed as series on short
panels, in extended precision where the processor has it. Where bedding makes solutions grow, the arch is
cut into stretches, and y(0) becomes y at the start of each.
"""

import math
from itertools import pairwise

import numpy as np

from ...dpg.sampling import resolve
from ...errors import AccuracyError, InputError, MechanismError, warn
from ...fields import COEFFICIENTS, COUNT, FIELDS, LOADS, shallowness
from ...numerics.piecewise import Array, Piecewise, gauss, spread
from ...numerics.points import distinct, nearest
from ..mechanisms import UNBROKEN, shooting_matrix
from ..posing import Posed, condition_matrices
from ..problem import Problem, data_of

PANELS = 16
# No solution oscillates or grows by more than this on a panel, so the terms left out are below 1e-25.
PANEL_PHASE = 0.4
TERMS = 24
# On a stretch, solutions grow by at most e to this power.
GROWTH = 3.0
MAX_STRETCHES = 300


def _matrix(problem: Problem) -> tuple[Array, Array]:
    """A in y′ = Ay − (0, 0, 0, δ f_u, f_w, 0) for the balanced fields y, and their sizes."""
    numbers, functions = data_of(problem, COEFFICIENTS)
    for name in [*functions, *(problem.extra or {})]:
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
    delta = shallowness(float(epsilon), float(lam))
    size = np.array([delta, 1, 1, 1 / delta, 1, 1])
    return matrix * size / size[:, None], size


def _transfer(matrix: Array, lengths: Array) -> Array:
    """exp(Ah) for each short length h."""
    step = lengths[:, None, None] * matrix
    result = np.eye(COUNT) + step / TERMS
    for k in range(TERMS - 1, 0, -1):
        result = np.eye(COUNT) + step @ result / k
    return result


def _integrate(series: Array, lengths: Array) -> Array:
    """Integrate from each panel's left end: ∫P_k = (P_k+1 − P_k−1) / (2k + 1), and ∫P_0 = P_1 + P_0."""
    scaled = series * (lengths[:, None, None] / (4 * np.arange(TERMS) + 2))
    result = np.concatenate([scaled[..., :1], scaled[..., :-1]], axis=-1)
    result[..., :-1] -= scaled[..., 1:]
    return result


def _march(matrix: Array, lengths: Array, start: Array, force: Array) -> Array:
    """Legendre coefficients (panels, fields, TERMS) of y = start + ∫(Ay + force), by Picard's iteration."""
    term = _integrate(force, lengths)
    term[..., 0] += start
    total = term.copy()
    for _ in range(TERMS):
        term = _integrate(matrix @ term, lengths)
        total += term
        if (np.abs(term).max(axis=(0, 2)) <= 1e-21 * np.abs(total).max(axis=(0, 2))).all():
            break
    return total


def exact_fields(posed: Posed) -> Piecewise:
    """The fields. Of the forms, only the supports and joints are used."""
    problem = posed.problem
    matrix, size = _matrix(problem)
    _warn_of_edits(posed, matrix.astype(float) * size[:, None] / size)
    roots = np.linalg.eigvals(matrix.astype(float))
    if roots.real.max() > GROWTH * MAX_STRETCHES:
        raise InputError("bedding is too stiff for Exact() on an arch so soft in shear or along its axis.")
    nodes = _panels(posed, np.abs(roots).max())
    lengths = np.diff(nodes.astype(np.longdouble))
    force = _force(posed, nodes) / size[:, None]
    jumps = np.zeros((len(nodes), COUNT))
    if known := posed.loading.jumps:
        np.add.at(jumps, nearest(nodes, known.x), known.size / size)
    gained = _march(matrix, lengths, np.zeros(COUNT), force).sum(axis=-1)
    transfers = _transfer(matrix, lengths)

    supports, joints = condition_matrices(problem)
    at_nodes = {int(nearest(nodes, np.array(x))): joint * [*size, *size, 1] for x, joint in joints.items()}
    inner = sorted(
        {*(np.flatnonzero(np.diff(nodes[:-1] * max(roots.real.max(), 0) // GROWTH)) + 1).tolist(), *at_nodes}
    )
    # At the start of each panel of a stretch, and at its end, y is that state @ (the stretch's unknowns, 1).
    stretches = []
    for first, last in pairwise([0, *inner, len(lengths)]):
        states = [np.eye(COUNT, COUNT + 1, dtype=np.longdouble)]
        for panel in range(first, last):
            states[-1][:, -1] += jumps[panel]
            states.append(transfers[panel] @ states[-1])
            states[-1][:, -1] += gained[panel]
        stretches.append(np.array(states))
    stretches[-1][-1, :, -1] += jumps[-1]

    unbroken = np.column_stack([UNBROKEN, np.zeros(COUNT)])
    conditions = [supports * [*size, *size, 1], *(at_nodes.get(node, unbroken) for node in inner)]
    unknowns = _shoot([states[-1] for states in stretches], conditions)
    starts = [states[:-1] @ np.append(y, 1) for states, y in zip(stretches, unknowns, strict=True)]
    series = _march(matrix, lengths, np.concatenate(starts), force) * size[:, None]
    return Piecewise(nodes, np.moveaxis(series, 1, 0).astype(float))


def _warn_of_edits(posed: Posed, matrix: Array) -> None:
    """It is meant to be a check of the forms, so it does not follow them."""
    papers = np.zeros((COUNT, 2))
    papers[[FIELDS.index("n"), FIELDS.index("q")], [0, 1]] = -1
    columns = [*range(COUNT), *(COUNT + LOADS.index(name) for name in ("f_u", "f_w"))]
    equations = posed.frame.equations
    forms = equations.at(spread(equations.nodes, np.array([0.2, 0.7])))[..., columns]
    if not np.allclose(forms, np.hstack([matrix, papers]), rtol=1e-12, atol=0):
        warn("Exact() solves the paper's equations, but forms/ has been edited to state others.")


def _panels(posed: Posed, rate: float) -> Array:
    breakpoints = distinct(np.concatenate([posed.loading.breakpoints, posed.frame.breakpoints]))
    grid = np.linspace(0, 1, max(PANELS, math.ceil(rate / PANEL_PHASE)) + 1)
    grid = grid[np.abs(grid - breakpoints[nearest(breakpoints, grid)]) > 1e-6]
    nodes, left_over = resolve(posed.functions, distinct(np.concatenate([grid, breakpoints])), 1e-18)
    if left_over > 1e-10:
        raise AccuracyError(f"f_u or f_w is singular: it could be integrated only to {left_over:.1e}.")
    return nodes


def _force(posed: Posed, nodes: Array) -> Array:
    """The Legendre coefficients (panels, fields, TERMS) of (0, 0, 0, −f_u, −f_w, 0)."""
    assert posed.loading.spread is not None
    points, to_series = gauss(TERMS)
    loads = posed.loading.spread(spread(nodes, points))[:, 0].astype(np.longdouble)
    force = np.zeros((len(nodes) - 1, COUNT, TERMS), np.longdouble)
    for load, field in (("f_u", "n"), ("f_w", "q")):
        values, series = loads[..., LOADS.index(load)], force[:, FIELDS.index(field)]
        series[:] = (values[:, :1] - values) @ to_series  # a constant load stays exactly constant
        series[:, 0] -= values[:, 0]
    return force


def _shoot(ends: list[Array], conditions: list[Array]) -> Array:
    """The unknowns of each stretch, from the states at their ends and the conditions that join them."""
    lhs = shooting_matrix([end[:, :-1] for end in ends], [condition[:, :-1] for condition in conditions])
    supports, *joints = conditions
    at_joints = (
        joint[:, -1] + joint[:, :COUNT] @ end[:, -1] for joint, end in zip(joints, ends, strict=False)
    )
    rhs = -np.concatenate([supports[:, -1] + supports[:, COUNT:-1] @ ends[-1][:, -1], *at_joints])
    rows = np.abs(lhs).max(axis=1)
    scaled, unknowns = (lhs / rows[:, None]).astype(float), np.zeros(len(rhs), np.longdouble)
    try:
        for _ in range(4):  # LAPACK has no extended precision; iterative refinement supplies it
            unknowns += np.linalg.solve(scaled, ((rhs - lhs @ unknowns) / rows).astype(float))
    except np.linalg.LinAlgError:
        raise MechanismError(
            "In the paper's equations, which Exact() solves, the arch is a mechanism."
        ) from None
    return unknowns.reshape(-1, COUNT)
