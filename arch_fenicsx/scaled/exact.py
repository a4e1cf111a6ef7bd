"""The solution for constant coefficients, from the differential equations and not from the forms.

It is y(x) = exp(Ax) y(0) plus the load's convolution with exp(Ax). Both are summed as series on short
panels, in extended precision where the processor has it.
"""

import numpy as np

from ..errors import AccuracyError
from ..piecewise import Array, Piecewise, gauss, spread
from .sampling import resolve_load
from .system import System, balance, distinct

PANELS = 16
# On a panel λh < 0.4, so the terms left out are below 1e-25.
TERMS = 24


def _matrix(coefficients: Array, delta: float) -> Array:
    """A in y′ = Ay − (0, 0, 0, δ f_u, f_w, 0), for the balanced fields y."""
    epsilon, mu, lam, bending = coefficients.astype(np.longdouble)
    matrix = np.array(
        [
            [0, -lam, 0, epsilon**2, 0, 0],
            [lam, 0, 1, 0, mu * epsilon**2, 0],
            [0, 0, 0, 0, 0, bending],
            [0, 0, 0, 0, -lam, 0],
            [0, 0, 0, lam, 0, 0],
            [0, 0, 0, 0, -1, 0],
        ],
        dtype=np.longdouble,
    )
    size = balance(delta)
    return matrix * size / size[:, None]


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


def _ends(transfer: Array, supports: Array) -> Array:
    """The six support conditions as a matrix on y(0)."""
    return np.concatenate([supports[0], supports[1] @ transfer])


def sensitivity(coefficients: Array, delta: float, supports: Array) -> float:
    """How much any linear supports amplify round-off: infinite if they admit a solution without load."""
    supports = supports * balance(delta)
    panel = _transfer(_matrix(coefficients, delta), np.array([1 / PANELS]))[0]
    transfer = np.linalg.matrix_power(panel, PANELS).astype(float)
    # Every entry is uncertain by round-off, except that forces never depend on displacements.
    uncertain = np.abs(transfer) + np.kron([[1, 1], [0, 1]], np.ones((3, 3)))
    try:
        growth = np.abs(np.linalg.inv(_ends(transfer, supports))) @ _ends(uncertain, np.abs(supports))
        return float(np.abs(np.linalg.eigvals(growth)).max())
    except np.linalg.LinAlgError:
        return np.inf


def exact_fields(system: System) -> Piecewise:
    """The six fields of a system with constant coefficients and one load case."""
    assert not callable(system.coefficients)
    grid = np.linspace(0, 1, PANELS + 1)
    grid = grid[np.abs(grid[:, None] - system.breakpoints).min(axis=1) > 1e-6]
    nodes, left_over = resolve_load(system, distinct(np.concatenate([grid, system.breakpoints])), 1e-18)
    if left_over > 1e-10:
        raise AccuracyError(f"f_u or f_w is singular: it could be integrated only to {left_over:.1e}.")
    size, matrix = system.balance, _matrix(system.coefficients, system.delta)
    lengths = np.diff(nodes.astype(np.longdouble))

    points, to_series = gauss(TERMS)
    values = np.moveaxis(system.load(spread(nodes, points))[:, 0, :, :2], 1, 2).astype(np.longdouble)
    force = np.zeros((len(lengths), 6, TERMS), np.longdouble)
    force[:, 3:5] = (values[..., :1] - values) @ to_series  # a constant load stays exactly constant
    force[:, 3:5, 0] -= values[..., 0]
    force /= size[:, None]

    # On the right of each node, y is states[node] @ (y on the left support's side, 1).
    jumps = system.jumps(nodes)[:, 0] / size
    gained = _march(matrix, lengths, np.zeros(6), force).sum(axis=-1) + jumps[1:]
    states = [np.column_stack([np.eye(6, dtype=np.longdouble), jumps[0]])]
    for transfer, gain in zip(_transfer(matrix, lengths), gained, strict=True):
        states.append(transfer @ states[-1])
        states[-1][:, 6] += gain

    supports = system.supports * size
    lhs, rhs = _ends(states[-1][:, :6], supports), -system.offsets.ravel().astype(np.longdouble)
    rhs[3:] -= supports[1] @ states[-1][:, 6]
    rows = np.abs(lhs).max(axis=1)
    start = np.zeros(6, np.longdouble)
    for _ in range(4):  # LAPACK has no extended precision; iterative refinement supplies it
        start += np.linalg.solve(
            (lhs / rows[:, None]).astype(float), ((rhs - lhs @ start) / rows).astype(float)
        )
    series = _march(matrix, lengths, np.array(states[:-1]) @ np.append(start, 1), force) * size[:, None]
    return Piecewise(nodes, np.moveaxis(series, 1, 0).astype(float))
