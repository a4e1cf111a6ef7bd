"""Read a user's supports and joints, and word what is wrong with them."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import ufl
from ufl.corealg.traversal import traverse_unique_terminals

from ..dpg.mechanisms import unit_rows
from ..dpg.reading.functions import symbols
from ..dpg.reading.laws import Law
from ..dpg.reading.pointwise import Symbol, UnreadableError
from ..errors import InputError
from ..forms.supports import End, Support
from ..piecewise import Array

_TRACES = {side: symbols(side, End) for side in ("left", "right", "before", "after")}
_IN_WORDS = {3: "three", 6: "six"}


def read(function: Callable[..., Any], sides: Sequence[str], name: str, x: float | None) -> Law:
    """The law of a function of the traces on these sides, which lie at one `x` or else None.

    `name` starts any message.
    """
    ends = [_TRACES[side] for side in sides]
    traces = [trace for end in ends for trace in end]
    count = len(traces) // 2
    try:
        rows = [ufl.as_ufl(row) for row in function(*ends)]
    except Exception as error:
        raise InputError(
            f"{name} must take {len(ends)} end(s) and return {_IN_WORDS[count]} UFL expressions in their u, "
            "w, theta, n, q and m. A nonlinear one needs UFL's functions, and not those of math or NumPy. It "
            f"gave {type(error).__name__}: {error}"
        ) from error
    if len(rows) != count or any(row.ufl_shape or row.ufl_free_indices for row in rows):
        raise InputError(
            f"{name} must return exactly {_IN_WORDS[count]} scalar expressions, not {len(rows)}."
        )
    own = set(traces)
    for terminal in (terminal for row in rows for terminal in traverse_unique_terminals(row)):
        if isinstance(terminal, Symbol) and terminal not in own:
            raise InputError(
                f"{name} uses {terminal.name}, a trace of the other end. To couple the ends, give one "
                "function of both: supports=f, with f(left, right) returning six expressions."
            )
    try:
        law = Law(rows, traces)
    except (UnreadableError, RecursionError) as error:
        raise InputError(
            f"{name} {error}. A trace is a value at one point: the slope is theta, and the strains follow "
            "from n, q and m."
        ) from None
    if x is None and "x" in law.names:
        raise InputError(
            f"{name} uses the coordinate x, which is 0 at one end and 1 at the other. Write those."
        )
    _check_at_rest(law, name, x)
    return law


@cache
def read_named(support: Support, side: str) -> Law:
    return read(
        support, [side], f"supports: {getattr(support, '__name__', 'the support')}", float(side == "right")
    )


def at_rest(law: Law, x: float | None) -> Array:
    """Its derivatives beside its values, where all the traces are 0."""
    traces = np.zeros((1, law.shape[1]))
    with np.errstate(all="ignore"):
        return law.linearised({"x": x}, traces, law.branches_at_rest({"x": x}, 1))[0]


def _check_at_rest(law: Law, name: str, x: float | None) -> None:
    matrix, count = at_rest(law, x), law.shape[0]
    if not (np.abs(matrix) < 1e100).all():
        raise InputError(f"{name} has a coefficient that is NaN, infinite or above 1e100.")
    equilibrated = unit_rows(unit_rows(unit_rows(matrix[:, :-1]).T).T)
    if np.linalg.matrix_rank(equilibrated, tol=1e-13) < count:
        advice = (
            ""
            if law.is_affine
            else " A nonlinear one needs a slope where they are 0, as m - θ³ has and m³ has not."
        )
        raise InputError(
            f"{name} must return {_IN_WORDS[count]} independent conditions on the traces.{advice}"
        )
