"""Evaluate the functions of `forms/` whose arguments are named tuples, such as the joints."""

import inspect
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import ufl
from basix.ufl import element
from ufl.classes import Expr, MaxValue, MinValue
from ufl.corealg.traversal import traverse_unique_terminals

from ..forms.supports import End
from ..piecewise import Array
from .pointwise import DOMAIN, Symbol, Table, Values, affine

Form = Callable[..., Iterable[Expr]]


def evaluate(function: Form, shape: tuple[int, ...] = (), **data: Any) -> Array:
    """A matrix (*shape, expressions, unknowns + 1): the factors of the unknowns, and then the rest.

    `data` gives some arguments, as named tuples of values that broadcast to `shape`. The parts of the
    others are the unknowns, in which the function must be affine.
    """
    return _read(function, tuple(data))(_by_name(data), shape)


class Law:
    """Conditions that may be nonlinear in the traces. The arguments that are not `given` are their ports.

    Each `max_value` or `min_value` of the traces is a switch between two smooth branches. The caller says
    which branch holds, true for the first operand, so that it can settle them one at a time.
    """

    def __init__(self, function: Form, given: tuple[str, ...]) -> None:
        arguments = dict(_symbols(function))
        ports = [name for name in arguments if name not in given]
        space = ufl.FunctionSpace(DOMAIN, element("DG", "interval", 0, shape=(6 * len(ports),)))
        self._state, change = ufl.Coefficient(space), ufl.Coefficient(space)
        for i, name in enumerate(ports):
            arguments[name] = End(*(self._state[6 * i + j] for j in range(6)))
        self._switches: list[Expr] = []
        self._known: dict[Expr, Expr] = {}
        rows = [self._branched(row) for row in function(**arguments)]
        names = {trace: f"trace {i}" for i, trace in enumerate(self._state)}
        self._values = affine(rows, [], names)
        self._tangent, self._switch_tangent = (
            affine([row + ufl.derivative(row, self._state, change) for row in some], list(change), names)
            for some in (rows, self._switches)
        )

    def _branched(self, expression: Expr) -> Expr:
        if self._state not in traverse_unique_terminals(expression) or not expression.ufl_operands:
            return expression
        if expression not in self._known:
            operands = [self._branched(operand) for operand in expression.ufl_operands]
            if isinstance(expression, MaxValue | MinValue):
                first, second = operands
                chosen = Symbol(f"branch {len(self._switches)}")
                self._switches.append(first - second if isinstance(expression, MaxValue) else second - first)
                self._known[expression] = ufl.conditional(chosen > 0, first, second)
            else:
                self._known[expression] = expression._ufl_expr_reconstruct_(*operands)
        return self._known[expression]

    def values(self, traces: Array, branches: Array, **data: Any) -> Array:
        """(count, rows), at `traces` (count, ports × 6) and on these `branches` (count, switches)."""
        return self._at(self._values, traces, branches, data)[..., 0]

    def linearised(self, traces: Array, branches: Array, **data: Any) -> Array:
        """(count, rows, ports × 6 + 1): the derivatives, and then the values."""
        return self._at(self._tangent, traces, branches, data)

    def switches(self, traces: Array, branches: Array, **data: Any) -> Array:
        """The same for the switches, which are positive where their first branch is the right one."""
        return self._at(self._switch_tangent, traces, branches, data)

    @staticmethod
    def _at(table: Table, traces: Array, branches: Array, data: dict[str, Any]) -> Array:
        values = {f"trace {i}": column for i, column in enumerate(traces.T)}
        values |= {f"branch {i}": column for i, column in enumerate(branches.T)}
        return table(values | _by_name(data), traces.shape[:1])


@cache
def law_of(function: Form, *given: str) -> Law:
    return Law(function, given)


def _by_name(data: dict[str, Any]) -> dict[str, Any]:
    return {
        f"{name}.{part}": value for name, given in data.items() for part, value in given._asdict().items()
    }


def _symbols(function: Form) -> Values:
    """For each argument, the named tuple that its annotation asks for, filled with symbols."""
    return {
        name: argument.annotation(*(Symbol(f"{name}.{part}") for part in argument.annotation._fields))
        for name, argument in inspect.signature(function).parameters.items()
    }


@cache
def _read(function: Form, given: tuple[str, ...]) -> Table:
    arguments = _symbols(function)
    unknowns = [part for name, argument in arguments.items() if name not in given for part in argument]
    return affine(list(function(**arguments)), unknowns)
