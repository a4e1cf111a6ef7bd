"""Conditions on the traces, read from their UFL functions as matrices. Supports and joints are alike."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import ufl
from ufl.classes import Expr
from ufl.corealg.traversal import traverse_unique_terminals

from ..errors import InputError
from ..forms.supports import BothEnds, End, Support
from ..piecewise import Array
from .names import FIELDS
from .pointwise import Symbol, affine


class Port(NamedTuple):
    """The traces just before or just after a point."""

    x: float
    after: bool


ENDS = (Port(0.0, after=True), Port(1.0, after=False))


class Condition(NamedTuple):
    """matrix @ (the six traces at each port) + offsets = 0. The offsets belong to a load case."""

    ports: tuple[Port, ...]
    matrix: Array


def either_side(*points: float) -> tuple[Port, ...]:
    """The ports of a joint."""
    return tuple(Port(x, after) for x in points for after in (False, True))


_SIDES = {side: End(*(Symbol(f"{side}.{name}") for name in FIELDS)) for side in ("left", "right")}


def read_support(support: Support, side: str, name: str) -> Array:
    """The 3 × 7 matrix C with C·(u, w, θ, n, q, m, 1) = 0. `name` starts any message."""
    return _read_users(support, [_SIDES[side]], name)


def read_both_ends(supports: BothEnds, name: str) -> Array:
    """The same for both ends at once: 6 × 13."""
    return _read_users(supports, list(_SIDES.values()), name)


def _read_users(function: Callable[..., Sequence[Expr]], ends: list[End], name: str) -> Array:
    count, in_words = (3, "three") if len(ends) == 1 else (6, "six")
    traces = [trace for end in ends for trace in end]
    try:
        expressions = [ufl.as_ufl(expression) for expression in function(*ends)]
    except Exception as error:
        raise InputError(
            f"{name} must take {len(ends)} end(s) and return {in_words} UFL expressions in their u, w, "
            f"theta, n, q and m, none nonlinear, but it gave {type(error).__name__}: {error}"
        ) from error
    if len(expressions) != count or any(e.ufl_shape or e.ufl_free_indices for e in expressions):
        raise InputError(f"{name} must return exactly {in_words} scalar expressions, not {len(expressions)}.")
    own = set(traces)
    for expression in expressions:
        for terminal in traverse_unique_terminals(expression):
            if isinstance(terminal, Symbol) and terminal not in own:
                raise InputError(
                    f"{name} uses {terminal.name}, a trace of the other end. To couple the ends, give one "
                    "function of both: supports=f, with f(left, right) returning six expressions."
                )
    try:
        with np.errstate(all="ignore"):
            matrix = affine(expressions, traces)({})
    except ValueError as error:
        raise InputError(f"{name}: condition {error}.") from None
    if not (np.abs(matrix) < 1e100).all():
        raise InputError(f"{name} has a coefficient that is NaN, infinite or above 1e100.")
    if np.linalg.matrix_rank(_equilibrated(matrix[:, :-1]), tol=1e-13) < count:
        raise InputError(f"{name} must return {in_words} independent conditions on the traces.")
    return matrix


def _equilibrated(matrix: Array) -> Array:
    """Scale the columns and then the rows to a largest entry of 1."""
    return unit_rows(unit_rows(unit_rows(matrix).T).T)


def unit_rows(matrix: Array) -> Array:
    """Scale each row to a largest entry of 1, leaving those that are 0."""
    size = np.abs(matrix).max(axis=-1, keepdims=True)
    return matrix / (size + (size == 0))
