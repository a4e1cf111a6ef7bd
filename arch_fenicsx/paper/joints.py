"""Read a user's supports and joints, and word what is wrong with them."""

import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import ufl
from ufl.classes import Condition, Equation, Expr
from ufl.corealg.traversal import traverse_unique_terminals

from ..dpg.mechanisms import unit_rows
from ..dpg.reading.functions import symbols
from ..dpg.reading.laws import Law
from ..dpg.reading.pointwise import Symbol, UnreadableError
from ..errors import InputError, warn
from ..forms.supports import End, Support
from ..piecewise import Array

_TRACES = {side: symbols(side, End) for side in ("left", "right", "before", "after")}
_IN_WORDS = {3: "three", 6: "six"}
# How UFL prints a constant
_CONSTANT = re.compile(r"\bc_\{?\d+\}?")


class _Written(NamedTuple):
    """What a function's rows say, in a form that can be compared and pickled."""

    text: str  # with "c" for each DOLFINx constant
    constants: list[str]
    values: list[Any]


def _written(rows: list[Expr]) -> _Written:
    text = "\n".join(map(str, rows))
    if not (names := _CONSTANT.findall(text)):
        return _Written(text, [], [])
    terminals = {str(terminal): terminal for row in rows for terminal in traverse_unique_terminals(row)}
    values = [np.asarray(getattr(terminals.get(name), "value", None)).tolist() for name in names]
    return _Written(_CONSTANT.sub("c", text), names, values)


class Reading:
    """The `law` of a function of the traces on these sides, which lie at one `x` or else None.

    `name` starts any message.
    """

    def __init__(
        self, function: Callable[..., Any], sides: Sequence[str], name: str, x: float | None
    ) -> None:
        self._function, self._sides, self._name, self._x = function, sides, name, x
        rows = _rows(function, sides, name)
        self.law, self._written = _law(rows, sides, name, x), _written(rows)

    def renew(self) -> None:
        """Follow the values of DOLFINx's constants.

        A Python variable is not followed: problems that were made in a loop would all take its last value.
        """
        try:
            rows = _rows(self._function, self._sides, self._name)
        except InputError:  # a variable is gone
            rows = []
        before, now = self._written, _written(rows)
        if (now.text, now.values) == (before.text, before.values):
            return
        if (now.text, now.constants) == (before.text, before.constants):
            self.law, self._written = _law(rows, self._sides, self._name, self._x), now
        else:
            warn(
                f"{self._name} uses a variable that has changed since the Problem was made, and keeps the "
                "value that it had then. To change it, make a new Problem or use a dolfinx.fem.Constant. In "
                "a loop, bind it: lambda end, k=k: ..."
            )


def _rows(function: Callable[..., Any], sides: Sequence[str], name: str) -> list[Expr]:
    ends = [_TRACES[side] for side in sides]
    count = len(ends) * len(End._fields) // 2
    try:
        given = list(function(*ends))
        is_equation = any(isinstance(row, bool | np.bool_ | Equation | Condition) for row in given)
        rows = [] if is_equation else [ufl.as_ufl(row) for row in given]
    except Exception as error:
        raise InputError(
            f"{name} must take {len(ends)} end(s) and return {_IN_WORDS[count]} UFL expressions in their u, "
            "w, theta, n, q and m. A nonlinear one needs UFL's functions, and not those of math or NumPy. It "
            f"gave {type(error).__name__}: {error}"
        ) from error
    if is_equation:
        raise InputError(
            f"{name} must return expressions that vanish, and no comparisons: write a - b for a == b, and "
            "ufl.min_value(gap, force) for a contact."
        )
    if len(rows) != count or any(row.ufl_shape or row.ufl_free_indices for row in rows):
        raise InputError(
            f"{name} must return exactly {_IN_WORDS[count]} scalar expressions, not {len(rows)}."
        )
    return rows


def _law(rows: list[Expr], sides: Sequence[str], name: str, x: float | None) -> Law:
    traces = [trace for side in sides for trace in _TRACES[side]]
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
def read_named(support: Support, side: str) -> Reading:
    return Reading(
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
