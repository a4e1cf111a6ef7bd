"""Call the functions of `forms/` with arrays in place of UFL expressions."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from ufl.classes import Expr

from ...numerics.piecewise import Array
from .pointwise import FormulaArray, Symbol, affine


def evaluate(function: Callable[..., Any], x: Array, *arguments: Any) -> Array:
    """Its values (expressions, *x.shape).

    Each argument is an array at these points, or a named tuple of them.
    """
    return _call(function, x, arguments)[..., 0].transpose(-1, *range(x.ndim))


def factors(function: Callable[..., Any], x: Array, *arguments: Any) -> Array:
    """Its matrix (*x.shape, expressions, unknowns). An argument that is a named tuple's type is unknown."""
    return _call(function, x, arguments)[..., :-1]


def kind_of(argument: Any) -> Any:
    """The type of a named tuple, or None for a single value."""
    return type(argument) if isinstance(argument, tuple) else None


def symbols(name: str, kind: Any) -> Any:
    """An argument of this kind, made of symbols."""
    return kind(*(Symbol(f"{name}.{part}") for part in kind._fields)) if kind else Symbol(name)


def by_symbol(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """The values of those symbols."""
    values: dict[str, Any] = {}
    for name, given in arguments.items():
        if isinstance(given, tuple):
            values.update(zip(_symbol_names(name, kind_of(given)), given, strict=True))
        else:
            values[name] = given
    return values


@cache
def _symbol_names(name: str, kind: Any) -> list[str]:
    return [f"{name}.{part}" for part in kind._fields]


def _call(function: Callable[..., Any], x: Array, arguments: tuple) -> Array:
    kinds = tuple(
        (given, True) if isinstance(given, type) else (kind_of(given), False) for given in arguments
    )
    values = by_symbol({str(place): given for place, given in enumerate(arguments)})
    return _read(function, kinds)(values | {"x": x}, x.shape)


@cache
def _read(function: Callable[..., Any], kinds: tuple[tuple[Any, bool], ...]) -> FormulaArray:
    arguments = [symbols(str(place), kind) for place, (kind, _) in enumerate(kinds)]
    unknowns = [
        part for given, (_, unknown) in zip(arguments, kinds, strict=True) if unknown for part in given
    ]
    result = function(*arguments)
    return affine([result] if isinstance(result, Expr | int | float) else list(result), unknowns)
