"""Evaluate the functions of `forms/` whose arguments are named tuples, such as the joints."""

import inspect
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

import ufl
from basix.ufl import element
from ufl.core.expr import Expr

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


def linearise(function: Form, traces: Array, **data: Any) -> Array:
    """The same for the change of nonlinear conditions from these `traces` (count, ports × 6)."""
    state = {f"trace {i}": values for i, values in enumerate(traces.T)}
    return _read_change(function, tuple(data))(state | _by_name(data), traces.shape[:1])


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


@cache
def _read_change(function: Form, given: tuple[str, ...]) -> Table:
    arguments = dict(_symbols(function))
    ports = [name for name in arguments if name not in given]
    space = ufl.FunctionSpace(DOMAIN, element("DG", "interval", 0, shape=(6 * len(ports),)))
    state, change = ufl.Coefficient(space), ufl.Coefficient(space)
    for i, name in enumerate(ports):
        arguments[name] = End(*(state[6 * i + j] for j in range(6)))
    rows = [row + ufl.derivative(row, state, change) for row in function(**arguments)]
    return affine(rows, list(change), {trace: f"trace {i}" for i, trace in enumerate(state)})
