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
from ..errors import InputError, suggest, warn
from ..forms.supports import End, Support
from ..forms.system import record
from ..numerics.piecewise import Array
from .slips import described, unreadable

_IN_WORDS = ("no", "one", "two", "three", "four", "five", "six")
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

    `name` starts any message. `fields` is the type of the traces at one side.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        sides: Sequence[str],
        name: str,
        x: float | None,
        fields: Any = End,
    ) -> None:
        self._function = function
        self._sides = sides
        self._name = name
        self.x = x
        # The names, since a type that was made at run time cannot be pickled
        self._fields: tuple[str, ...] = fields._fields
        self._read(self._rows())

    def _ends(self) -> list[Any]:
        return [_traces(side, self._fields) for side in self._sides]

    def _rows(self) -> list[Expr]:
        return _rows(self._function, self._ends(), self._name)

    def _read(self, rows: list[Expr]) -> None:
        self.law = _law(rows, self._ends(), self._name, self.x)
        self._written = _written(rows)

    def renew(self) -> None:
        """Follow the values of DOLFINx's constants.

        A Python variable is not followed: problems that were made in a loop would all take its last value.
        """
        try:
            rows = self._rows()
        except InputError:  # a variable is gone
            rows = []
        before, now = self._written, _written(rows)
        if (now.text, now.values) == (before.text, before.values):
            return
        if (now.text, now.constants) == (before.text, before.constants):
            self._read(rows)
        else:
            owner = "Problem" if self._fields == End._fields else "System"
            warn(
                f"{self._name} uses a variable that has changed since the {owner} was made, and keeps the "
                f"value that it had then. To change it, make a new {owner} or use a dolfinx.fem.Constant. In "
                "a loop, bind it: lambda end, k=k: ..."
            )


@cache
def _traces(side: str, names: tuple[str, ...]) -> Any:
    return symbols(side, End if names == End._fields else record("End", names))


def _in_words(count: int) -> str:
    return _IN_WORDS[count] if count < len(_IN_WORDS) else str(count)


def _rows(function: Callable[..., Any], ends: Sequence[Any], name: str) -> list[Expr]:
    fields = ends[0]._fields
    count = len(ends) * len(fields) // 2
    noun = "expressions" if count > 1 else "expression"
    try:
        given = list(function(*ends))
        is_equation = any(isinstance(row, bool | np.bool_ | Equation | Condition) for row in given)
        rows = [] if is_equation else [ufl.as_ufl(row) for row in given]
    except Exception as error:
        is_misspelt = isinstance(error, AttributeError) and isinstance(error.obj, type(ends[0]))
        advice = f".{suggest(str(getattr(error, 'name', '')), fields)}" if is_misspelt else ""
        taken = "1 end" if len(ends) == 1 else f"{len(ends)} ends"
        raise InputError(
            f"{name} must take {taken} and nothing else, and return a list of {_in_words(count)} UFL {noun} "
            f"in the traces {', '.join(fields[:-1])} and {fields[-1]}. {described(error)}{advice}"
        ) from error
    if is_equation:
        raise InputError(
            f"{name} must return expressions that vanish, and no comparisons: write a - b for a == b, and "
            "ufl.min_value(gap, force) for a contact."
        )
    if len(rows) != count or any(row.ufl_shape or row.ufl_free_indices for row in rows):
        other_split = " For another split between the ends, give one function of both: f(left, right)."
        raise InputError(
            f"{name} must return exactly {_in_words(count)} scalar {noun}, not {len(rows)}."
            + (other_split if len(ends) == 1 else "")
        )
    return rows


def _law(rows: list[Expr], ends: Sequence[Any], name: str, x: float | None) -> Law:
    traces = [trace for end in ends for trace in end]
    own = set(traces)
    if fault := unreadable(rows):
        raise InputError(f"{name} {fault}")
    for terminal in (terminal for row in rows for terminal in traverse_unique_terminals(row)):
        if isinstance(terminal, Symbol) and terminal not in own:
            raise InputError(
                f"{name} uses {terminal.name}, a trace of the other end. To couple the ends, give one "
                f"function of both: supports=f, with f(left, right) returning {_in_words(len(ends[0]))} "
                "expressions."
            )
    try:
        law = Law(rows, traces)
    except (UnreadableError, RecursionError) as error:
        advice = "for a derivative, write what its equation gives for it"
        if isinstance(ends[0], End):
            advice = "the slope is theta, and the strains follow from n, q and m"
        raise InputError(f"{name} {error}. A trace is a value at one point: {advice}.") from None
    if x is None and "x" in law.names:
        raise InputError(
            f"{name} uses the coordinate x, which differs between the ends. Write its value at each."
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
            f"{name} must return {_in_words(count)} independent conditions on the traces.{advice}"
        )
